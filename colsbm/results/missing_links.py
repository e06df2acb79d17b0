"""A ranking of the links that sampling may have missed."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from colsbm.arrays import Array
from colsbm.lazy import pd
from colsbm.networks import Collection
from colsbm.results import shortcuts
from colsbm.results.answers import answer_table
from colsbm.results.base import Result, readable
from colsbm.results.questions.ranking import checked_ranking
from colsbm.results.questions.species import n_shared_species


@dataclass(frozen=True, eq=False, repr=False)
class MissingLinks(Result):
    """For every pair of species, how likely it is that sampling missed their link.

    Attributes:
        networks: The networks that were ranked.
        weights: How much each clue counts in the ranking.
        validation: How well the ranking and simpler rules find links that were hidden from them.
        factors: The block models' expectations, from which `scores` are computed.
        provenance: The seed, the settings, the versions and a digest of the data.
    """

    networks: Collection
    weights: dict[str, float]
    validation: pd.DataFrame
    factors: Sequence[tuple[Array, Array]]
    provenance: dict[str, Any]

    def scores(self, name: str) -> pd.DataFrame:
        """Score every pair of species in one network.

        Args:
            name: The network's name.

        Returns:
            A labelled table from 0 to 1, higher for a likelier link. Its diagonal is zero.
        """
        network, scores = self.networks[name], shortcuts.ranking.scores_of(self, name)
        if not self.networks.bipartite:
            np.fill_diagonal(scores, 0)
        if network.kind == "undirected":
            scores = np.triu(scores) + np.triu(scores).T
        return pd.DataFrame(scores, network.row_labels, network.column_labels)

    def top(self, count: int = 20) -> pd.DataFrame:
        """List the best candidates for further sampling.

        Args:
            count: How many to list for each network.

        Returns:
            One row a pair of species, with a `reason`. Tied pairs have the same `rank`, and `ties`
            counts the others.
        """
        return readable(shortcuts.ranking.top_of(self, count))

    @property
    def n_matched_species(self) -> int:
        """The species that were found in several networks."""
        return n_shared_species(self.networks)

    @property
    def answers(self) -> pd.DataFrame:
        """One row, as for a check: whether the ranking finds hidden links better than chance."""
        return answer_table([checked_ranking(self.validation)])

    @property
    def verdict(self) -> str:
        """What to expect of the ranking."""
        matched = f"{self.n_matched_species} species were matched in several networks."
        return f"{checked_ranking(self.validation).text} {matched}"

    def _skipped(self) -> Mapping[str, str]:
        return self.networks.skipped

    def _figures(self) -> dict[str, Any]:
        return {"validation": self}

    def _headline(self) -> str:
        return self.verdict

    def _overview(self) -> pd.DataFrame:
        return self.validation
