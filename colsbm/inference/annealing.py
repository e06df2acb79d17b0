"""Stochastic EM that cools slowly, to leave optima that no single node or network can leave.

Networks of one data set are alike and settle in the same blocks, right or wrong. None of them
gains by leaving alone, so a sweep cannot move them.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from colsbm.arrays import Array
from colsbm.inference.candidates import Candidates
from colsbm.inference.engine import Engine
from colsbm.inference.mean_field import MeanField
from colsbm.inference.objectives import PRIOR_DYADS, PRIOR_LINKS, Joint, OneByOne
from colsbm.model.criterion import Statistics

# The likelihood's weight at the start: warm keeps the blocks, hot melts them.
WARM, HOT = 0.46, 0.05
# Nodes lent to every block at the start, so that empty blocks can come back. A tenth is left.
LOAN = 2.0
# Memberships that one annealing may draw at effort 1.
BUDGET = 40_000_000
# Small data can afford many chains at once.
MAX_CHAINS, CHAIN_MEMBERSHIPS = 16, 32_000

Coefficients = Callable[[Statistics], tuple[Array, Array]]


def anneal(engine: Engine, fit: Candidates) -> Candidates:
    """Warm the whole fit and cool it, the parameters following. Returns a few chains' ends."""
    layout, model = engine.layout, engine.model(fit.shape)
    size, n_networks = model.n_blocks * layout.n_slots, len(layout.networks)
    count = max(1, min(MAX_CHAINS, CHAIN_MEMBERSHIPS // size))
    steps = engine.effort * min(24 + layout.n_slots // 25, BUDGET // size)
    objective, everywhere = Joint(model), np.ones((count, n_networks, model.n_blocks), bool)
    density = fit.density.repeat(count, axis=0)

    def coefficients(statistics: Statistics) -> tuple[Array, Array]:
        nonlocal density
        links = statistics.links + PRIOR_LINKS / n_networks
        dyads = statistics.dyads + PRIOR_DYADS / n_networks
        *_, rate, density = objective.rates(links, dyads, everywhere, density)
        return model.emission.coefficients(rate)

    # The first chain is the coolest. Others, if there are any, start hotter.
    weight = WARM * _relative_sparsity(engine) ** 0.2 * np.geomspace(1, 0.35, count)[:, None]
    ends = _cool(engine, fit, weight, round(steps), coefficients, engine.rng)
    return replace(ends, density=density)


def refreeze(engine: Engine, fit: Candidates, objective: OneByOne, count: int) -> Candidates:
    """Melt each network and let it settle on the connectivity of the others, `count` times."""
    density = objective.shaken(fit.density, count, engine.rng)
    weight = (
        HOT
        * _relative_sparsity(engine) ** 0.7
        * np.exp(engine.rng.uniform(-0.7, 0.7, density.shape))
    )
    steps = min(24, 8 + engine.layout.n_slots // 100)

    def settle(job: tuple[slice, np.random.Generator]) -> Candidates:
        batch, rng = job
        fixed = objective.others_coefficients(density[batch])
        return _cool(engine, fit, weight[batch], steps, lambda _: fixed, rng)

    batches = engine.batches(count, sum(fit.shape))
    ends = engine.map(settle, zip(batches, engine.rng.spawn(len(batches)), strict=True))
    return replace(Candidates.join(ends), density=density)


def _relative_sparsity(engine: Engine) -> Array:
    """A node with many links holds on to its block, so dense networks need more heat."""
    degree = np.array([each.total_weight / each.n_nodes + 0.1 for each in engine.layout.networks])
    return np.median(degree) / degree


def _cool(
    engine: Engine,
    fit: Candidates,
    first_weight: Array,
    steps: int,
    coefficients: Coefficients,
    rng: np.random.Generator,
) -> Candidates:
    """Draw all memberships again and again, while each (K, M) weight grows to one."""
    model, count = engine.model(fit.shape), len(first_weight)
    field = MeanField(engine.layout, model, count)
    logits = np.log(fit.memberships + 1e-30).repeat(count, axis=1)
    first_weight = np.minimum(first_weight, 0.9)[..., None, None].astype(np.float32)
    for remaining in np.linspace(1, 0, max(2, steps)).tolist():
        _draw(field, logits, rng)
        statistics = field.statistics()
        per_link, per_dyad = coefficients(statistics)
        log_proportions = np.log(model.proportions(statistics.sizes + LOAN / 10 ** (1 - remaining)))
        weight = first_weight**remaining
        field.next_logits(
            weight * per_link, weight * per_dyad, log_proportions, statistics.sizes, out=logits
        )
    field.set_logits(logits)
    return Candidates.starting(fit.shape, field.memberships, np.array(True), fit.density)


def _draw(field: MeanField, logits: Array, rng: np.random.Generator) -> None:
    """Put each node in one block, drawn from its logits."""
    logits -= logits.max(0)
    cumulative = np.exp(np.maximum(logits, -30, out=logits), out=logits)
    for block in range(1, len(cumulative)):
        cumulative[block] += cumulative[block - 1]
    passed = cumulative >= cumulative[-1] * np.maximum(
        rng.random(logits.shape[1:], np.float32), 1e-7
    )
    passed[1:] ^= passed[:-1]
    np.multiply(passed, field.layout.is_node, out=field.memberships)
