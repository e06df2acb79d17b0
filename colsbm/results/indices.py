"""The indices that describe a network as a whole. Bipartite ones follow R's bipartite."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve
from scipy.special import entr

from colsbm.arrays import Array
from colsbm.lazy import pd
from colsbm.networks import Network
from colsbm.networks.collection import as_collection
from colsbm.results.base import readable

IN_WORDS = {
    "connectance": "connectance",
    "nodf": "nestedness (NODF)",
    "weighted_nodf": "nestedness (weighted NODF)",
    "shannon_diversity": "Shannon diversity of interactions",
    "interaction_evenness": "evenness of interactions",
    "h2": "specialisation (H2')",
    "generality": "generality",
    "vulnerability": "vulnerability",
    "links_per_species": "links per species",
    "basal_share": "share of basal species",
    "top_share": "share of top species",
    "mean_trophic_level": "mean trophic level",
    "generality_sd": "spread of generality",
    "vulnerability_sd": "spread of vulnerability",
    "degree_sd": "spread of degrees",
    "clustering": "clustering",
}
CELLS_AT_ONCE = 2**22


def indices(networks: Any) -> pd.DataFrame:
    """Describe each network by the indices that are usual for its kind.

    Nothing is rarefied here, and most indices change with the number of counts. To compare
    groups of networks, use `contrast`. docs/treatment.md defines each index.

    Args:
        networks: A collection, or anything that `Collection` takes.

    Returns:
        A table with a row for each network. All kinds get `connectance`. Bipartite networks get
        `nodf`, and with weights also `weighted_nodf`, `h2`, `generality` and `vulnerability`, as
        in `networklevel` of R's bipartite. Food webs get `links_per_species`, `basal_share`,
        `top_share`, `mean_trophic_level`, `generality_sd` and `vulnerability_sd`. Undirected
        networks get `links_per_species`, `degree_sd` and `clustering`. With weights, all kinds
        get `shannon_diversity` and `interaction_evenness`. An undefined index is NaN.

    >>> import colsbm
    >>> webs = colsbm.Collection({"meadow": [[5, 0], [0, 5]]}, bipartite=True)
    >>> colsbm.indices(webs)[["network", "connectance", "h2"]]
      network  connectance   h2
    0  meadow          0.5  1.0
    """
    members = as_collection(networks).networks
    weighted = has_weights(members)
    rows = [{"network": each.name} | indices_of(each, weighted) for each in members]
    return readable(pd.DataFrame(rows))


def has_weights(networks: Sequence[Network]) -> bool:
    return any((each.links.data != 1).any() for each in networks)


def indices_of(network: Network, weighted: bool) -> dict[str, float]:
    """Unobserved pairs are left out of connectance and evenness, and are zeros elsewhere."""
    if not network.n_links:
        return {"connectance": 0.0}
    if network.kind == "bipartite":
        return _bipartite(network, weighted)
    links = network.links.sign()
    found = {
        "connectance": network.n_links / network.n_dyads,
        "links_per_species": network.n_links / network.n_nodes,
    }
    found |= _food_web(links) if network.kind == "directed" else _undirected(links)
    if weighted:
        once = sparse.triu(network.links) if network.kind == "undirected" else network.links
        found |= _diversity(once.data, network.n_dyads)
    return found


def _bipartite(network: Network, weighted: bool) -> dict[str, float]:
    """Species without a link are left out, as R does."""
    linked = np.ix_(network.links.sum(1) > 0, network.links.sum(0) > 0)
    web = network.links.toarray()[linked]
    n_pairs = int(network.is_observed()[linked].sum())
    found = {"connectance": network.n_links / n_pairs, "nodf": _nodf(web, weighted=False)}
    if not weighted:
        return found
    return found | {
        "weighted_nodf": _nodf(web, weighted=True),
        **_diversity(network.links.data, n_pairs),
        "h2": _specialisation(web),
        "generality": _effective_partners(web.T),
        "vulnerability": _effective_partners(web),
    }


def _food_web(links: sparse.csr_array) -> dict[str, float]:
    consumers, resources = links.sum(1), links.sum(0)
    return {
        "basal_share": float(np.mean((resources == 0) & (consumers > 0))),
        "top_share": float(np.mean((consumers == 0) & (resources > 0))),
        "mean_trophic_level": _mean_trophic_level(links),
        "generality_sd": float(resources.std() / resources.mean()),
        "vulnerability_sd": float(consumers.std() / consumers.mean()),
    }


def _mean_trophic_level(links: sparse.csr_array) -> float:
    """One plus the mean level of the prey. It is undefined if a chain has no basal species."""
    resources = links.sum(0)
    steps = sparse.csgraph.dijkstra(links, indices=np.flatnonzero(resources == 0), min_only=True)
    if not np.isfinite(steps).all():
        return np.nan
    diet = sparse.diags_array(1 / np.maximum(resources, 1)) @ links.T
    system = sparse.eye_array(len(resources)) - diet
    return float(spsolve(system.tocsc(), np.ones(len(resources))).mean())


def _undirected(links: sparse.csr_array) -> dict[str, float]:
    degrees = links.sum(1)
    closed = ((links @ links) * links).sum()
    return {
        "degree_sd": float(degrees.std() / degrees.mean()),
        "clustering": _ratio(closed, degrees @ (degrees - 1)),
    }


def _diversity(weights: Array, n_pairs: int) -> dict[str, float]:
    shannon = _entropy(weights)
    return {"shannon_diversity": shannon, "interaction_evenness": _ratio(shannon, np.log(n_pairs))}


def _effective_partners(web: Array) -> float:
    """Of the row species, each weighted by its total."""
    totals = web.sum(1)
    return float(np.average(np.exp(entr(web / totals[:, None]).sum(1)), weights=totals))


def _nodf(web: Array, weighted: bool) -> float:
    n_pairs = sum(count * (count - 1) / 2 for count in web.shape)
    return 100 * _ratio(_overlap(web, weighted) + _overlap(web.T, weighted), n_pairs)


def _overlap(web: Array, weighted: bool) -> float:
    """Over pairs of rows: the share of the poorer row's links that the richer has, or exceeds."""
    degrees, total = (web > 0).sum(1), 0.0
    links = np.argwhere(web)
    for part in np.array_split(links, 1 + len(links) * len(web) // CELLS_AT_ONCE):
        rows, columns = part.T
        covers = web[:, columns] > (web[rows, columns] if weighted else 0)
        total += ((covers & (degrees[:, None] > degrees[rows])) / degrees[rows]).sum()
    return total


def _specialisation(web: Array) -> float:
    """H2' of Blüthgen and others (2006): the entropy, between its limits for these totals."""
    rows, columns, observed = web.sum(1), web.sum(0), _entropy(web)
    expected = np.outer(rows, columns) / web.sum()
    even = expected if (web % 1).any() else _in_whole_counts(expected, rows, columns)
    highest = max(_entropy(even), observed)
    lowest = min(_entropy(_most_packed(rows, columns)), observed)
    return _ratio(highest - observed, highest - lowest)


def _in_whole_counts(expected: Array, rows: Array, columns: Array) -> Array:
    """Round down, then give each spare count to the emptiest cell that falls most short."""
    table = np.floor(expected)
    rows, columns = rows - table.sum(1), columns - table.sum(0)
    # A count outweighs any shortfall, so one number orders the cells by both.
    turn = np.where(np.outer(rows, columns) > 0, 3 * table - expected, np.inf)
    for _ in range(int(rows.sum())):
        row, column = divmod(int(turn.argmin()), len(columns))
        table[row, column] += 1
        turn[row, column] += 3
        rows[row] -= 1
        columns[column] -= 1
        if not rows[row]:
            turn[row] = np.inf
        if not columns[column]:
            turn[:, column] = np.inf
    return table


def _most_packed(rows: Array, columns: Array) -> Array:
    """The cells that result from always joining the largest totals that are left."""
    rows, columns, cells = rows.copy(), columns.copy(), []
    while (cell := min(rows.max(), columns.max())) > 0:
        rows[rows.argmax()] -= cell
        columns[columns.argmax()] -= cell
        cells.append(cell)
    return np.array(cells)


def _entropy(weights: Array) -> float:
    return float(entr(weights / weights.sum()).sum())


def _ratio(part: float, whole: float) -> float:
    return float(part / whole) if whole > 1e-12 else np.nan
