"""Moves that turn one fit into starting points with a block more or a block fewer."""

import numpy as np
from scipy.special import xlogy

from colsbm.arrays import Array, Shape
from colsbm.inference.candidates import Candidates
from colsbm.inference.fields import observe, statistics_of_one
from colsbm.inference.layout import Layout
from colsbm.search import tuning
from colsbm.search.engine import Engine
from colsbm.search.limits import resized

PROFILE_DIRECTIONS = 2


def without_empty_blocks(engine: Engine, fit: Candidates) -> Candidates | None:
    """The same fit with fewer blocks, if any holds no node."""
    sides = engine.model(fit.shape).sides
    kept = fit.memberships.max((1, 2)) > 0.1
    shape = tuple(np.bincount(sides[kept], minlength=len(fit.shape)).tolist())
    if kept.all() or not min(shape):
        return None
    support = fit.support[..., kept]
    return engine.starts(shape, fit.memberships[kept], support, fit.density)


def splits(engine: Engine, parent: Candidates, side: int, embedding: Array) -> Candidates:
    """Cut each block of a side in two, along the directions in which its nodes differ most.

    The directions come from the nodes' links to each block, pooled over all networks, and from
    the spectral embedding of each network, which sees communities that degrees do not.
    """
    layout, model = engine.layout, engine.model(parent.shape)
    blocks = np.flatnonzero(model.sides == side)
    field, statistics = observe(layout, model, parent.memberships)
    profiles = np.sqrt(np.maximum(field.profiles(), 0))
    exposure = statistics.sizes[0].T * parent.density + 1
    profiles /= layout.spread(np.sqrt(exposure / exposure.mean(1, keepdims=True)))[:, None]
    profiles = profiles.reshape(-1, layout.n_slots)
    if layout.ties:
        profiles = layout.ties.nearest(profiles)

    embedding = embedding[: model.n_blocks + 2]
    by_batch = (
        _positions(layout, profiles, embedding, parent.memberships[blocks[batch], 0])
        for batch in engine.batches(len(blocks), len(profiles))
    )
    positions, spread = map(np.concatenate, zip(*by_batch, strict=True))
    shape = resized(parent.shape, side, +1)
    priority = np.hstack([spread, spread[:, :1]]) * engine.rng.uniform(0.5, 1, positions.shape[:2])
    chosen = np.argsort(-priority.ravel())[: engine.breadth(shape, tuning.SPLITS)]
    cut, direction = np.unravel_index(chosen, priority.shape)
    block, leaving = blocks[cut], positions[cut, direction] > 0
    if len(small := _outweighed_splits(engine, statistics.sizes[0][:, blocks], shape)):
        is_own = layout.spread(np.arange(layout.n_networks)) == small[:, :1]
        own = positions[small[:, 1], -1] * is_own
        # The smaller part leaves, as it is the likelier to be a block of its own.
        skew = (own**3 * parent.memberships[blocks[small[:, 1]], 0]).sum(1, keepdims=True)
        block = np.r_[block, blocks[small[:, 1]]]
        leaving = np.vstack([leaving, np.where(small[:, 2:], is_own, own * skew > 0)])
    return _cut(engine, parent, side, block, leaving)


def _cut(engine: Engine, parent: Candidates, side: int, block: Array, leaving: Array) -> Candidates:
    """In candidate k, the nodes `leaving[k]` move from `block[k]` to a new block of the side."""
    shape = resized(parent.shape, side, +1)
    candidate, new = np.arange(len(block)), sum(parent.shape[: side + 1])
    memberships = np.insert(parent.memberships, new, 0, axis=0).repeat(len(block), axis=1)
    memberships[new] = memberships[block, candidate] * leaving
    memberships[block, candidate] -= memberships[new]
    support = np.insert(parent.support, new, False, axis=2).repeat(len(block), axis=0)
    support[:, :, new] = support[candidate, :, block]
    return engine.starts(shape, memberships, support, parent.density)


