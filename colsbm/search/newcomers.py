"""Networks scored one by one against a fit: new ones, or those that it already holds."""

import numpy as np
from scipy.special import entr

from colsbm.arrays import Array
from colsbm.inference.assignment import Assignment
from colsbm.inference.candidates import Candidates
from colsbm.inference.objectives import OneByOne
from colsbm.model.blocks import BlockModel
from colsbm.model.criterion import Statistics
from colsbm.search import tuning
from colsbm.search.problem import Problem
from colsbm.search.sweep import restart_each

ROUNDS = 2


def settle(
    problem: Problem, fitted: Statistics, hosts: Assignment, *, instead: bool = False
) -> tuple[Assignment, Array]:
    """The blocks of the problem's networks in the hosts' structure, and what each one adds.

    With `instead`, each network takes the place of the host at its position.
    """
    engine = problem.engine()
    layout, model = engine.layout, engine.model(hosts.shape)
    rows = layout.order if instead else slice(None)
    own = Statistics(*(part[rows] for part in fitted))
    objective = OneByOne.beside(
        model, own, hosts.support[rows], hosts.density[rows], inside=instead
    )
    density = np.ones(layout.n_networks)
    if model.variant.free_density:
        density = objective.typical_density(layout.connectance)
    shares = (fitted.sizes.sum(0) + 1).astype(layout.dtype)
    memberships = (shares[:, None] * layout.on_side[model.sides])[:, None]
    best = Candidates.starting(hosts.shape, memberships, np.array(True), density)
    for _ in range(ROUNDS):
        options = restart_each(engine, best, objective)
        best = options.best_by_network(layout)
    best = engine.run(best, tuning.FINAL // 4, objective)
    return Assignment.of(layout, best), best.scores[0, np.argsort(layout.order)]


def shares_of_members(
    model: BlockModel, fitted: Statistics, members: Assignment, latent: Array
) -> Array:
    """What each network adds to the fit of the others, on the scale of `settle`."""
    objective = OneByOne.beside(model, fitted, members.support, members.density, inside=True)
    entropy = np.array([[entr(each).sum() for each in members.memberships]]) + latent
    support, batch = members.support[None], Statistics(*(part[None] for part in fitted))
    bound = objective.maximise(batch, entropy, support, members.density[None]).bound
    return (bound - objective.penalty(support))[0]
