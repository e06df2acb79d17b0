"""Starting points that owe nothing to an earlier fit of the collection."""

import numpy as np

from colsbm.arrays import Array, Shape
from colsbm.inference.candidates import Candidates
from colsbm.inference.engine import Engine
from colsbm.inference.matching import match_blocks
from colsbm.inference.mean_field import statistics_of_one
from colsbm.inference.moves import soften
from colsbm.inference.objectives import OneByOne
from colsbm.inference.spectral import cluster
from colsbm.inference.sweep import take_by_network

SEPARATE_ITERATIONS = 6


def initial_density(engine: Engine) -> Array:
    """Each network's connectance relative to the densest, or ones if densities are not free."""
    connectance = engine.layout.connectance
    return (connectance / connectance.max()) ** engine.variant.free_density


def single_block(engine: Engine) -> Candidates:
    on_side = engine.layout.on_side
    return Candidates.starting(
        (1,) * len(on_side), on_side[:, None], np.array(True), initial_density(engine)
    )


def matched_separate_fits(engine: Engine, shape: Shape, embedding: Array) -> Candidates:
    """Fit each network by itself from spectral clusters, then match blocks across networks."""
    layout, model = engine.layout, engine.model(shape)
    count, everywhere = engine.breadth(shape, 4), np.array(True)
    noise = engine.rng.standard_exponential((model.n_blocks, count, layout.n_slots), np.float32)
    clusters = engine.share(
        cluster,
        [
            (model, embedding[: model.n_blocks], noise[:, batch])
            for batch in engine.batches(count, model.n_blocks)
        ],
    )
    density = initial_density(engine)
    starts = soften(engine, Candidates.starting(shape, np.hstack(clusters), everywhere, density))
    if layout.n_networks == 1:
        return starts
    separate = engine.run(starts, SEPARATE_ITERATIONS, OneByOne.separate(model))
    best = take_by_network(layout, separate, separate.scores.argmax(0)[None])
    statistics = statistics_of_one(layout, model, best)
    references = engine.rng.permutation(layout.n_networks)[:count]
    orders = np.array([match_blocks(model, statistics, index) for index in references])
    matched = layout.combine(np.eye(model.n_blocks)[orders], best.memberships)
    return soften(engine, Candidates.starting(shape, matched, everywhere, density))
