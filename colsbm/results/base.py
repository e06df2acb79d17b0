"""What every result can do."""

from __future__ import annotations

import os
from abc import abstractmethod
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from colsbm.arrays import Array
from colsbm.display import Displayed
from colsbm.errors import unknown
from colsbm.lazy import OnFirstUse, pd
from colsbm.networks import Collection
from colsbm.results import shortcuts
from colsbm.results.descriptions import traits_by_block
from colsbm.results.graphs import graph_of
from colsbm.results.species import species_table, turnover_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


_readable = OnFirstUse("colsbm.results.readable")


def readable(table: pd.DataFrame) -> pd.DataFrame:
    return _readable.Table(table)


class Result(Displayed):
    """Prints readably, plots and saves."""

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the result, with its networks, for `colsbm.load`.

        Args:
            path: The file. By custom its name ends in .colsbm.
        """
        shortcuts.storage.save(self, path)

    def plot(self, kind: str | None = None, *, against: str | BlockResult | None = None) -> Figure:
        """Draw one of this result's figures.

        Args:
            kind: Which one, by default the first listed here. A fit has "structure", "matrices",
                "criterion", "support", "roles" and "flows". A comparison has "criterion",
                "structure", "matrices", "roles" and "flows". A partition has "partition",
                "dissimilarity" and "support". A check has "checks", "statistics" and, for a
                partition, "together". A contrast and a ranking have one each.
            against: For "flows", a trait or another result to set the roles against.

        Returns:
            A matplotlib figure, whose `savefig` writes a file.
        """
        subjects = self._figures()
        kind = kind or next(iter(subjects))
        if kind not in subjects:
            raise unknown("figure", kind, subjects)
        subject = (
            (subjects[kind][0], against)
            if kind == "flows" and against is not None
            else subjects[kind]
        )
        return shortcuts.plots.draw(kind, subject)

    @abstractmethod
    def _figures(self) -> dict[str, Any]:
        """The figures on offer, each with what it is drawn from."""


class BlockResult(Result):
    """A result that gives each node a block."""

    if TYPE_CHECKING:

        @property
        def networks(self) -> Collection: ...

    def _skipped(self) -> Mapping[str, str]:
        return self.networks.skipped

    @property
    @abstractmethod
    def blocks(self) -> pd.DataFrame: ...

    @property
    def traits_by_block(self) -> pd.DataFrame:
        """For each role and trait: its quartiles, or its commonest category."""
        blocks = self.blocks
        return traits_by_block(
            self.networks,
            blocks,
            [*self._block_scope(), *blocks.columns.intersection(["side", "block"])],
        )

    @property
    def species(self) -> pd.DataFrame:
        """One row for each species found in several networks, with its role in each."""
        return readable(species_table(self.networks, self.blocks, self._block_scope()))

    @property
    def turnover(self) -> pd.DataFrame:
        """How the links of each pair of networks differ, by species and by rewiring."""
        return readable(turnover_table(self.networks, self._dissimilarity()))

    def _dissimilarity(self) -> Array | None:
        """That of the networks' structures, if they have a joint fit."""
        return None

    def _block_scope(self) -> list[str]:
        """The columns of `blocks` within which a block's number has one meaning."""
        return []

    def to_networkx(self, name: str) -> Any:
        """One network as a graph.

        Args:
            name: The network's name.

        Returns:
            A networkx graph, whose nodes have their traits and roles.
        """
        network, blocks = self.networks[name], self.blocks
        return graph_of(network, blocks[blocks["network"] == name])

    def to_graphml(self, name: str, path: str | os.PathLike[str]) -> None:
        """Write one network with its traits and roles, for Gephi, Cytoscape or igraph.

        Args:
            name: The network's name.
            path: The file to write.
        """
        shortcuts.storage.save_graph(self.to_networkx(name), path)
