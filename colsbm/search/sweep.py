"""The sweep over networks: restart each network by itself while the others hold the blocks.

Splits and merges change every network at once, and leave single networks in the wrong blocks.
All networks are restarted in one batch, since each is scored against the fixed rest.
"""

import numpy as np

from colsbm.arrays import Array
from colsbm.inference.candidates import Candidates
from colsbm.inference.fields import statistics_of_one
from colsbm.inference.objectives import OneByOne
from colsbm.search import tuning
from colsbm.search.annealing import redraws
from colsbm.search.engine import Engine
from colsbm.search.relabelling import relabellings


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
    moved = options.by_network(layout, is_moving.astype(int))
    return Candidates.starting(fit.shape, moved.memberships, _populated(moved), moved.density)


def restart_each(engine: Engine, fit: Candidates, objective: OneByOne) -> Candidates:
    """Two candidates, scored network by network: `fit`, and each network's best restart."""
    layout = engine.layout
    restarts = [relabellings(engine, fit, objective), redraws(engine, fit, objective)]
    heat = engine.run(Candidates.join(restarts), tuning.SWEEP_HEAT, objective)
    leaders = np.argsort(-heat.scores, axis=0, kind="stable")[: max(2, len(heat) // 4)]
    final = engine.run(heat.by_network(layout, leaders), tuning.SWEEP_HEAT, objective)
    best = final.best_by_network(layout)
    return Candidates.join([engine.run(fit, 0, objective), best])


def _populated(candidates: Candidates) -> Array:
    """The support, with any block that every network has left given to the last one."""
    support = candidates.support.copy()
    support[:, -1] |= ~support.any(1)
    return support
