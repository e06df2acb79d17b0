"""A ranking of the links that sampling may have missed."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from colsbm.arrays import Array
from colsbm.lazy import pd
from colsbm.networks import Collection
from colsbm.networks.species import species_codes
from colsbm.results import shortcuts
from colsbm.results.base import Result, readable


@dataclass(frozen=True, eq=False, repr=False)
class MissingLinks(Result):
    """`weights` are those of the clues, and `validation` compares methods on links held out."""

    networks: Collection
    weights: dict[str, float]
    validation: pd.DataFrame
    factors: Sequence[tuple[Array, Array]]
    provenance: dict[str, Any]

    def scores(self, name: str) -> pd.DataFrame:
        """A score from 0 to 1 for every dyad, higher for a likelier link. The diagonal is zero."""
        network, scores = self.networks[name], shortcuts.ranking.scores_of(self, name)
        if not self.networks.bipartite:
            np.fill_diagonal(scores, 0)
        if network.kind == "undirected":
            scores = np.triu(scores) + np.triu(scores).T
        return pd.DataFrame(scores, network.row_labels, network.column_labels)

    def top(self, count: int = 20) -> pd.DataFrame:
        """Each network's best candidates, with a reason. Those that tie have the same rank."""
        return readable(shortcuts.ranking.top_of(self, count))

    @property
    def n_matched_species(self) -> int:
        """The species that were found in several networks."""
        return int((np.bincount(np.concatenate(species_codes(self.networks.networks))) > 1).sum())

    @property
    def verdict(self) -> str:
        """What to expect of the ranking."""
        matched = f"{self.n_matched_species} species were matched in several networks."
        if self.validation.empty:
            return f"There are too few links to validate the ranking. {matched}"
        scores = self.validation.set_index("method")
        precision, rules = scores["average_precision"], scores.drop(["ranking", "block models"])
        rule = rules["average_precision"].idxmax()
        return (
            "With a fifth of the links hidden, about "
            f"{10 * scores.loc['ranking', 'precision_at_10']:.0f} of a network's top 10 were "
            f"hidden links. Average precision is {precision['ranking']:.2f}, against "
            f"{precision[rule]:.2f} for the best simple rule ({rule}). Links that sampling missed "
            f"may be rarer, and harder to find. {matched}"
        )

    def _skipped(self) -> Mapping[str, str]:
        return self.networks.skipped

    def _figures(self) -> dict[str, Any]:
        return {"validation": self}

    def _headline(self) -> str:
        return self.verdict

    def _overview(self) -> pd.DataFrame:
        return self.validation
