"""From networks to the best fit found: the search, then a polish in double precision."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain

import numpy as np

from colsbm.arrays import Array, Shape
from colsbm.inference.assignment import Assignment
from colsbm.inference.candidates import Candidates
from colsbm.inference.em import run_em
from colsbm.inference.engine import Engine
from colsbm.inference.layout import Layout
from colsbm.inference.limits import BlockLimits
from colsbm.inference.mean_field import statistics_of_one
from colsbm.inference.objectives import Joint
from colsbm.inference.problem import Problem
from colsbm.inference.search import Report, Search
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
from colsbm.parallel.processes import ALONE, Processes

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


def estimate(
    problem: Problem,
    limits: BlockLimits,
    starts: Sequence[Assignment] = (),
    from_scratch: bool = True,
    *,
    processes: Processes = ALONE,
    report: Report = lambda message: None,
) -> Estimate:
    def restart(seed: int) -> list[Candidates]:
        anew = replace(problem, seed=seed)
        return processes.call(_explore, anew, limits, processes=processes, report=report)

    engine = problem.engine(processes)
    exact_layout = processes.map_later(partial(Layout.of, dtype=np.float64), [problem.networks])
    search = Search(engine, limits, report)
    search.begin([start.start(engine) for start in starts], from_scratch=from_scratch)
    search.conclude(chain.from_iterable(processes.map(restart, search.restart_seeds())))
    constant = sum(map(problem.emission.constant, problem.networks))
    shapes = sorted(filter(limits.allow, search.archive.entries))
    path = {shape: search.archive.score(shape) + constant for shape in shapes}
    best = search.archive.best(search.best_shape)
    return _polish(engine, exact_layout()[0], problem.networks, best, path)


def _explore(
    problem: Problem,
    limits: BlockLimits,
    *,
    processes: Processes = ALONE,
    report: Report = lambda message: None,
) -> list[Candidates]:
    return Search(problem.engine(processes), limits, report).explore()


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
