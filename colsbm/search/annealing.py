"""Stochastic EM in which the likelihood slowly gains weight.

It leaves optima that no single node or network can leave.
Networks of one data set are alike and settle in the same blocks, right or wrong. None of them
gains by leaving alone, so a sweep cannot move them.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from colsbm.arrays import Array
from colsbm.inference.candidates import Candidates
from colsbm.inference.fields import field_for
from colsbm.inference.layout import Layout
from colsbm.inference.mean_field import MeanField
from colsbm.inference.objectives import PRIOR_DYADS, PRIOR_LINKS, Joint, OneByOne
from colsbm.model.blocks import BlockModel
from colsbm.search import tuning
from colsbm.search.engine import Engine
from colsbm.search.offspring import Brood

# Nodes lent to every block at the start, so that empty blocks can come back. A tenth is left.
LOAN = 2.0

Step = Callable[[MeanField], tuple[Array, Array, Array]]
"""Refreshes a field, and returns the coefficients per link and per dyad, and the block sizes."""


def anneal(engine: Engine, fit: Candidates) -> Candidates:
    """Draw all blocks again and again, the parameters following. Returns a few chains' ends."""
    layout, model = engine.layout, engine.model(fit.shape)
    size = model.n_blocks * layout.n_slots
    count = max(1, min(tuning.MAX_CHAINS, tuning.CHAIN_MEMBERSHIPS // size))
    wanted = np.sqrt(engine.effort) * max(24 + layout.n_slots // 25, layout.n_slots // 8)
    steps = round(min(wanted, engine.effort * tuning.ANNEALING_MEMBERSHIPS // size))
    # A node with many links holds on to its block, so denser networks start with less weight.
    # Later chains of a batch start with less too.
    weight = tuning.WHOLE_FIT_WEIGHT * layout.sparsity**0.2 * np.geomspace(1, 0.35, count)[:, None]
    n_batches = 2 if count == 1 and engine.effort >= 1 else 1
    offsets = [_offsets(engine.rng, count * size, steps) for _ in range(n_batches)]
    return Candidates.join([_anneal_together(layout, model, fit, weight, each) for each in offsets])


def anneal_children(engine: Engine, fit: Candidates, donors: Sequence[Candidates]) -> Candidates:
    """The same for changed copies of the fit, some of which borrow from the `donors`."""
    memberships, weight = Brood(engine, fit, donors).children(tuning.CHILDREN)
    offsets = _offsets(engine.rng, memberships.size, tuning.CHILD_STEPS)
    children = replace(fit, memberships=memberships)
    return _anneal_together(engine.layout, engine.model(fit.shape), children, weight, offsets)


def _anneal_together(
    layout: Layout, model: BlockModel, fit: Candidates, weight: Array, offsets: list[int]
) -> Candidates:
    objective, everywhere = Joint(model), np.ones((*weight.shape, model.n_blocks), bool)
    density = fit.density.repeat(len(weight), axis=0)

    def follow(field: MeanField) -> tuple[Array, Array, Array]:
        nonlocal density
        links, dyads, sizes = field.statistics(pooled=objective.is_pooled)
        links, dyads = links + PRIOR_LINKS / links.shape[1], dyads + PRIOR_DYADS / links.shape[1]
        rate, density = objective.rates(links, dyads, everywhere, density)
        return *model.emission.coefficients(rate), sizes

    ends = _run_chains(layout, model, fit, weight, offsets, follow)
    return replace(ends, density=density)


def redraws(engine: Engine, fit: Candidates, objective: OneByOne) -> Candidates:
    """Anneal each network from almost random blocks, under the connectivity of the others."""
    count = engine.breadth(fit.shape, tuning.REDRAWS)
    density = objective.shaken(fit.density, engine.layout.connectance, count, engine.rng)
    layout = engine.layout
    weight = (
        tuning.REDRAW_WEIGHT
        * layout.sparsity**0.7
        * np.exp(engine.rng.uniform(-0.7, 0.7, density.shape))
    )
    steps = min(24, 8 + layout.n_slots // 100)
    ends = []
    for batch in engine.batches(count, sum(fit.shape)):
        offsets = _offsets(engine.rng, len(weight[batch]) * fit.memberships.size, steps)
        ends.append(_anneal_each(layout, objective, fit, density[batch], weight[batch], offsets))
    return replace(Candidates.join(ends), density=density)


def _anneal_each(
    layout: Layout,
    objective: OneByOne,
    fit: Candidates,
    density: Array,
    weight: Array,
    offsets: list[int],
) -> Candidates:
    fixed = objective.others_coefficients(density)
    return _run_chains(
        layout, objective.model, fit, weight, offsets, lambda f: (*fixed, f.refresh())
    )


def _offsets(rng: np.random.Generator, memberships: int, steps: int) -> list[int]:
    """All the chance in a chain: where each step reads the table of noise."""
    return [int(each) for each in rng.integers(memberships, size=max(2, steps))]


def _run_chains(
    layout: Layout,
    model: BlockModel,
    fit: Candidates,
    first_weight: Array,
    offsets: list[int],
    step: Step,
) -> Candidates:
    """Draw all memberships again and again, while each (K, M) weight grows to one."""
    count = len(first_weight)
    field = field_for(layout, model, count)
    logits = np.log(fit.memberships + 1e-30).repeat(count // fit.memberships.shape[1], axis=1)
    first_weight = np.minimum(first_weight, 0.9).astype(np.float32)
    for remaining, offset in zip(np.linspace(1, 0, len(offsets)).tolist(), offsets, strict=True):
        _draw(field, logits, offset)
        per_link, per_dyad, sizes = step(field)
        log_proportions = np.log(model.proportions(sizes + LOAN / 10 ** (1 - remaining)))
        field.next_logits(per_link, per_dyad, log_proportions, logits, first_weight**remaining)
    field.set_logits(logits)
    return Candidates.starting(fit.shape, field.memberships, np.array(True), fit.density)


def _draw(field: MeanField, logits: Array, offset: int) -> None:
    """Put each node in one block, drawn from its logits: the highest, after Gumbel noise."""
    noise = _gumbel_noise(logits.size.bit_length())
    logits += noise[offset : offset + logits.size].reshape(logits.shape)
    if field.layout.ties:
        logits[:] = field.layout.ties.agree(logits)
    highest = logits.max(0)
    highest += field.layout.is_padding
    np.equal(logits, highest, out=field.memberships)


@cache
def _gumbel_noise(bits: int) -> Array:
    """Each draw reads this table from a random offset. Fresh noise would cost half a step."""
    waits = np.random.default_rng(0).standard_exponential(2 << bits, np.float32)
    return -np.log(waits + 1e-30)
