"""From networks to the best fit found: the search, then a polish in double precision."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from colsbm.arrays import Array, Shape
from colsbm.inference.assignment import Assignment
from colsbm.inference.em import run_em
from colsbm.inference.exact import Solution, solve
from colsbm.inference.layout import Layout
from colsbm.inference.objectives import Joint
from colsbm.model.criterion import Criterion, Parameters, block_model, statistics_of
from colsbm.model.trophic import block_order
from colsbm.search import tuning
from colsbm.search.options import silent
from colsbm.search.problem import Problem
from colsbm.search.search import Report, Search

POLISH_ITERATIONS = 500


@dataclass(frozen=True)
class Estimate:
    """A finished fit, its blocks in their fixed order. `path` is the best BIC-L by shape."""

    shape: Shape
    memberships: Sequence[Array]
    solution: Solution
    path: dict[Shape, float]
    converged: bool
    law_gain: float = 0.0
    """What BIC-L gained when the law was refitted after the search."""

    @property
    def parameters(self) -> Parameters:
        return self.solution.parameters

    @property
    def criterion(self) -> Criterion:
        return self.solution.criterion

    @property
    def assignment(self) -> Assignment:
        parameters = self.parameters
        return Assignment(self.shape, self.memberships, parameters.support, parameters.density)


def estimate(problem: Problem, *, report: Report = silent) -> Estimate:
    def tell(step: str) -> None:
        report(f"{problem.title}: {step}")

    if not problem.emission.parameter_counts:
        return _searched(problem, tell)
    best = _searched(_calibrated(problem, tell), tell)
    # The search held the law fixed. If that was far off, the blocks may change with it.
    for _ in range(tuning.LAW_ROUNDS):
        if best.law_gain < tuning.LAW_GAIN:
            break
        again = replace(
            problem, emission=best.solution.law, starts=[best.assignment], from_scratch=False
        )
        found = _searched(replace(again, effort=problem.effort / 4), tell)
        if found.criterion.bicl <= best.criterion.bicl:
            break
        best = replace(found, path=best.path | found.path)
    return best


def _calibrated(problem: Problem, report: Report) -> Problem:
    """The problem with a law that suits it, from its start or else from rough fits."""
    networks, variant = problem.networks, problem.variant
    start = problem.starts[0] if problem.starts else Assignment.single_block(networks)
    solution = solve(networks, variant, problem.emission, start)
    for _ in range(0 if problem.starts else tuning.LAW_ROUNDS):
        engine = replace(problem, emission=solution.law, effort=problem.effort / 4).engine()
        search = Search(engine, problem.limits, report)
        search.climb(1)
        start, rough = (
            Assignment.of(engine.layout, search.archive.best(search.best_shape)),
            search.archive.score(search.best_shape),
        )
        before = rough + sum(map(solution.law.constant, networks))
        solution = solve(networks, variant, solution.law, start)
        if solution.criterion.bicl - before < 5 * tuning.LAW_GAIN:
            break
    return replace(problem, emission=solution.law, starts=[start, *problem.starts[1:]])


def _searched(problem: Problem, report: Report) -> Estimate:
    engine, limits, networks, law = (
        problem.engine(),
        problem.limits,
        problem.networks,
        problem.emission,
    )
    search = Search(engine, limits, report)
    starts = [each.start(engine.layout, engine.model(each.shape)) for each in problem.starts]
    search.run(starts, from_scratch=problem.from_scratch)

    shape, layout = search.best_shape, Layout.of(networks, np.float64, law)
    objective = Joint(engine.model(shape))
    best = run_em(
        layout, objective, search.archive.best(shape), POLISH_ITERATIONS, engine.tolerance / 50
    )
    found = _in_order(problem, Assignment.of(layout, best))
    solution = solve(networks, problem.variant, law, found)

    constant, bicl = sum(map(law.constant, networks)), solution.criterion.bicl
    # Rounding in the search must not lift another block count above the chosen one.
    path = {
        each: min(search.archive.score(each) + constant, bicl)
        for each in sorted(filter(limits.allow, search.archive.entries))
    }
    return Estimate(
        shape,
        found.memberships,
        solution,
        path | {shape: bicl},
        bool(best.converged[0]),
        bicl - best.score - constant,
    )


def _in_order(problem: Problem, found: Assignment) -> Assignment:
    model = block_model(problem.networks, problem.variant, problem.emission, found.shape)
    # Trophic levels count prey, so a unit of weight must not enter them.
    networks = [
        each.binarised() if problem.emission.name == "tweedie" else each
        for each in problem.networks
    ]
    order = block_order(model, statistics_of(networks, found.memberships))
    memberships = [np.ascontiguousarray(each[:, order]) for each in found.memberships]
    return Assignment(found.shape, memberships, found.support[:, order], found.density)
