"""How far a result can be trusted."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from colsbm.arrays import Array
from colsbm.lazy import pd
from colsbm.model.variants import SEPARATE
from colsbm.results.answers import (
    CANNOT_TELL,
    DIVIDED,
    FLOOR,
    Answer,
    answer_table,
    sentences,
    verdict_of,
)
from colsbm.results.base import Result, readable
from colsbm.results.comparison import Comparison
from colsbm.results.evidence import Evidence
from colsbm.results.firm import Firmness, firmness
from colsbm.results.fit import Fit
from colsbm.results.partition import Partition
from colsbm.results.questions.degrees import (
    CORRECTED,
    SHUFFLES,
    TIE,
    DegreeTest,
    checked_degrees,
    p_value,
)
from colsbm.results.questions.groups import checked_groups
from colsbm.results.questions.leads import has_power, model_phrase
from colsbm.results.questions.roles import checked_roles
from colsbm.results.questions.simulations import statistics_text
from colsbm.results.questions.species import checked_species
from colsbm.results.questions.structure import checked_structure, lead_over_separate
from colsbm.results.separate import SeparateFits

# The share of the links, or of the counts, that each repeated search goes without.
THINNING = 0.05
Checkable = Fit | SeparateFits | Comparison | Partition


@dataclass(frozen=True, eq=False, repr=False)
class Check(Result):
    """The answers that a fit, a comparison or a partition supports, and the evidence for them.

    Start with `answers`, or with `verdict` for the same in paragraphs, and then `firm_roles`.

    Attributes:
        result: What was checked.
        best: The same kind of result, with any better fit that the check met.
        evidence: What each network gains by joining the others. `networks` is the same as a table.
        null: The scores of the first test against degrees. Row 0 is the data, and in the other
            rows only degrees matter. For presences, `bicl` is the best BIC-L, and `lead` that of a
            joint fit over separate fits in the test's own short search, which decides nothing.
            For weights, `bicl` repeats `corrected`.
        node_stability: The last column of `stability`.
        agreement: How the repeated searches agree: `ari_within` and `ari_across` networks, each
            search's `n_blocks` and `bicl`, and `bicl_spread`. For a partition, `together` says how
            often two networks fall in one group.
        statistics: Each network's observed statistics, against simulations from the fit.
        separate_bicl: The best BIC-L that was met for separate fits.
        left_out: How the check of a large collection was scaled down.
        provenance: The check's seed and settings. `record` says what was run.
        search_blocks: The block of each node (columns) in each repeated search (rows).
        joint: The best fit of all networks together that was met.
        spreads: For "joint" and "separate" fits, how far a typical search ends below the best.
        corrected: What a second role adds to the log-likelihood of a degree-corrected fit, for the
            data and then for any copies. It is empty if presences passed the test of shuffles.
        planted: By question, the scores of data with a planted pattern, which measure power.
        rarefied: By question, what was found once sampling was made equal.
        species_test: The BIC-L of each search with and without one role for each species.

    >>> import colsbm
    >>> webs, _ = colsbm.simulate([24, 20], [[0.7, 0.05], [0.05, 0.7]], [0.5, 0.5], seed=0)
    >>> outcome = colsbm.check(colsbm.fit(webs, "iid", effort=0.1), effort=0.3)
    >>> outcome.beyond_degrees
    True
    >>> outcome.firm_roles[["role", "firm"]]
      role  firm
    0    1  True
    1    2  True
    """

    result: Checkable
    best: Checkable
    evidence: list[Evidence]
    null: pd.DataFrame
    node_stability: Array
    agreement: dict[str, Any]
    statistics: pd.DataFrame
    separate_bicl: float
    left_out: list[str]
    provenance: dict[str, Any]
    # Checks stored in format 2 lack the rest.
    search_blocks: Array | None = None
    joint: Fit | None = None
    spreads: dict[str, float] = field(default_factory=dict)
    corrected: list[float] = field(default_factory=list)
    planted: dict[str, list[float]] = field(default_factory=dict)
    rarefied: dict[str, dict[str, Any]] = field(default_factory=dict)
    species_test: dict[str, Any] = field(default_factory=dict)

    @property
    def answers(self) -> pd.DataFrame:
        """A row for each question that applies: its `answer`, the `reason` and the `next_step`."""
        return answer_table(self._answers.values())

    @property
    def notes(self) -> list[str]:
        """Sentences that answer no question: on the fit, on a better one, on scaling down."""
        notes = [self._of_rival_model(), statistics_text(self.statistics), self._of_best()]
        if self.left_out:
            notes.append(f"For its size, this check {'; '.join(self.left_out)}.")
        return [note for note in notes if note]

    @property
    def verdict(self) -> str:
        """The answers in words, a paragraph on each line, and then the notes."""
        return f"{verdict_of(self._answers.values())}\n{sentences(*self.notes)}"

    @property
    def findings(self) -> dict[str, list[str]]:
        """The verdict's paragraphs by topic."""
        topics = {
            "structure": ("structure", "beyond_degrees"),
            "roles": ("roles", "species"),
            "groups": ("groups",),
        }
        return {
            topic: [self._answers[key].text for key in questions if key in self._answers]
            for topic, questions in topics.items()
        } | {"fit": self.notes}

    @property
    def beyond_degrees(self) -> bool | None:
        """That question's answer: True for "yes", False for "no", None for "cannot tell"."""
        return self._answers["beyond_degrees"].holds

    @property
    def firm_nodes(self) -> pd.DataFrame:
        """The result's `blocks`, with each node's joined `role`, and whether it is `firm` there."""
        return self._firm.nodes

    @property
    def firm_roles(self) -> pd.DataFrame:
        """The roles to report: those of the fit, joined where searches confuse them.

        `blocks` lists the fitted blocks that a role joins. `n_firm` of its `n_nodes` keep it in at
        least 80% of the searches, and the role is `firm` if that is at least half of them.
        """
        return readable(self._firm.roles)

    @cached_property
    def _firm(self) -> Firmness:
        blocks, fits = self.result.blocks, groups_of(self.result)
        return firmness(blocks, self._scope, fits, self.search_blocks, self.node_stability)

    @property
    def stability(self) -> pd.DataFrame:
        """How often each node keeps its fitted block in searches on slightly thinned data."""
        return self.result.blocks.assign(stability=self.node_stability)

    @property
    def networks(self) -> pd.DataFrame:
        """Each network's `gain`, whether it `belongs`, a `note` if not, and its `reversed_gain`.

        In a partition, a network is weighed against its own group.
        """
        table = pd.DataFrame(
            {
                "network": each.network,
                "gain": each.gain,
                "belongs": each.belongs,
                "reversed_gain": each.reversed_gain,
                "note": each.objection,
            }
            for each in self.evidence
        )
        return readable(
            table if self.result.networks.directed else table.drop(columns="reversed_gain")
        )

    @property
    def p_values(self) -> dict[str, float]:
        """For each score in `null`: the share of its rows at or above the data."""
        scores = self.null[["bicl", "lead"]].dropna(axis=1)
        return {
            name: p_value(each.iloc[0], each.iloc[1:]) for name, each in scores.items() if len(each)
        }

    @property
    def record(self) -> dict[str, Any]:
        """What was run, for a methods section."""
        return {
            "searches": len(self.agreement["bicl"]),
            "thinning": THINNING,
            "search_effort": self.provenance.get(
                "search_effort", shown_of(self.result).provenance["settings"]["effort"]
            ),
            "simulations": self.provenance["simulations"],
            "gains": len(self.evidence) > 1,
            "degree_tests": {test.method: len(test.null) for test in self.degree_tests},
            "planted": len(self.planted.get("beyond_degrees", ())),
            "firm_roles": self.search_blocks is not None,
            "species_models": list(self.species_test.get("scores", ())),
            "rarefied": list(self.rarefied),
            "planted_groups": len(self.planted.get("groups", ())),
            "left_out": self.left_out,
        }

    @cached_property
    def _answers(self) -> dict[str, Answer]:
        groups, provenance = self._of_groups(), shown_of(self.result).provenance
        n_searches, were_joined = len(self.agreement["bicl"]), self.search_blocks is not None
        spread = self._spread("joint")
        answers = [
            self._of_structure(groups),
            checked_degrees(groups_of(self.result), self.degree_tests),
            checked_roles(self._firm, provenance, n_searches, were_joined),
            checked_species(self.result.networks, **self.species_test, usual_spread=spread)
            if self.species_test
            else None,
            groups,
        ]
        return {each.question: each for each in answers if each}

    def _of_structure(self, groups: Answer | None) -> Answer | None:
        if len(self.result.networks) == 1:
            return None
        if groups and isinstance(self.best, Partition) and len(self.best.fits) > 1:
            if groups.holds:
                return DIVIDED
            if groups.holds is None:
                reason = "The partition has several groups, and it is not settled that they differ."
                return Answer("structure", CANNOT_TELL, reason, "Check a comparison of models.")
            return groups._replace(question="structure")
        if (joint := self.joint or joint_of(self.best)) is None:
            reason = "This check kept no fit of the networks together."
            return Answer("structure", CANNOT_TELL, reason, "Run the check again.")
        separate = self.separate_bicl
        if isinstance(self.best, Comparison) and SEPARATE in self.best.fits:
            separate = max(separate, self.best.fits[SEPARATE].bicl)
        spread = self._spread("separate" if joint.bicl > separate else "joint")
        return checked_structure(
            joint,
            lead_over_separate(joint, separate, spread),
            self.evidence,
            self.rarefied.get("structure"),
            would_find_roles=any(has_power(test.found) for test in self.degree_tests),
        )

    def _of_groups(self) -> Answer | None:
        if not isinstance(self.best, Partition) or len(self.best.networks) == 1:
            return None
        return checked_groups(
            self.best.grouping,
            self._spread("joint"),
            self.agreement["together"].to_numpy(),
            self.rarefied.get("groups"),
            self.planted.get("groups", ()),
        )

    @property
    def degree_tests(self) -> list[DegreeTest]:
        """The tests for more than generalists and specialists, in the order they were run."""
        tests, planted = [], self.planted.get("beyond_degrees", ())
        if len(self.null) and self.provenance.get("degree_test", SHUFFLES) == SHUFFLES:
            score, *null = self.null["bicl"]
            tests.append(DegreeTest(SHUFFLES, score, null))
        if self.corrected:
            tests.append(DegreeTest(CORRECTED, self.corrected[0], self.corrected[1:], planted))
        return tests

    def _spread(self, side: str) -> float:
        return self.spreads.get(side, self.agreement["bicl_spread"])

    @property
    def _scope(self) -> list[str]:
        """The columns of `blocks` within which a block's number has one meaning."""
        shown = shown_of(self.result)
        if isinstance(shown, Fit):
            return []
        return ["group" if isinstance(shown, Partition) else "network"]

    def _of_rival_model(self) -> str:
        if not isinstance(self.best, Comparison) or len(self.result.networks) == 1:
            return ""
        first, *others = sorted(self.best.fits.values(), key=lambda fit: -fit.bicl)
        if not others or SEPARATE in (first.model, others[0].model):
            return ""
        if (gap := first.bicl - others[0].bicl) > max(FLOOR, self._spread("joint")):
            return ""
        return (
            f"The {model_phrase(first.model)} cannot be told from the "
            f"{model_phrase(others[0].model)}, which is {gap:.1f} BIC-L behind."
        )

    def _of_best(self) -> str:
        if (gain := _score(self.best) - _score(self.result)) <= TIE:
            return ""
        return (
            f"The check met a result better by {gain:.1f} BIC-L. It keeps that as its best, and "
            "gives its leads. A higher effort may gain more."
        )

    def _skipped(self) -> Mapping[str, str]:
        return self.result.networks.skipped

    def _figures(self) -> dict[str, Any]:
        return {"checks": self, "statistics": self} | (
            {"together": self} if "together" in self.agreement else {}
        )

    def _headline(self) -> str:
        return self.verdict

    def _overview(self) -> pd.DataFrame:
        return self.networks


def shown_of(result: Checkable) -> Fit | SeparateFits | Partition:
    """The result whose blocks the user sees."""
    return result.best if isinstance(result, Comparison) else result


def groups_of(result: Checkable) -> list[Fit]:
    """The fits within which a block's number has one meaning."""
    shown = shown_of(result)
    if isinstance(shown, SeparateFits):
        return list(shown.fits.values())
    return shown.fits if isinstance(shown, Partition) else [shown]


def joint_of(result: Checkable) -> Fit | None:
    """The best fit of all networks together, if there is one."""
    if isinstance(result, Comparison):
        return result.best_joint
    if isinstance(result, Partition):
        return result.whole
    return result if isinstance(result, Fit) else None


def _score(result: Checkable) -> float:
    return sum(fit.bicl for fit in groups_of(result))
