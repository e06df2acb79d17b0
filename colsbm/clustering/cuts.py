"""Ways to cut a collection in two."""

import numpy as np
from scipy.cluster.hierarchy import linkage, to_tree

from colsbm.arrays import Array
from colsbm.results.fit import Fit


def cuts(fit: Fit) -> list[Array]:
    """Two cuts by the dissimilarity, and one by links per node.

    Networks with many links fill more blocks than the others, and all pay for those blocks. The
    dissimilarity can hide that, once a good fit has found blocks that both kinds use.
    """
    distances = fit.distances
    degree = np.array([each.total_weight / each.n_nodes for each in fit.networks.networks])
    return [
        two_medoids(distances),
        ward_cut(distances),
        two_medoids((degree[:, None] - degree) ** 2),
    ]


def two_medoids(distances: Array) -> Array:
    """Whether each item is nearer the second of the two best medoids. The search is exhaustive."""
    cost = np.array([np.minimum(row, distances).sum(1) for row in distances])
    np.fill_diagonal(cost, np.inf)
    first, second = np.unravel_index(cost.argmin(), cost.shape)
    in_second = distances[second] < distances[first]
    in_second[[first, second]] = False, True
    return in_second


def ward_cut(distances: Array) -> Array:
    """The top split of Ward's clustering. Unlike 2-medoids, it can cut off a small, distant set."""
    tree = to_tree(linkage(np.sqrt(distances[np.triu_indices(len(distances), 1)]), "ward"))
    return np.isin(np.arange(len(distances)), tree.right.pre_order())
