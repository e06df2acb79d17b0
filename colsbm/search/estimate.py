"""From networks to the best fit found: the search, then a polish in double precision."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from colsbm.arrays import Array, Shape
from colsbm.inference.assignment import Assignment
from colsbm.inference.candidates import Candidates
from colsbm.inference.em import run_em
from colsbm.inference.layout import Layout
from colsbm.inference.mean_field import statistics_of_one
from colsbm.inference.objectives import Joint
from colsbm.model.criterion import (
    Criterion,
    Parameters,
    best_parameters,
    block_model,
    evaluate,
    statistics_of,
)
from colsbm.model.emissions import Emission
from colsbm.model.trophic import block_order
from colsbm.model.variants import Variant
from colsbm.networks import Network
from colsbm.search.engine import Engine
from colsbm.search.problem import Problem
from colsbm.search.search import Report, Search

POLISH_ITERATIONS = 500


@dataclass(frozen=True)
class Estimate:
    """A finished fit, its blocks in their fixed order. `path` is the best BIC-L by shape."""

    shape: Shape
    memberships: Sequence[Array]
    parameters: Parameters
    criterion: Criterion
    path: dict[Shape, float]
    converged: bool

    @property
    def assignment(self) -> Assignment:
        parameters = self.parameters
        return Assignment(self.shape, self.memberships, parameters.support, parameters.density)


def silent(message: str) -> None:
    """A report that goes nowhere."""


def estimate(problem: Problem, *, report: Report = silent) -> Estimate:
    engine, limits = problem.engine(), problem.limits
    search = Search(engine, limits, lambda step: report(f"{problem.title}: {step}"))
    starts = [each.start(engine.layout, engine.model(each.shape)) for each in problem.starts]
    search.run(starts, from_scratch=problem.from_scratch)
    constant = sum(map(problem.emission.constant, problem.networks))
    shapes = sorted(filter(limits.allow, search.archive.entries))
    path = {shape: search.archive.score(shape) + constant for shape in shapes}
    best = search.archive.best(search.best_shape)
    return _polish(engine, Layout.of(problem.networks, np.float64), problem.networks, best, path)


def _polish(
    engine: Engine,
    layout: Layout,
    networks: Sequence[Network],
    best: Candidates,
    path: dict[Shape, float],
) -> Estimate:
    objective = Joint(engine.model(best.shape))
    best = run_em(layout, objective, best, POLISH_ITERATIONS, engine.tolerance / 50)
    found = Assignment.of(layout, best)

    order = block_order(objective.model, statistics_of_one(layout, objective.model, best))
    memberships = [each[:, order] for each in found.memberships]
    ordered = Assignment(found.shape, memberships, found.support[:, order], found.density)
    parameters, criterion = finish(networks, engine.variant, engine.emission, ordered)
    # Rounding in the search must not lift another block count above the chosen one.
    path = {shape: min(bicl, criterion.bicl) for shape, bicl in path.items()}
    path[best.shape] = criterion.bicl
    return Estimate(best.shape, memberships, parameters, criterion, path, bool(best.converged[0]))


def finish(
    networks: Sequence[Network], variant: Variant, emission: Emission, assignment: Assignment
) -> tuple[Parameters, Criterion]:
    """The best parameters for these memberships, and the criterion that they reach."""
    model = block_model(networks, variant, emission, assignment.shape)
    statistics = statistics_of(networks, assignment.memberships)
    parameters = best_parameters(model, statistics, assignment.support)
    return parameters, evaluate(model, networks, assignment.memberships, parameters, statistics)
