"""Networks scored one by one against a fit: new ones, or those that it already holds."""

from collections.abc import Sequence

import numpy as np

from colsbm.arrays import Array
from colsbm.inference.assignment import Assignment
from colsbm.inference.candidates import Candidates
from colsbm.inference.objectives import OneByOne
from colsbm.inference.ties import Pinned
from colsbm.model.blocks import BlockModel
from colsbm.model.criterion import Statistics
from colsbm.search import tuning
from colsbm.search.problem import Problem
from colsbm.search.sweep import restart_each

ROUNDS = 2


def settle(
    problem: Problem,
    fitted: Statistics,
    hosts: Assignment,
    pinned: Sequence[Array] = (),
    *,
    instead: bool = False,
) -> tuple[Assignment, Array]:
    """The blocks of the problem's networks in the hosts' structure, and what each one adds.

    Nodes keep any `pinned` memberships that are not all zero.
    With `instead`, each network takes the place of the host at its position.
    """
    engine = problem.engine().untied()
    layout, model = engine.layout, engine.model(hosts.shape)
    if pinned:
        layout.ties = Pinned(layout.pack(pinned))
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
    model: BlockModel, fitted: Statistics, members: Assignment, entropy: Array
) -> Array:
    """What each network adds to the fit of the others, on the scale of `settle`."""
    objective = OneByOne.beside(model, fitted, members.support, members.density, inside=True)
    support, batch = members.support[None], Statistics(*(part[None] for part in fitted))
    bound = objective.maximise(batch, entropy[None], support, members.density[None]).bound
    return (bound - objective.penalty(support))[0]
