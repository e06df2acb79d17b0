"""Hide part of one network, fit the collection, and see how well each model finds it again."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from colsbm.arrays import Array
from colsbm.errors import ColsbmError
from colsbm.fitting import fit
from colsbm.io.replicates import Row, random_stream
from colsbm.model.scores import roc_auc
from colsbm.model.variants import SEPARATE
from colsbm.networks import Collection, Network
from colsbm.results.separate import fit_of

# A larger network is scored on a sample of this many dyads, and its dyads cannot be hidden.
MAX_DYADS = 2_000_000


class Degraded(NamedTuple):
    """What the models see, and the cells (flat indices) that should score high and low."""

    network: Network
    positives: Array
    negatives: Array


def remove_links(network: Network, fraction: float, rng: np.random.Generator) -> Degraded:
    """Some links become zeros, to be told from the true zeros."""
    links = _cells(network, network.links)
    removed = rng.choice(links, round(fraction * len(links)), replace=False)
    degraded = replace(network, links=_without(network, removed))
    return Degraded(degraded, removed, np.setdiff1d(_observed_dyads(network, rng), links))


def hide_dyads(network: Network, fraction: float, rng: np.random.Generator) -> Degraded:
    """Some dyads, linked or not, become unobserved."""
    if np.prod(network.links.shape) > MAX_DYADS:
        raise ColsbmError(
            f"Network {network.name!r} has too many dyads to hide a share of them. "
            "Set prediction.experiments to [missing_links]."
        )
    dyads = _observed_dyads(network, rng)
    hidden = rng.choice(dyads, min(round(fraction * len(dyads)), len(dyads) - 1), replace=False)
    unobserved = network.unobserved + _indicator(network, hidden)
    degraded = replace(network, links=_without(network, hidden), unobserved=unobserved)
    is_link = np.isin(hidden, _cells(network, network.links))
    return Degraded(degraded, hidden[is_link], hidden[~is_link])


EXPERIMENTS = {"missing_links": remove_links, "missing_dyads": hide_dyads}


def run_replicate(
    networks: Collection,
    name: str,
    experiment: str,
    fraction: float,
    replicate: int,
    models: Sequence[str],
    *,
    seed: int,
    **settings: Any,
) -> list[Row]:
    """One row a model. Every model sees the same degraded data, and nothing else."""
    rng = random_stream(seed, name, experiment, fraction, replicate)
    degraded, positives, negatives = EXPERIMENTS[experiment](networks[name], fraction, rng)
    seen = Collection([degraded if each.name == name else each for each in networks.networks])
    fit_seed, rows = int(rng.integers(2**31)), []
    for model in models:
        result = fit(seen[[name]] if model == SEPARATE else seen, model, seed=fit_seed, **settings)
        own, width = fit_of(result, name), degraded.links.shape[1]
        # Rounding lets nodes with the same links tie.
        high, low = (
            (own.prediction(name).at(*np.divmod(cells, width)) / own.law.family.scale).round(10)
            for cells in (positives, negatives)
        )
        identity = {"network": name, "experiment": experiment, "fraction": fraction}
        blocks = sum(own.shape)
        rows.append(
            identity
            | {
                "replicate": replicate,
                "model": model,
                "n_blocks": blocks,
                "auc": roc_auc(high, low),
            }
        )
    return rows


def _cells(network: Network, matrix: sparse.csr_array) -> Array:
    rows, columns = matrix.nonzero()
    return _once_each(network, rows.astype(int) * matrix.shape[1] + columns)


def _once_each(network: Network, cells: Array) -> Array:
    rows, columns = np.divmod(cells, network.links.shape[1])
    if network.kind == "bipartite":
        return cells
    return cells[rows != columns if network.kind == "directed" else rows < columns]


def _observed_dyads(network: Network, rng: np.random.Generator) -> Array:
    count = int(np.prod(network.links.shape))
    cells = np.arange(count) if count <= MAX_DYADS else rng.integers(count, size=MAX_DYADS)
    return np.setdiff1d(_once_each(network, cells), _cells(network, network.unobserved))


def _indicator(network: Network, cells: Array) -> sparse.csr_array:
    shape = network.links.shape
    matrix = sparse.csr_array((np.ones(len(cells)), np.divmod(cells, shape[1])), shape)
    return matrix + matrix.T if network.kind == "undirected" else matrix


def _without(network: Network, cells: Array) -> sparse.csr_array:
    return network.links - network.links * _indicator(network, cells)
