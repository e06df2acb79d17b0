"""Is there more to the roles than generalists and specialists?"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from colsbm.results.answers import CANNOT_TELL, FLOOR, NO, YES, Answer, Reply, sentences
from colsbm.results.fit import Fit
from colsbm.results.questions.leads import PLANTED_CONTRAST, has_power

# The score is the best BIC-L of plain roles, or what a second role adds to a degree-corrected fit.
SHUFFLES, CORRECTED = "shuffles", "degree-corrected"
# Scores this close count as equal.
TIE = 0.05
LEVEL = 0.05


def p_value(score: float, null: Iterable[float]) -> float:
    as_high = [each >= score - TIE for each in null]
    return (1 + sum(as_high)) / (1 + len(as_high))


class DegreeTest(NamedTuple):
    """The scores of the data, of data in which only degrees matter, and of planted modules."""

    method: str
    score: float
    null: Sequence[float]
    planted: Sequence[float] = ()

    @property
    def p_value(self) -> float:
        return p_value(self.score, self.null)

    @property
    def passes(self) -> bool:
        return bool(self.null) and self._would_pass(self.score)

    @property
    def found(self) -> list[bool]:
        """For each set of planted modules, whether the test would say "yes" of it."""
        return list(map(self._would_pass, self.planted))

    @property
    def is_thin(self) -> bool:
        return self._is_thin(self.score)

    def _is_thin(self, score: float) -> bool:
        """It may be a second test of the same data, so it must beat its copies by a margin."""
        return self.method == CORRECTED and score <= FLOOR + max(self.null, default=0)

    def _would_pass(self, score: float) -> bool:
        return not self._is_thin(score) and (not self.null or p_value(score, self.null) <= LEVEL)


def checked_degrees(groups: Sequence[Fit], tests: Sequence[DegreeTest]) -> Answer:
    """Of the tests that were run in turn, the last decides."""

    def answer(reply: Reply, *reason: str, next_step: str = "") -> Answer:
        return Answer("beyond_degrees", reply, sentences(*reason), next_step)

    if not tests:
        smaller = "Check a smaller network, or a part of this one."
        return answer(CANNOT_TELL, "The networks are too large for this test.", next_step=smaller)
    test, outcome = tests[-1], sentences(*map(_outcome, tests))
    if test.method == SHUFFLES and _has_weights(groups) and not test.passes:
        reason = "This check shuffled only links of equal weight, a test with little power."
        return answer(CANNOT_TELL, reason, next_step="Run the check again.")

    has_roles = any(max(fit.shape) > 1 for fit in groups)
    if test.passes:
        unseen = "This fit has a single role, so it does not show the pattern."
        return answer(YES, _outcome(test), next_step="" if has_roles else unseen)
    if has_roles and groups[0].degree_corrected:
        conflict = "Yet the fit, which allows for each species' activity, has several roles."
        return answer(CANNOT_TELL, outcome, conflict)

    is_close = test.p_value <= 2 * LEVEL
    if is_close or (test.planted and not has_power(test.found)):
        caution = "Do not read the roles as modules or guilds without more data." * has_roles
        return answer(CANNOT_TELL, outcome, _power(test), next_step=caution)
    reading = "Describe the roles as classes of generalists and specialists." * has_roles
    return answer(NO, outcome, _power(test), next_step=reading)


def _has_weights(groups: Sequence[Fit]) -> bool:
    weights = (each.links.data for fit in groups for each in fit.networks.networks)
    return groups[0].distribution != "bernoulli" and any((each != 1).any() for each in weights)


def _outcome(test: DegreeTest) -> str:
    n_null = len(test.null)
    n_as_high = sum(each >= test.score - TIE for each in test.null)
    shuffles = f"{n_null} shuffled copies, in which every species keeps its number of partners"
    p_text = f"(p = {test.p_value:.2g})"
    if test.method == SHUFFLES and n_as_high:
        return (
            f"Roles describe {n_as_high} of {shuffles}, at least as well as the observed networks "
            f"{p_text}."
        )
    if test.method == SHUFFLES:
        return f"Roles describe the observed networks better than all {shuffles} {p_text}."
    allowing = "After allowing for some species being more common than others,"
    lead = f"{allowing} two roles fit better than one by {test.score:.1f} in log-likelihood."
    if test.score <= FLOOR:
        return f"{allowing} two roles fit hardly any better than one."
    copies = (
        f"Of {n_null} copies whose links were dealt out at random, {n_as_high or 'none'} gained as "
        f"much {p_text}."
    )
    close = f"But one came within {FLOOR:.0f} of it." * (test.is_thin and not n_as_high)
    return sentences(lead, copies, close)


def _power(test: DegreeTest) -> str:
    if not test.planted:
        return ""
    only = "" if has_power(test.found) else "only "
    found = f"{only}{sum(test.found)}" if any(test.found) else "none"
    return (
        f"When two modules were planted in data of this size, with links {PLANTED_CONTRAST} times "
        f"as strong inside as between them, the test found them in {found} of "
        f"{len(test.found)} tries."
    )
