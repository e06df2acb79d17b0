"""How well independent searches agree with a result, and with each other."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from scipy import sparse
from scipy.optimize import linear_sum_assignment

from colsbm.arrays import Array
from colsbm.model.scores import adjusted_rand_index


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