def _outweighed_splits(engine: Engine, sizes: Array, shape: Shape) -> Array:
    """Rows (network, block, whole) to split alone: cutting a much larger network would drown them.

    If `whole`, all of the network's nodes leave the block, whose rates the larger one has set.
    """
    nodes = engine.layout.node_counts.sum(1)
    is_small = (tuning.OUTWEIGHED * nodes <= nodes.max())[:, None] & (sizes >= 4)
    options = np.argwhere(np.dstack([is_small, is_small & (sizes.sum(0) > 2 * sizes)]))
    return (
        engine.rng.permutation(options)[: engine.breadth(shape, tuning.SPLITS // 3)]
        if len(options)
        else options
    )


def _positions(
    layout: Layout, profiles: Array, embedding: Array, weights: Array
) -> tuple[Array, Array]:
    pooled, spread = _pooled_positions(profiles, weights)
    own = _own_positions(layout, embedding, weights, pooled[:, 0])
    return np.concatenate([pooled, own[:, None]], axis=1), spread


def _pooled_positions(profiles: Array, weights: Array) -> tuple[Array, Array]:
    """Every node's place on the leading principal axes of each block, and the scatter on them."""
    size = weights.sum(1)[:, None] + 1e-6
    centre = weights @ profiles.T / size
    scatter = (weights[:, None] * profiles) @ profiles.T
    scatter -= size[..., None] * centre[:, :, None] * centre[:, None, :]
    spread, axes = np.linalg.eigh(scatter.astype(float))
    leading = axes.swapaxes(1, 2)[:, : -PROFILE_DIRECTIONS - 1 : -1].astype(profiles.dtype)
    positions = leading @ profiles - leading @ centre[..., None]
    return positions, spread[:, : -PROFILE_DIRECTIONS - 1 : -1]


def _own_positions(layout: Layout, embedding: Array, weights: Array, guide: Array) -> Array:
    """The same within each network, in its embedding. `guide` settles each network's sign."""
    points = np.concatenate([embedding, layout.is_node[None, None]])
    moments = layout.tally(points * weights, points)
    centre = moments[..., :-1, -1:] / (moments[..., -1:, -1:] + 1e-6)
    scatter = moments[..., :-1, :-1] - centre * moments[..., -1:, :-1]
    axis = np.linalg.eigh(scatter)[1][..., None, :, -1]
    position = layout.combine(np.concatenate([axis, -axis @ centre], axis=-1), points)[0]
    return np.where(
        layout.spread(layout.total(position * guide * weights) < 0), -position, position
    )


def merges(engine: Engine, parent: Candidates, side: int) -> Candidates:
    """Join two blocks of a side, for the pairs whose union looks cheapest before any refit."""
    model, shape = engine.model(parent.shape), resized(parent.shape, side, -1)
    blocks = np.flatnonzero(model.sides == side)
    kept, absorbed = (blocks[index] for index in np.triu_indices(len(blocks), 1))
    old = np.arange(model.n_blocks)
    target = np.where(old == absorbed[:, None], kept[:, None], old - (old > absorbed[:, None]))
    joining = (np.arange(model.n_blocks - 1)[:, None] == target[:, None]).astype(float)
    support = parent.support[0] @ joining.swapaxes(1, 2) > 0

    links, dyads, sizes = statistics_of_one(engine.layout, model, parent)
    dyads = dyads * parent.density[0, :, None, None]
    links, dyads = (joining @ part.sum(0) @ joining.swapaxes(1, 2) for part in (links, dyads))
    merged = engine.model(shape)
    sizes = sizes @ joining.swapaxes(1, 2)
    scores = (
        model.dyad_weight * model.emission.best_log_likelihood(links, np.maximum(dyads, links))
        + xlogy(sizes, merged.proportions(sizes)).sum((1, 2))
        - merged.penalty(support)
    )
    # Two blocks that hardly differ share their nodes, and lose that entropy when they merge.
    overlap = np.sqrt(parent.memberships[:, 0])
    scores -= 2 * np.log(2) * (overlap @ overlap.T)[kept, absorbed]

    pairs = np.argsort(-scores)[: engine.breadth(shape, tuning.MERGES)]
    memberships = joining[pairs].astype(parent.memberships.dtype) @ parent.memberships[:, 0]
    return engine.starts(shape, memberships.swapaxes(0, 1), support[pairs], parent.density)
