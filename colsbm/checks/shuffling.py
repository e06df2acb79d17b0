"""Altered copies of a network: shuffled, with modules planted, or a little less sampled."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from colsbm.arrays import Array
from colsbm.model.simulation import of_kind
from colsbm.networks import Network
from colsbm.networks.species import species_codes
from colsbm.results.check import THINNING
from colsbm.results.questions.leads import PLANTED_CONTRAST

ROUNDS = 40
# The module, 0 or 1, of each row and of each column.
Modules = tuple[Array, Array]


def shuffled(network: Network, rng: np.random.Generator, modules: Modules | None = None) -> Network:
    """Presences in which every node keeps its degrees.

    Nodes pair up at random, and deal out anew the partners that only one of them has. With
    `modules`, the odds of a link are several times as high inside them as between them.
    """
    is_undirected, (n_rows, n_columns) = network.kind == "undirected", network.links.shape
    cells = (sparse.triu(network.links) if is_undirected else network.links).tocoo()
    rows, columns = cells.row.astype(int), cells.col.astype(int)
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
        hand = np.minimum(rows, partner[rows])[moving]
        mixed = moving[np.lexsort((rng.random(len(moving)), hand))]
        if modules:
            first, second = _swaps(rows, columns, mixed, partner, modules, rng)
            rows[first], rows[second] = rows[second], rows[first]
        else:
            rows[mixed] = rows[moving[np.argsort(hand, kind="stable")]]

    links = sparse.csr_array((np.ones(len(rows)), (rows, columns)), network.links.shape)
    return replace(network, links=links + links.T if is_undirected else links)


def _swaps(
    rows: Array,
    columns: Array,
    mixed: Array,
    partner: Array,
    modules: Modules,
    rng: np.random.Generator,
) -> tuple[Array, Array]:
    """The pairs of links that trade their rows, by the odds of the outcome (Barker's rule)."""
    first, second = mixed[: len(mixed) // 2 * 2].reshape(-1, 2).T
    row_step, column_step = (
        module[ends[first]] - module[ends[second]]
        for module, ends in zip(modules, (rows, columns), strict=True)
    )
    more_inside = -2 * row_step * column_step
    is_taken = rng.logistic(size=len(first)) < more_inside * np.log(PLANTED_CONTRAST)
    is_taken &= partner[rows[first]] == rows[second]
    return first[is_taken], second[is_taken]


def dealt(network: Network, rng: np.random.Generator, side: int) -> Network:
    """Each link keeps its weight and its species on one side, and gets another partner."""
    cells = (sparse.triu(network.links) if network.kind == "undirected" else network.links).tocoo()
    ends = list(cells.coords)
    ends[1 - side] = rng.permutation(ends[1 - side])
    links = sparse.csr_array((cells.data, tuple(ends)), cells.shape)
    links = of_kind(links + links.T if network.kind == "undirected" else links, network.kind)
    return replace(network, links=links - links * network.unobserved)


def modules_of(networks: Sequence[Network], rng: np.random.Generator) -> list[Modules]:
    """Two random halves of the species. A species has the same module wherever it occurs."""
    codes = species_codes(networks)
    halves = rng.permutation(max(map(np.max, codes)) + 1) % 2
    return [
        (halves[own[: len(each.row_labels)]], halves[own[-len(each.column_labels) :]])
        for each, own in zip(networks, codes, strict=True)
    ]


def with_modules(network: Network, rng: np.random.Generator, modules: Modules) -> Network:
    """Presences move into two modules. Weights between the modules are thinned."""
    cells = network.links.tocoo()
    if (cells.data == 1).all():
        return shuffled(network, rng, modules)
    rows, columns = modules
    is_inside = rows[cells.row] == columns[cells.col]
    return _keeping(network, np.where(is_inside, 1, 1 / PLANTED_CONTRAST), rng)


def thinned(network: Network, rng: np.random.Generator) -> Network:
    """As if sampling had been a little shorter."""
    return _keeping(network, 1 - THINNING, rng)


def _keeping(network: Network, chance: Array | float, rng: np.random.Generator) -> Network:
    """Each counted interaction is kept by chance. Without counts, each link is."""
    links = network.links.copy()
    if (links.data % 1).any():
        links.data = links.data * (rng.random(links.nnz) < chance)
    else:
        links.data = rng.binomial(links.data.astype(int), chance) * 1.0
    return replace(network, links=of_kind(links, network.kind))
