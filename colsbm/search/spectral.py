"""A spectral embedding of every network, and k-means on it, all networks at once."""

import numpy as np

from colsbm.arrays import Array, Shape
from colsbm.inference.layout import Layout
from colsbm.model.blocks import BlockModel
from colsbm.search.engine import Engine

POWER_ITERATIONS = 10
LLOYD_ITERATIONS = 6


class Embedding:
    """The leading singular directions of each degree-scaled matrix, as (dimensions, 1, N).

    Directions come strongest first, scaled by their strength. Subspace iteration finds them with
    the products that the EM uses, so nothing of size n x n is built.
    """

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._points: Array = np.empty((0, 1, 0))

    def for_shape(self, shape: Shape) -> Array:
        """At least as many dimensions as blocks."""
        if len(self._points) < sum(shape):
            self._points = _embed(self._engine, max(10, 2 * sum(shape)))
        return self._points


def _embed(engine: Engine, dimensions: int) -> Array:
    layout = engine.layout
    degree = layout.propagate(layout.is_node[None, None])[:: layout.channels_per_direction].sum(0)
    mean_degree = layout.total(degree) / layout.node_counts.sum(1)
    scale = (layout.is_node / np.sqrt(degree + layout.spread(mean_degree) + 1)).astype(layout.dtype)

    vectors = engine.rng.standard_normal((dimensions, 1, layout.n_slots), np.float32)
    for remaining in range(POWER_ITERATIONS, 0, -1):
        vectors = _there_and_back(layout, vectors, scale)
        if remaining % 2:
            strength, rotation = np.linalg.eigh(layout.tally(vectors, vectors))
            strength = np.maximum(strength, 1e-10 * strength[..., -1:]) + 1e-30
            # The last pass leaves each direction a length that grows with its singular value.
            power = 0.5 if remaining > 1 else 0.25
            whitening = (rotation / strength[..., None, :] ** power).swapaxes(-1, -2)
            vectors = layout.combine(whitening[..., ::-1, :], vectors)
    if engine.law.evenness:
        # A point's length tells of the node's activity, and only its direction of the block.
        vectors /= np.linalg.norm(vectors, axis=0) + 1e-20
    return vectors


def _there_and_back(layout: Layout, vectors: Array, scale: Array) -> Array:
    there = layout.propagate(vectors * scale)[:: layout.channels_per_direction] * scale**2
    back = (layout.follow(part, outgoing=index == 0) for index, part in enumerate(there))
    return scale * sum(back)


def cluster(layout: Layout, model: BlockModel, embedding: Array, noise: Array) -> Array:
    """K runs of k-means++ in each network, as hard memberships (Q, K, N).

    `noise` is (Q, K, N) and exponential: it draws each next centre.
    """
    points = np.concatenate([embedding, layout.is_node[None, None]])
    allowed = layout.on_side[model.sides][:, None]

    def nearness(members: Array) -> Array:
        sums = layout.tally(members, points)
        centres = sums[..., :-1] / (sums[..., -1:] + 1e-9)
        offset = -(centres**2).sum(-1, keepdims=True) - 1e9 * (sums[..., -1:] == 0)
        return layout.combine(np.concatenate([2 * centres, offset], axis=-1), points)

    length = (embedding**2).sum(0)
    members = np.zeros_like(noise)
    distance = np.broadcast_to(4 * length.max() + 1, noise.shape[1:])
    for block in range(model.n_blocks):
        draw = allowed[block] * (np.maximum(distance, 0) ** 2 + 1e-20) / (noise[block] + 1e-9)
        members[block] = draw == layout.spread(np.maximum.reduceat(draw, layout.starts, axis=-1))
        distance = np.minimum(distance, length - nearness(members[block : block + 1])[0])
    for _ in range(LLOYD_ITERATIONS):
        near = nearness(members) - 1e12 * (1 - allowed)
        members = (near == near.max(0)) * allowed
    return members
