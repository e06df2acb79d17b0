"""Memberships with labels on them."""

from __future__ import annotations

import numpy as np

from colsbm.arrays import Array, Shape
from colsbm.lazy import pd
from colsbm.networks import Network

ROWS, COLUMNS = 0, -1


def blocks_of(shape: Shape, side: int) -> slice:
    """Where one side's blocks stand among all blocks."""
    return slice(shape[ROWS]) if side == ROWS else slice(-shape[COLUMNS], None)


def side_of(network: Network, memberships: Array, shape: Shape, side: int) -> Array:
    """One side's nodes by that side's blocks."""
    return memberships[blocks_of(network.side_sizes, side), blocks_of(shape, side)]


def labelled(network: Network, memberships: Array, shape: Shape, side: int) -> pd.DataFrame:
    labels = network.row_labels if side == ROWS else network.column_labels
    return pd.DataFrame(
        side_of(network, memberships, shape, side),
        index=pd.Index(labels, name="node"),
        columns=pd.RangeIndex(1, shape[side] + 1, name="block"),
        copy=True,
    )


def block_table(network: Network, memberships: Array, shape: Shape) -> pd.DataFrame:
    """Each node's likeliest block, counted from 1 on its side, and the probability of that."""
    best = memberships.argmax(1)
    is_column = best >= shape[ROWS]
    side = {"side": np.where(is_column, "column", "row")} if len(shape) == 2 else {}
    return pd.DataFrame(
        {
            "network": network.name,
            **side,
            "node": network.labels,
            "block": best + 1 - is_column * shape[ROWS],
            "probability": memberships.max(1),
        }
    )


def require_one_side(shape: Shape, name: str) -> None:
    if len(shape) == 2:
        raise AttributeError(f"A bipartite result has row_{name} and column_{name}, not {name}.")


def node_order(network: Network, memberships: Array, side: int) -> tuple[Array, Array]:
    """One side's nodes by block and falling degree, and where the blocks begin and end."""
    degree = network.links.sum(1 if side == ROWS else 0)
    if network.kind == "directed":
        degree = network.links.sum(0) + network.links.sum(1)
    blocks = memberships.argmax(1)
    sizes = np.bincount(blocks, minlength=memberships.shape[1])
    return np.lexsort((-degree, blocks)), np.concatenate([[0], sizes.cumsum()])
