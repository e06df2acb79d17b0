"""Starting points that owe nothing to an earlier fit of the collection."""

import numpy as np

from colsbm.arrays import Array, Shape
from colsbm.inference.candidates import Candidates
from colsbm.inference.fields import statistics_of_one
from colsbm.inference.objectives import OneByOne
from colsbm.search import tuning
from colsbm.search.engine import Engine
from colsbm.search.matching import match_blocks
from colsbm.search.spectral import cluster


def single_block(engine: Engine) -> Candidates:
    on_side = engine.layout.on_side
    return _start_from(engine, (1,) * len(on_side), on_side[:, None])


def can_fill(engine: Engine, shape: Shape) -> bool:
    """A network too small to fill the blocks by itself makes a poor separate fit."""
    return bool(2 * max(shape) ** 2 <= np.median(engine.layout.node_counts))


def matched_starts(engine: Engine, shape: Shape, embedding: Array) -> Candidates:
    """Fit each network by itself from spectral clusters, then match blocks across networks."""
    layout, model = engine.layout, engine.model(shape)
    starts = _spectral_starts(engine, shape, embedding[: model.n_blocks])
    if layout.n_networks == 1:
        return starts
    alone = engine.untied()
    fits = alone.run(starts, tuning.SEPARATE_FIT, OneByOne.separate(model)).best_by_network(layout)
    statistics = statistics_of_one(alone.layout, model, fits)
    references = engine.rng.permutation(layout.n_networks)[
        : engine.breadth(shape, tuning.MATCHED_STARTS)
    ]
    orders = np.array([match_blocks(model, statistics, index) for index in references])
    matched = layout.combine(np.eye(model.n_blocks)[orders], fits.memberships)
    if layout.ties:
        # Blocks with like links match either way round, so a species follows the reference.
        is_reference = layout.spread(np.arange(layout.n_networks)) == references[:, None]
        matched = layout.ties.pool(matched * np.where(is_reference, 1, 1e-3))
        matched /= matched.sum(0) + 1e-30
    return _start_from(engine, shape, matched)


def _spectral_starts(engine: Engine, shape: Shape, embedding: Array) -> Candidates:
    layout, model, count = (
        engine.layout,
        engine.model(shape),
        engine.breadth(shape, tuning.MATCHED_STARTS),
    )
    noise = engine.rng.standard_exponential((model.n_blocks, count, layout.n_slots), np.float32)
    batches = engine.batches(count, model.n_blocks)
    clusters = [cluster(layout, model, embedding, noise[:, batch]) for batch in batches]
    return _start_from(engine, shape, np.hstack(clusters))


def _start_from(engine: Engine, shape: Shape, memberships: Array) -> Candidates:
    """Every network has every block, and a free density starts from its connectance."""
    connectance = engine.layout.connectance
    density = (connectance / connectance.max()) ** engine.variant.free_density
    return engine.starts(shape, memberships, np.array(True), density)
