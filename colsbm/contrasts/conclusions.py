"""The two answers of a contrast: about structure, and about the amount that was recorded."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from colsbm.contrasts.design import Design
from colsbm.contrasts.outcomes import Outcome
from colsbm.contrasts.permutation import LEVEL, POWER
from colsbm.contrasts.phrases import change, clearest, p_text, roles_in_words, rounded, rounded_p
from colsbm.contrasts.samples import FEW_COUNTS
from colsbm.errors import some
from colsbm.lazy import pd
from colsbm.results.answers import CANNOT_TELL, NO, YES, Answer, sentences
from colsbm.results.fit import Fit

# A p-value between `LEVEL` and this is too low for a "no".
SUGGESTIVE = 0.1
# A "no" needs the power to find a difference of this many standard deviations. That takes
# six to eight units in each group.
LARGE = 2.5
# For a total, that difference must also be under this share of its mean.
LARGE_SHARE = 0.5
N_DESCRIBED = 3


def totals_answer(totals: Outcome) -> Answer:
    """It rests on the main total alone, so its p-value needs no adjustment."""
    main = totals.table.iloc[0]
    found = f"{change(main, totals.design)} ({p_text(main['p_value'])})."
    if main["p_value"] > LEVEL:
        answer = _not_found("totals", found, main["p_value"], totals, [main["statistic"]])
    else:
        advice = "That is a finding of its own if the sampling effort was equal."
        answer = Answer("totals", YES, found, advice)
    return _unless_repeated(answer, totals.design)


@dataclass(frozen=True)
class Findings:
    """`total` is what the networks were rarefied to, if they were."""

    structure: Outcome
    totals: Outcome
    fit: Fit
    total: int | None

    @property
    def answers(self) -> list[Answer]:
        structure = self.structure
        answer = self._found() if structure.p_value <= LEVEL else self._nothing_clear()
        return [_unless_repeated(answer, structure.design), totals_answer(self.totals)]

    @property
    def _overall(self) -> str:
        design = self.structure.design
        return (
            f"The overall test of {design.by} gives {p_text(self.structure.p_value)}, on "
            f"{design.surveys['unit'].nunique()} {design.unit_words} and allowing for "
            f"{len(self.structure.table)} statistics."
        )

    def _found(self) -> Answer:
        table, test = self.structure.table, self.structure.test
        clear = clearest(table[table["p_adjusted"] <= LEVEL])
        is_of_roles = clear["part"].isin(["roles", "links"])
        described = clear.groupby(is_of_roles).head(N_DESCRIBED)
        is_least = test.is_exact and self.structure.p_value <= test.smallest_p
        reason = sentences(
            self._overall,
            "That is the least that this design can give." * is_least,
            self._described(described),
            f"The table of tests has {len(clear) - len(described)} more."
            * (len(clear) > len(described)),
            "" if is_of_roles.any() else self._of_unchanged_roles(),
        )
        advice = "Report the effects with their intervals, from the table of tests."
        return self._unless_sampling(Answer("contrast", YES, reason, advice))

    def _nothing_clear(self) -> Answer:
        structure, table = self.structure, clearest(self.structure.table)
        nearest, alone = self._described(table.head(1)), table["meaning"][table["p_value"] <= LEVEL]
        by_chance = (
            f"Tested alone, {len(alone)} would pass at {LEVEL} ({some(alone, N_DESCRIBED)}), but "
            "that happens easily by chance among so many statistics."
        )
        reason = sentences(
            self._overall,
            "No statistic changes clearly, and the following comes nearest.",
            nearest,
            by_chance * (len(alone) > 0),
        )
        answer = _not_found("contrast", reason, structure.p_value, structure, [*structure.values])
        if answer.answer == NO and self.total and self.total < FEW_COUNTS:
            thin = f"But a total count of {self.total} in each network shows too little structure."
            advice = "Give rarefy a higher total, or pool each unit's surveys."
            return Answer("contrast", CANNOT_TELL, sentences(reason, thin), advice)
        return answer

    def _described(self, rows: pd.DataFrame) -> str:
        changes = [
            f"{change(row, self.structure.design)} (adjusted {p_text(row['p_adjusted'])})."
            for _, row in rows.iterrows()
        ]
        roles = [
            role for name in rows["statistic"] for role in self.structure.statistics[name].roles
        ]
        return sentences(*changes, roles_in_words(self.fit, roles))

    def _of_unchanged_roles(self) -> str:
        if self.structure.table["part"].isin(["roles", "links"]).any():
            return "Neither the shares of the roles nor the links between them change clearly."
        return "The fit found no distinct roles to compare."

    def _unless_sampling(self, found: Answer) -> Answer:
        """Without rarefying, a change that goes with the amount recorded may be one of effort."""
        main = self.totals.table.iloc[0]
        if self.total:
            return found
        if main["p_value"] > SUGGESTIVE:
            assumed = "Nothing was rarefied, so this assumes that the sampling effort was equal."
            return found._replace(reason=sentences(found.reason, assumed))
        reason = (
            f"{found.reason} But nothing was rarefied, and {main['meaning']} also goes with "
            f"{self.structure.design.by} ({p_text(main['p_value'])}). Unequal sampling alone can "
            "give such a result."
        )
        if self.fit.networks.holds_counts:
            return Answer("contrast", CANNOT_TELL, reason, "Test again with rarefying.")
        advice = (
            "Only counts can be rarefied. If you know that the sampling effort was equal, report a "
            "change that goes with the size of the networks."
        )
        return Answer("contrast", CANNOT_TELL, reason, advice)


def _not_found(
    question: str, reason: str, p_value: float, outcome: Outcome, tested: list[str]
) -> Answer:
    """A "no" if the test had the power to say "yes", and "cannot tell" if not."""
    test, more = outcome.test, "More independent units are needed to settle it."
    if test.smallest_p > LEVEL:
        limit = (
            f"With so few units p cannot fall below {rounded(test.smallest_p)}, however large the "
            "effect."
        )
        return Answer(
            question, CANNOT_TELL, sentences(reason, limit), _enough_units(outcome.design)
        )
    if p_value <= SUGGESTIVE:
        hint = f"A p-value of {rounded_p(p_value)} is too near {LEVEL} to rule out a change."
        return Answer(question, CANNOT_TELL, sentences(reason, hint), more)
    values = outcome.values[tested]
    if not np.ptp(values.to_numpy(), axis=0).any():
        return Answer(question, NO, sentences(reason, "It is the same in every unit."))
    example = clearest(outcome.table[outcome.table["statistic"].isin(tested)]).iloc[0]
    name, detectable = example["statistic"], test.detectable(values)
    size = detectable * float(test.spread(values)[name])
    if detectable > LARGE or (question == "totals" and size > LARGE_SHARE * values[name].mean()):
        weak = "With these units, even a large change could have been missed."
        return Answer(question, CANNOT_TELL, sentences(reason, weak), more)
    span = "" if outcome.design.levels else f" over two standard deviations of {outcome.design.by}"
    power = (
        f"A change of about {rounded(size, 2)} in {example['meaning']}{span} would have been found "
        f"{10 * POWER:.0f} times in 10."
    )
    advice = "A smaller change may exist, so report the intervals too."
    return Answer(question, NO, sentences(reason, power), advice)


def _enough_units(design: Design) -> str:
    if len(design.levels) != 2:
        needed = "more independent units"
    elif design.inside or design.within:
        needed = "at least six pairs, or more units in each block"
    else:
        needed = "four units in each group, or three against five"
    return f"Describe the effects without claiming a test. To reach {LEVEL} takes {needed}."


def _unless_repeated(answer: Answer, design: Design) -> Answer:
    """Repeated surveys that pass for replicates overstate both the evidence and the power."""
    if design.likely_unit is None:
        return answer
    doubt = (
        f"But the networks look like repeated surveys of the same {design.likely_unit}, and then "
        "these p-values may be far too small."
    )
    advice = f'Test again with unit="{design.likely_unit}".'
    return Answer(answer.question, CANNOT_TELL, sentences(answer.reason, doubt), advice)
