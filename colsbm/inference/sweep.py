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
from colsbm.inference.mean_field import statistics_of_one
from colsbm.inference.objectives import OneByOne
from colsbm.inference.parts import side_by_side
from colsbm.inference.perturbation import perturbations
from colsbm.inference.relabelling import relabellings

FIRST_HEAT, SECOND_HEAT = 5, 5


def sweep(engine: Engine, fit: Candidates) -> Candidates:
    """Starting points in which the networks that gain most from a restart have taken it."""
    layout, model = engine.layout, engine.model(fit.shape)
    statistics = statistics_of_one(layout, model, fit)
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
    return side_by_side(engine.by_part(_restart_each, fit, objective))


def _restart_each(engine: Engine, fit: Candidates, objective: OneByOne) -> Candidates:
    layout = engine.layout
    restarts = [
        relabellings(engine, fit, objective),
        perturbations(engine, fit, engine.breadth(fit.shape, 4)),
        refreeze(engine, fit, objective, engine.breadth(fit.shape, 4)),
    ]
    heat = engine.run(Candidates.join(restarts), FIRST_HEAT, objective)
    leaders = np.argsort(-heat.scores, axis=0, kind="stable")[: max(2, len(heat) // 4)]
    final = engine.run(take_by_network(layout, heat, leaders), SECOND_HEAT, objective)
    best = take_by_network(layout, final, final.scores.argmax(0)[None])
    return Candidates.join([engine.run(fit, 0, objective), best])


def take_by_network(layout: Layout, candidates: Candidates, chosen: Array) -> Candidates:
    """New candidates in which network m comes from candidate `chosen[k, m]`."""
    networks = np.arange(layout.n_networks)
    slots = layout.spread(chosen) * layout.n_slots + np.arange(layout.n_slots)
    return Candidates(
        candidates.shape,
        candidates.memberships.reshape(len(candidates.memberships), -1).take(slots, axis=1),
        candidates.support[chosen, networks],
        candidates.density[chosen, networks],
        candidates.scores[chosen, networks],
        np.zeros(len(chosen), bool),
    )


def _populated(candidates: Candidates) -> Array:
    """The support, with any block that every network has left given to the last one."""
    support = candidates.support.copy()
    support[:, -1] |= ~support.any(1)
    return support
