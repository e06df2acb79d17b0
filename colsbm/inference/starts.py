"""Starting points that owe nothing to an earlier fit of the collection."""

import numpy as np

from colsbm.arrays import Array, Shape
from colsbm.inference.candidates import Candidates
from colsbm.inference.engine import Engine
from colsbm.inference.mean_field import statistics_of_one
from colsbm.inference.moves import soften
from colsbm.inference.objectives import OneByOne
from colsbm.inference.spectral import cluster
from colsbm.inference.sweep import take_by_network
from colsbm.model.criterion import Statistics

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


def separate_fits(engine: Engine, shape: Shape, embedding: Array) -> tuple[Candidates, Statistics]:
    """Each network's best fit by itself, with blocks in no particular order."""
    layout, model = engine.layout, engine.model(shape)
    starts = spectral_starts(engine, shape, embedding)
    fits = engine.run(starts, SEPARATE_ITERATIONS, OneByOne.separate(model))
    best = take_by_network(layout, fits, fits.scores.argmax(0)[None])
    return best, statistics_of_one(layout, model, best)


def spectral_starts(engine: Engine, shape: Shape, embedding: Array) -> Candidates:
    model, count = engine.model(shape), engine.breadth(shape, 4)
    size = (model.n_blocks, count, engine.layout.n_slots)
    noise = engine.rng.standard_exponential(size, np.float32)
    jobs = ((model, embedding, noise[:, batch]) for batch in engine.batches(count, model.n_blocks))
    return start_from(engine, shape, np.hstack(engine.share(cluster, jobs)))


def start_from(engine: Engine, shape: Shape, memberships: Array) -> Candidates:
    everywhere, density = np.array(True), initial_density(engine)
    return soften(engine, Candidates.starting(shape, memberships, everywhere, density))
