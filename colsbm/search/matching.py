"""Which block of one network is which block of the others: an assignment problem."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from colsbm.arrays import Array
from colsbm.model.blocks import BlockModel
from colsbm.model.criterion import Statistics

ROUNDS = 3


def match_blocks(model: BlockModel, statistics: Statistics, reference: int) -> Array:
    """For separate fits, (M, Q): which of its own blocks each network puts at each position.

    Blocks are first matched to those of the `reference` network by traits that need no labels,
    then by their likelihood under the pooled connectivity.
    """
    links, dyads, sizes = statistics
    if model.variant.free_density:
        density = (links.sum((1, 2)) + 1e-3) / (dyads.sum((1, 2)) + 1e-3)
        dyads = np.maximum(dyads * (density / density.max())[:, None, None], links)
    traits = _traits(model, Statistics(links, dyads, sizes))
    order = _assign(model, -((traits[:, None] - traits[reference, :, None]) ** 2).sum(-1))

    if model.kind == "bipartite":
        # Traits cannot tell which column block goes with which row block, so let columns follow.
        gain = _gains(model, links, dyads, order, pooled=[reference])
        order = _reordered(model, order, gain, side=1)
    for _ in range(ROUNDS):
        before = order
        # One side at a time: if both moved at once, they would pass each other.
        for side in range(len(model.shape)):
            order = _reordered(model, order, _gains(model, links, dyads, order, slice(None)), side)
        if (order == before).all():
            break
    return order


def _gains(
    model: BlockModel, links: Array, dyads: Array, order: Array, pooled: slice | list[int]
) -> Array:
    """Each block's likelihood at each position, under the `pooled` networks' connectivity."""
    cells = np.arange(len(links))[:, None, None], order[:, :, None], order[:, None, :]
    links, dyads = links[cells], dyads[cells]
    rate = model.emission.clip((links[pooled].sum(0) + 0.5) / (dyads[pooled].sum(0) + 1))
    gain = np.zeros(links.shape)
    for counts, weight in zip((links, dyads), model.emission.coefficients(rate), strict=True):
        within = np.einsum("mqq->mq", counts)
        between = counts - within[..., None] * np.eye(model.n_blocks)
        gain += weight @ between.swapaxes(1, 2) + weight.T @ between
        gain += np.diag(weight)[:, None] * within[:, None, :]
    return gain


def _reordered(model: BlockModel, order: Array, gain: Array, side: int) -> Array:
    best = np.take_along_axis(order, _assign(model, gain), axis=1)
    return np.where(model.sides == side, best, order)


def _traits(model: BlockModel, statistics: Statistics) -> Array:
    """Each block's rate of links in, out and within, and its share of the nodes, (M, Q, 4)."""
    links, dyads, sizes = statistics
    patterns = ("mqr->mq", "mqr->mr", "mqq->mq")
    rates = [np.einsum(each, links) / (np.einsum(each, dyads) + 1) for each in patterns]
    scale = np.sqrt(links.sum() / (dyads.sum() + 1))
    share = np.sqrt(sizes / model.side_nodes) * scale * np.where(model.is_free, 0.2, 1)
    return np.stack([*np.sqrt(rates), share], axis=-1)


def _assign(model: BlockModel, gain: Array) -> Array:
    gain = np.where(model.same_side, gain, -np.inf)
    # A network needs the solver only if two of its blocks prefer the same position.
    preferred = gain.argmax(1)
    order = preferred.argsort(1)
    for network in np.flatnonzero((np.diff(np.sort(preferred), axis=1) == 0).any(1)):
        order[network] = linear_sum_assignment(gain[network], maximize=True)[1]
    return order
