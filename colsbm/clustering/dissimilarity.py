"""The paper's dissimilarity between networks, and ways to cut a collection in two."""

import numpy as np
from scipy.cluster.hierarchy import linkage, to_tree

from colsbm.arrays import Array
from colsbm.model.blocks import pairs_met
from colsbm.results.fit import Fit
from colsbm.results.memberships import COLUMNS, ROWS, blocks_of

# Below this many expected dyads, a network has no estimate of its own for a pair of blocks.
MIN_DYADS = 1e-3


def dissimilarity(fit: Fit) -> Array:
    """Squared differences of each network's own connectivity, weighted by block sizes, M x M."""
    links, dyads, sizes = fit._statistics
    rows, columns = blocks_of(fit._shape, ROWS), blocks_of(fit._shape, COLUMNS)
    known = pairs_met(fit._estimate.parameters.support) & (dyads > MIN_DYADS)
    own = known * links / np.maximum(dyads, MIN_DYADS) / fit.density[:, None, None]
    own, shares = own[:, rows, columns], sizes / fit._block_model.side_nodes

    def distances_from(network: int) -> Array:
        weight = np.maximum(shares, shares[network])
        squares = (own - own[network]) ** 2
        return np.einsum("mq,mqr,mr->m", weight[:, rows], squares, weight[:, columns])

    return np.array([distances_from(network) for network in range(len(own))])


def cuts(fit: Fit) -> list[Array]:
    """Two cuts by the dissimilarity, and one by links per node.

    Networks with many links fill more blocks than the others, and all pay for those blocks. The
    dissimilarity can hide that, once a good fit has found blocks that both kinds use.
    """
    distances = dissimilarity(fit)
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
