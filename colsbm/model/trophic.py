"""The fixed order of blocks: by trophic level if directed, else by degree."""

import numpy as np

from colsbm.arrays import Array
from colsbm.model.blocks import BlockModel
from colsbm.model.criterion import Statistics


def trophic_levels(links: Array, sizes: Array) -> Array:
    """One plus the mean level of a block's prey, from links (M x Q x Q) and sizes (M x Q).

    A block with less than one prey per species is basal for the remainder, so that one stray
    link does not lift a block of producers by a whole level. A network counts by its species in
    the block and not by their links, or a few dense webs would set the level for all.
    """
    links, sizes = links.reshape(-1, *links.shape[-2:]), np.atleast_2d(sizes)
    weights = sizes / (sizes.sum(0) + 1e-9) / (np.maximum(links.sum(1), sizes) + 1e-9)
    diet = np.einsum("mqr,mr->qr", links, weights)
    # The leak keeps the levels finite in a web with no basal block.
    return np.linalg.solve(np.eye(len(diet)) - 0.999 * diet.T, np.ones(len(diet)))


def block_order(model: BlockModel, statistics: Statistics) -> Array:
    """Basal blocks first, or the best connected first. Ties go to the block with most links."""
    links, sizes = statistics.links, statistics.sizes
    degree = links.sum((0, 2)) / (sizes.sum(0) + 1e-9)
    levels = trophic_levels(links, sizes) if model.kind == "directed" else np.ones(len(degree))
    return np.lexsort((-degree, levels.round(2), model.sides))
