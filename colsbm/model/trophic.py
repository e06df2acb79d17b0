"""The fixed order of blocks: by trophic level if directed, else by degree."""

import numpy as np

from colsbm.arrays import Array
from colsbm.model.blocks import BlockModel
from colsbm.model.criterion import Statistics


def trophic_levels(links: Array, sizes: Array) -> Array:
    """One plus the mean level of a block's prey, from pooled links (Q x Q) and sizes (Q).

    A block with less than one prey per species is basal for the remainder, so that one stray
    link does not lift a block of producers by a whole level.
    """
    diet = links / (np.maximum(links.sum(0), sizes) + 1e-9)
    # The leak keeps the levels finite in a web with no basal block.
    return np.linalg.solve(np.eye(len(sizes)) - 0.999 * diet.T, np.ones(len(sizes)))


def block_order(model: BlockModel, statistics: Statistics) -> Array:
    """Basal blocks first, or the best connected first. Ties go to the block with most links."""
    links, sizes = statistics.links.sum(0), statistics.sizes.sum(0)
    degree = links.sum(1) / (sizes + 1e-9)
    levels = trophic_levels(links, sizes) if model.kind == "directed" else np.ones(len(sizes))
    return np.lexsort((-degree, levels.round(2), model.sides))
