"""The sweep over networks: restart each network by itself while the others hold the blocks.

Splits and merges change every network at once, and leave single networks in the wrong blocks.
All networks are restarted in one batch, since each is scored against the fixed rest.
"""

import numpy as np

from colsbm.arrays import Array
from colsbm.inference.annealing import refreeze
from colsbm.inference.candidates import Candidates
from colsbm.inference.engine import Engine
from colsbm.inference.layout import Layout
from colsbm.inference.mean_field import observe
from colsbm.inference.moves import soften
from colsbm.inference.objectives import OneByOne
from colsbm.inference.relabelling import relabellings
from colsbm.model.criterion import Statistics

FIRST_HEAT, SECOND_HEAT = 5, 5
POUR, DISSOLVE, SHARE, PERTURB, RESTART = range(5)


def sweep(engine: Engine, fit: Candidates) -> Candidates:
    """Starting points in which the networks that gain most from a restart have taken it."""
    layout, model = engine.layout, engine.model(fit.shape)
    statistics = Statistics(*(part[0] for part in observe(layout, model, fit.memberships)[1]))
    objective = OneByOne.beside(model, statistics, fit.support[0], fit.density[0], inside=True)
    options = restart_each(engine, fit, objective)
    gain = options.scores[1] - options.scores[0]
    n_gaining = np.count_nonzero(gain > 0)
    # Networks that all move at once can spoil each other's gain, so try fewer as well.
    counts = np.unique([n_gaining, -(-n_gaining // 4)])
    is_moving = np.argsort(np.argsort(-gain)) < counts[counts > 0, None]
    moved = take_by_network(layout, options, is_moving.astype(int))
    return Candidates.starting(fit.shape, moved.memberships, _populated(moved), moved.density)


def restart_each(engine: Engine, fit: Candidates, objective: OneByOne) -> Candidates:
    """Two candidates, scored network by network: `fit`, and each network's best restart."""
    layout = engine.layout
    restarts = [
        relabellings(engine, fit, objective),
        restarts_of(engine, fit, engine.breadth(fit.shape, 4)),
        refreeze(engine, fit, objective, engine.breadth(fit.shape, 4)),
    ]
    heat = engine.run(Candidates.join(restarts), FIRST_HEAT, objective)
    leaders = np.argsort(-heat.scores, axis=0, kind="stable")[: max(2, len(heat) // 4)]
    final = engine.run(take_by_network(layout, heat, leaders), SECOND_HEAT, objective)
    best = take_by_network(layout, final, final.scores.argmax(0)[None])
    return Candidates.join([engine.run(fit, 0, objective), best])


def take_by_network(layout: Layout, candidates: Candidates, chosen: Array) -> Candidates:
    """New candidates in which network m comes from candidate `chosen[k, m]`."""
    networks = np.arange(len(layout.networks))
    slots = layout.spread(chosen) * layout.n_slots + np.arange(layout.n_slots)
    return Candidates(
        candidates.shape,
        candidates.memberships.reshape(len(candidates.memberships), -1).take(slots, axis=1),
        candidates.support[chosen, networks],
        candidates.density[chosen, networks],
        candidates.scores[chosen, networks],
        np.zeros(len(chosen), bool),
    )


def restarts_of(engine: Engine, fit: Candidates, count: int) -> Candidates:
    """`count` restarts of every network, each of a kind drawn at random.

    One block is poured into another, dissolved into the rest, or shared with another;
    or the memberships are perturbed, or drawn afresh.
    """
    layout, model, rng = engine.layout, engine.model(fit.shape), engine.rng
    size = (count, len(layout.networks), model.n_blocks)
    kind = rng.integers(RESTART + 1, size=(*size[:2], 1))
    identity, present = np.eye(model.n_blocks), fit.support[0]

    source = (rng.random(size) * present).argmax(-1)
    others = model.same_side[source] * (1 - identity[source])
    target = ((rng.random(size) + 1e-9) * others + 1e-12 * identity[source]).argmax(-1)
    leaving, arriving = identity[source], identity[target]
    rest = others * present + 1e-9 * arriving
    rest /= rest.sum(-1, keepdims=True)

    # transfer[k, m, new, old] is the share of block `old` that goes to block `new`.
    destination = np.select(
        [kind == POUR, kind == DISSOLVE, kind == SHARE],
        [arriving, rest, (arriving + leaving) / 2],
        leaving,
    )
    transfer = identity + (destination - leaving)[..., None] * leaving[..., None, :]
    noisy = (kind == PERTURB) | (kind == RESTART)
    support = (transfer @ present[..., None])[..., 0] > 1e-6
    offered = rng.random(size) < rng.uniform(0.3, 1.2, (*size[:2], 1))
    support = np.where(kind == RESTART, offered | (leaving > 0), support) | ~model.is_free
    support |= (support @ model.same_side) == 0

    transfer *= np.where(kind == RESTART, 0, np.where(kind == PERTURB, 0.3, 1))[..., None]
    memberships = layout.combine(transfer, fit.memberships)
    noise = rng.random(memberships.shape, np.float32) ** 8
    noise *= layout.spread((noisy & support).transpose(2, 0, 1))
    memberships += noise * layout.on_side[model.sides][:, None]
    return soften(engine, Candidates.starting(fit.shape, memberships, support, fit.density))


def _populated(candidates: Candidates) -> Array:
    """The support, with any block that every network has left given to the last one."""
    support = candidates.support.copy()
    support[:, -1] |= ~support.any(1)
    return support
