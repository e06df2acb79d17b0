"""The test of a treatment or a gradient."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from colsbm.lazy import pd
from colsbm.model.variants import model_in_words
from colsbm.networks import Collection
from colsbm.results.answers import Answer, answers_in, sentences, verdict_of
from colsbm.results.base import Result
from colsbm.results.fit import Fit
from colsbm.results.names import blocks_text

PARTS_IN_WORDS = {
    "roles": "the share of species in each role that holds 2% to 98% of them",
    "links": "the share of links or counts between each pair of roles that has 2% to 98% of them",
}


@dataclass(frozen=True, eq=False, repr=False)
class Contrast(Result):
    """Whether networks change with a column of their metadata, as `colsbm.contrast` found.

    Attributes:
        p_value: The one overall test of structure. It allows for trying all the statistics.
        smallest_p: The least p-value that this design can give. If it is above 0.05, the answer
            is "cannot tell" whatever the data.
        answers: A row for the question "contrast", about structure, and one for "totals", about
            the amount recorded. The columns are `question`, `answer`, `reason` and `next_step`.
        tests: A row for each `statistic`, with its `part` (density, roles, links or indices) and
            its `meaning`. The groups' values are `mean_` and each category; a gradient has the
            fitted `at_lowest` and `at_highest`. `effect` is the difference or slope named in
            `comparison`, and `lower` and `upper` bound its 95% interval, which is infinite if the
            design cannot reach 0.05. `explained` is the share of the variation within blocks that
            goes with the label. `p_value` is for that statistic alone, and `p_adjusted` allows
            for all of them.
        points: The values that were tested: a row for each `unit` and `label`, with its `block`,
            and a column for each statistic.
        totals: Like `tests`, for the total count and the numbers of species of a network as it
            was recorded. They play no part in `p_value`.
        total_points: Like `points`, for the `totals`, with the number of `surveys` averaged.
        indices: The indices of each network as it was recorded, as from `colsbm.indices`.
        fit: The roles that were compared, fitted without the labels.
        notes: What was left out, and why.
        doubts: Where the design may have been misunderstood, with the remedy.
        record: What was done: `by`, `levels` (empty for a number), `unit`, `within`,
            `varies_inside_units`, `n_networks`, `n_units`, `surveys` ("single", "pooled" or
            "averaged"), `rarefied_to` (None if not), `draws`, `n_relabellings`, `is_exact`, and
            `why_distribution` (None if it was given).

    >>> import colsbm, pandas as pd
    >>> visits = {f"plot {i}": [[9, i], [1, 6]] for i in range(1, 5)}
    >>> plots = pd.DataFrame({"network": list(visits), "burnt": ["no", "no", "yes", "yes"]})
    >>> webs = colsbm.Collection(visits, bipartite=True, metadata=plots)
    >>> result = colsbm.contrast(webs, "burnt", rarefy=False, distribution="negative_binomial")
    >>> result.answer.answer, round(result.smallest_p, 2)
    ('cannot tell', 0.33)
    """

    p_value: float
    smallest_p: float
    answers: pd.DataFrame
    tests: pd.DataFrame
    points: pd.DataFrame
    totals: pd.DataFrame
    total_points: pd.DataFrame
    indices: pd.DataFrame
    fit: Fit
    notes: list[str]
    doubts: list[str]
    record: dict[str, Any]

    @property
    def answer(self) -> Answer:
        """The answer about structure: the first row of `answers`."""
        return answers_in(self.answers)["contrast"]

    @property
    def verdict(self) -> str:
        """Both answers in words, followed by any doubts and notes."""
        return "\n".join([verdict_of(answers_in(self.answers).values()), *self.doubts, *self.notes])

    @property
    def methods(self) -> str:
        """A paragraph that says what was done, for the methods of a paper."""
        return sentences(self._design(), self._sampling(), self._statistics(), self._test())

    @property
    def roles(self) -> pd.DataFrame:
        """The roles that `tests` names, with their typical species: the fit's `role_cards`."""
        return self.fit.role_cards

    @property
    def networks(self) -> Collection:
        """The networks that the roles were fitted to: pooled and rarefied, if the data were."""
        return self.fit.networks

    @property
    def provenance(self) -> dict[str, Any]:
        """The versions, the seed and the settings of the fit."""
        return self.fit.provenance

    def _design(self) -> str:
        record = self.record
        kind = ", ".join(record["levels"]) or "as a linear trend"
        units = " and ".join(record["unit"]) or "network"
        return (
            f"We tested whether {record['n_networks']} networks change with {record['by']} "
            f"({kind}), taking each {units} as an independent unit (n = {record['n_units']})."
        )

    def _sampling(self) -> str:
        record = self.record
        alike = f" with the same {record['by']}" * record["varies_inside_units"]
        surveys = f"a unit's surveys{alike}"
        draws = record["draws"]
        averaging = f", and each statistic was averaged over {draws} such draws" * (draws > 1)
        rarefied = record["rarefied_to"] and (
            f"Each {'pooled ' * (record['surveys'] == 'pooled')}network was rarefied to a total "
            f"count of {record['rarefied_to']:,}{averaging}."
        )
        return sentences(
            f"The counts of {surveys} were added up." * (record["surveys"] == "pooled"),
            *self.notes,
            rarefied or "The networks were not rarefied.",
            f"Statistics were averaged over {surveys}." * (record["surveys"] == "averaged"),
        )

    def _statistics(self) -> str:
        fit, tests = self.fit, self.tests
        *others, last = dict.fromkeys(tests["part"].map(PARTS_IN_WORDS).fillna(tests["meaning"]))
        return (
            f"Without using {self.record['by']}, we fitted a stochastic block model with "
            f"{model_in_words(fit.model)} to {'the first draw' if self.record['draws'] else 'them'}"
            f" (colsbm {self.provenance['versions']['colsbm']}; law: {fit.law_title}; roles: "
            f"{blocks_text(fit.shape)}; seed {self.provenance['seed']}). We compared {len(tests)} "
            f"statistics: {', '.join(others)}{' and ' * bool(others)}{last}."
        )

    def _test(self) -> str:
        record = self.record
        count = record["n_relabellings"]
        blocks = " and ".join(record["within"])
        among = f"among whole units of the same {blocks}" if blocks else "among whole units"
        where = "inside each unit" if record["varies_inside_units"] else among
        ways = (
            f"all {count:,} possible ways" if record["is_exact"] else f"{count - 1:,} random ways"
        )
        return (
            f"The values of {record['by']} were exchanged {where}, in {ways}, so the smallest "
            f"possible p-value was {self.smallest_p:.3g}. The overall test used the largest share "
            f"of variation that {record['by']} explained in any statistic, and p-values were "
            "adjusted by Westfall and Young's step-down method. "
            f"{self.totals['meaning'].iloc[0].capitalize()} was tested apart, as it was recorded."
        )

    def _skipped(self) -> Mapping[str, str]:
        return self.networks.skipped

    def _figures(self) -> dict[str, Any]:
        return {"contrast": self}

    def _headline(self) -> str:
        return self.verdict

    def _overview(self) -> pd.DataFrame:
        return self.tests.drop(columns=["part", "explained", "meaning"])
