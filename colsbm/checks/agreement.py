"""How well independent searches agree with a result, and with each other."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import linear_sum_assignment

from colsbm.arrays import Array
from colsbm.checks.trials import Outcome, node_labels
from colsbm.lazy import pd
from colsbm.model.scores import adjusted_rand_index
from colsbm.results.check import groups_of
from colsbm.results.fit import Fit
from colsbm.results.partition import Partition
from colsbm.results.separate import SeparateFits

Shown = Fit | SeparateFits | Partition


def search_blocks(shown: Shown, searches: Sequence[Outcome]) -> Array:
    """Each search's block for each node, in the order of the result's table of blocks."""
    networks = shown.networks
    sizes = [each.n_nodes for each in networks.networks]
    nodes = np.split(np.arange(sum(sizes)), np.cumsum(sizes)[:-1])
    order = np.concatenate([nodes[networks.position(name)] for name in _names(shown)])
    return np.array([each["labels"][order] for each in searches])


def stability_of(shown: Shown, searches: Sequence[Outcome]) -> Array:
    reference = node_labels(groups_of(shown), _names(shown))
    return np.mean([keeps_block(reference, each) for each in search_blocks(shown, searches)], 0)


def agreement_of(shown: Shown, searches: Sequence[Outcome]) -> dict[str, Any]:
    networks = shown.networks
    network = np.arange(len(networks)).repeat([each.n_nodes for each in networks.networks])
    within, across = mean_agreement([each["labels"] for each in searches], network)
    scores = [sum(fit.bicl for fit in each["fits"]) for each in searches]
    counts = [[shape if shape[1:] else shape[0] for shape in each["shapes"]] for each in searches]
    agreement = {
        "ari_within": within,
        "ari_across": None if isinstance(shown, SeparateFits) else across,
        "n_blocks": [each[0] for each in counts] if isinstance(shown, Fit) else counts,
        "bicl": scores,
        "bicl_spread": float(np.ptp([*scores, sum(fit.bicl for fit in groups_of(shown))])),
    }
    if isinstance(shown, Partition):
        together = np.zeros((len(networks),) * 2)
        for fit in (fit for each in searches for fit in each["fits"]):
            rows = list(map(networks.position, fit.networks))
            together[np.ix_(rows, rows)] += 1
        agreement["together"] = pd.DataFrame(
            together / len(searches), networks.names, networks.names
        )
    return agreement


def _names(shown: Shown) -> list[str]:
    return [name for group in groups_of(shown) for name in group.networks]


def keeps_block(reference: Array, other: Array) -> Array:
    """For each node: whether it is in the block matched to its own, one to one, by overlap."""
    overlap = sparse.coo_array((np.ones(len(reference)), (reference, other))).toarray()
    matched = np.full(len(overlap), -1)
    rows, columns = linear_sum_assignment(overlap, maximize=True)
    matched[rows] = columns
    return matched[reference] == other


def mean_agreement(runs: Sequence[Array], network: Array) -> tuple[float, float | None]:
    """The mean ARI of two runs within a network, and on pairs of nodes from different networks."""
    borders = np.flatnonzero(np.diff(network)) + 1
    pairs = list(combinations(runs, 2))
    within = [
        list(map(adjusted_rand_index, np.split(a, borders), np.split(b, borders))) for a, b in pairs
    ]
    across = float(np.mean([_across(a, b, network) for a, b in pairs])) if len(borders) else None
    return float(np.mean(within)), across


def _across(first: Array, second: Array, network: Array) -> float:
    def pairs(labels: Array) -> float:
        """Pairs of nodes that have one label, and different networks."""
        anywhere, at_home = (
            np.unique(each, return_counts=True)[1].astype(float)
            for each in (labels, labels * (network.max() + 1) + network)
        )
        return float(anywhere @ anywhere - at_home @ at_home) / 2

    in_first, in_second, in_both = (
        pairs(first),
        pairs(second),
        pairs(first * (second.max() + 1) + second),
    )
    if in_first == in_second == in_both:
        return 1.0
    by_chance = in_first * in_second / pairs(np.zeros_like(first))
    return (in_both - by_chance) / ((in_first + in_second) / 2 - by_chance)
