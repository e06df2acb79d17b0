"""A new network, placed in an existing fit or partition."""

from __future__ import annotations

from dataclasses import dataclass

from colsbm.arrays import Array, Shape
from colsbm.display import Displayed
from colsbm.lazy import pd
from colsbm.networks import Network
from colsbm.results.memberships import COLUMNS, ROWS, block_table, labelled, require_one_side
from colsbm.results.names import group_label


@dataclass(frozen=True, eq=False, repr=False)
class Placement(Displayed):
    """The roles of a new network's species, in a fit that was made without it.

    Attributes:
        network: The new network.
        group: The position of the group that suits it best, from 0.
        scores: What it would add to the BIC-L of each group.
        alone: Its BIC-L by itself. If that is higher than every score, no group suits it.
    """

    network: Network
    group: int
    scores: list[float]
    alone: float
    _memberships: Array
    _shape: Shape

    @property
    def memberships(self) -> pd.DataFrame:
        """The probability of each species' roles in the best group."""
        require_one_side(self._shape, "memberships")
        return self.row_memberships

    @property
    def row_memberships(self) -> pd.DataFrame:
        """`memberships`, of the rows."""
        return labelled(self.network, self._memberships, self._shape, ROWS)

    @property
    def column_memberships(self) -> pd.DataFrame:
        """`memberships`, of the columns."""
        return labelled(self.network, self._memberships, self._shape, COLUMNS)

    @property
    def blocks(self) -> pd.DataFrame:
        """Each species' likeliest role in the best group."""
        return block_table(self.network, self._memberships, self._shape)

    def _headline(self) -> str:
        gain = self.scores[self.group] - self.alone
        where = f"group {group_label(self.group)}" if len(self.scores) > 1 else "the fit"
        outcome = "better" if gain > 0 else "worse"
        return (
            f"{self.network.name!r} in {where}: {abs(gain):.1f} BIC-L {outcome} than by itself. "
            "Roles, given this one fit:"
        )

    def _overview(self) -> pd.DataFrame:
        return self.blocks.drop(columns="network")
