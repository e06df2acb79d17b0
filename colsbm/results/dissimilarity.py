"""The paper's dissimilarity between the networks of a fit."""

import numpy as np

from colsbm.arrays import Array
from colsbm.inference.solution import Solution
from colsbm.model.blocks import BlockModel, pairs_met
from colsbm.results.memberships import COLUMNS, ROWS, blocks_of

# Below this many expected dyads, a network has no estimate of its own for a pair of blocks.
MIN_DYADS = 1e-3


def dissimilarity(model: BlockModel, solution: Solution) -> Array:
    """Squared differences of each network's own connectivity, weighted by block sizes, M x M."""
    links, dyads, sizes = solution.statistics
    rows, columns = blocks_of(model.shape, ROWS), blocks_of(model.shape, COLUMNS)
    known = pairs_met(solution.parameters.support) & (dyads > MIN_DYADS)
    own = known * links / np.maximum(dyads, MIN_DYADS) / solution.parameters.density[:, None, None]
    own, shares = own[:, rows, columns], sizes / model.side_nodes

    def distances_from(network: int) -> Array:
        weight = np.maximum(shares, shares[network])
        squares = (own - own[network]) ** 2
        return np.einsum("mq,mqr,mr->m", weight[:, rows], squares, weight[:, columns])

    return np.array([distances_from(network) for network in range(len(own))])
