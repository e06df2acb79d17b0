"""Shuffles that keep every node's degrees, and thinnings that lose a few links."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from colsbm.arrays import Array
from colsbm.model.simulation import of_kind
from colsbm.networks import Network

ROUNDS = 40
BALANCING_ROUNDS = 500
THINNING = 0.05


def shuffled(network: Network, rng: np.random.Generator) -> Network:
    """Nodes pair up at random and deal out anew the partners that only one of them has.

    Only links of equal weight change places, which keeps each node's total too. Continuous
    weights are equal within a factor of two, and are then scaled back to the totals.
    """
    is_undirected, (n_rows, n_columns) = network.kind == "undirected", network.links.shape
    cells = (sparse.triu(network.links) if is_undirected else network.links).tocoo()
    rows, columns, weights = cells.row.astype(int), cells.col.astype(int), cells.data
    is_continuous = bool((weights % 1).any())
    classes = np.floor(np.log2(weights / weights.mean())) if is_continuous else weights
    hidden = network.unobserved.tocoo()
    barred = hidden.row.astype(int) * n_columns + hidden.col
    if network.kind != "bipartite":
        barred = np.concatenate([barred, np.arange(n_rows) * (n_columns + 1)])

    for _ in range(ROUNDS * (4 if is_undirected else 1)):
        dealers, free = rng.permutation(n_rows), np.ones(len(rows), bool)
        if is_undirected:
            # Half of the nodes stand for rows, and only links to the other half move.
            dealers = dealers[: max(2, n_rows // 2)]
            is_dealer = np.isin(np.arange(n_rows), dealers)
            rows, columns = np.where(is_dealer[columns], [columns, rows], [rows, columns])
            free = ~is_dealer[columns]
        partner, pairs = np.arange(n_rows), dealers[: len(dealers) // 2 * 2].reshape(-1, 2)
        partner[pairs] = pairs[:, ::-1]
        taken = np.concatenate([barred, rows * n_columns + columns])
        moving = np.flatnonzero(free & ~np.isin(partner[rows] * n_columns + columns, taken))
        hands = classes[moving], np.minimum(rows, partner[rows])[moving]
        in_order, at_random = (
            moving[np.lexsort((key, *hands))] for key in (moving, rng.random(len(moving)))
        )
        rows[in_order] = rows[at_random]

    links = sparse.csr_array((weights, (rows, columns)), network.links.shape)
    links = links + links.T if is_undirected else links
    return replace(network, links=_with_totals_of(links, network) if is_continuous else links)


def thinned(network: Network, rng: np.random.Generator) -> Network:
    """As if sampling had been a little shorter: each encounter, or each link, may go unseen."""
    links = network.links.copy()
    if (links.data % 1).any():
        links.data = links.data * (rng.random(links.nnz) > THINNING)
    else:
        links.data = rng.binomial(links.data.astype(int), 1 - THINNING) * 1.0
    links = of_kind(links, network.kind)
    links.eliminate_zeros()
    return replace(network, links=links)


def _with_totals_of(links: sparse.csr_array, network: Network) -> sparse.csr_array:
    cells = links.tocoo()

    def shortfall(ends: Array, axis: int) -> Array:
        totals = network.links.sum(axis)
        return totals[ends] / np.bincount(ends, cells.data, len(totals))[ends]

    for _ in range(BALANCING_ROUNDS):
        cells.data = cells.data * np.sqrt(shortfall(cells.row, 1) * shortfall(cells.col, 0))
    balanced = cells.tocsr()
    return (balanced + balanced.T) / 2 if network.kind == "undirected" else balanced
