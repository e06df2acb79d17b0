"""All that is fitted besides the memberships, solved in double precision with those held fixed."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from colsbm.arrays import Array
from colsbm.inference.assignment import Assignment
from colsbm.inference.exposed_solver import ExposedSolver
from colsbm.inference.solution import Solution
from colsbm.model.criterion import (
    best_parameters,
    block_model,
    evaluate,
    sizes_and_entropy,
    statistics_of,
)
from colsbm.model.dispersed import Dispersed
from colsbm.model.laws import Law
from colsbm.model.variants import Variant
from colsbm.networks import Network


def solve(
    networks: Sequence[Network],
    variant: Variant,
    law: Law,
    assignment: Assignment,
    baseline: Sequence[Array] = (),
    *,
    refit_law: bool = True,
) -> Solution:
    """The best parameters for these memberships, and the criterion that they reach.

    `baseline` has the activities of the fit with one block, if the caller knows them.
    """
    model = block_model(networks, variant, law, assignment.shape)
    if law.exposure:
        if law.evenness and not baseline and max(assignment.shape) > 1:
            baseline = solve(networks, variant, law, Assignment.single_block(networks)).activities
        return ExposedSolver(networks, model, assignment, baseline).solve(refit_law=refit_law)

    family, memberships = law.family, assignment.memberships
    statistics = statistics_of(list(map(family.as_fitted, networks)), memberships)
    counted = statistics._replace(sizes=sizes_and_entropy(networks, variant, memberships)[0])
    parameters = best_parameters(model, counted, assignment.support)
    if isinstance(family, Dispersed) and refit_law:
        for _ in range(1 + 2 * variant.free_density):
            links, dyads = (model.dyad_weight * each for each in statistics[:2])
            rate = family.clip(parameters.density[:, None, None] * parameters.connectivity)
            family = family.refitted(networks, links, dyads, rate)
            model = replace(model, law=Law(family))
            parameters = best_parameters(model, counted, assignment.support)
    criterion = evaluate(model, networks, memberships, parameters, statistics)
    return Solution(model.law, parameters, criterion, statistics, np.zeros(len(networks)))
