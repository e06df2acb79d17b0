"""From networks to the best fit found: the search, then a polish in double precision."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from colsbm.arrays import Array, Shape
from colsbm.inference.assignment import Assignment
from colsbm.inference.em import run_em
from colsbm.inference.exact import solve
from colsbm.inference.objectives import Joint
from colsbm.inference.solution import Solution
from colsbm.model.criterion import Criterion, Parameters, block_model, statistics_of
from colsbm.model.trophic import block_order
from colsbm.search import tuning
from colsbm.search.archive import Archive
from colsbm.search.engine import Engine
from colsbm.search.options import silent
from colsbm.search.population import Outcome, Population, search_once
from colsbm.search.problem import Problem
from colsbm.search.search import Report, Search

POLISH_ITERATIONS = 500
# With exposure, each pair of blocks that a dyad may have costs memory. Unlikely ones are dropped.
LEAST_MEMBERSHIP = 1e-4


@dataclass(frozen=True)
class Estimate:
    """A finished fit, its blocks in their fixed order. `path` is the best BIC-L by shape."""

    shape: Shape
    memberships: Sequence[Array]
    solution: Solution
    path: dict[Shape, float]
    converged: bool
    n_starts: int = 1
    n_agreeing: int = 1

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

    if problem.law.is_fixed:
        return _with_fixed_law(problem, tell)
    return _LawFitter(problem, tell).run()


def _with_fixed_law(problem: Problem, report: Report) -> Estimate:
    """The search's own scores are then the criterion, but for a constant."""
    engine = problem.engine()
    archive, reached = _search(problem, engine, report)
    shapes = _ranked_shapes(problem, archive)
    found, converged = _polished(problem, engine, archive, shapes[0])
    solution = solve(problem.networks, problem.variant, problem.law, found)
    bicl, constant = (
        solution.criterion.bicl,
        sum(map(problem.law.family.constant, problem.networks)),
    )
    # Rounding in the search must not lift another block count above the chosen one.
    path = {each: min(archive.score(each) + constant, bicl) for each in sorted(shapes)}
    n_agreeing = _count_agreeing(reached, archive.score(found.shape), engine)
    path |= {found.shape: bicl}
    return Estimate(
        found.shape, found.memberships, solution, path, converged, len(reached), n_agreeing
    )


class _LawFitter:
    """A search holds the law fixed, so searches alternate with refits of the law.

    Only refitted scores are compared or reported, since a law that suits one block count
    wrongs the others.
    """

    def __init__(self, problem: Problem, report: Report) -> None:
        self._problem, self._report = problem, report
        self._fits: dict[Shape, Estimate] = {}
        self._one_block = Assignment.single_block(problem.networks)
        self._held = solve(problem.networks, problem.variant, problem.law, self._one_block)
        self._baseline = self._held.activities

    def run(self) -> Estimate:
        problem = self._problem
        if problem.limits.allow(self._one_block.shape):
            self._keep(self._one_block, self._held, True)
        if problem.starts:
            self._held = self._solved(problem.starts[0])
        else:
            self._climb_roughly()

        own = [] if problem.starts else [self._best.assignment]
        main = replace(self._holding(), starts=[*problem.starts, *own])
        engine = main.engine()
        archive, reached = _search(main, engine, self._report)
        shapes = _ranked_shapes(problem, archive)
        n_agreeing = _count_agreeing(reached, archive.score(shapes[0]), engine)
        self._follow_law(self._refit(main, engine, archive, every_shape=problem.is_deep))
        path = {shape: self._fits[shape].criterion.bicl for shape in sorted(self._fits)}
        return replace(self._best, path=path, n_starts=len(reached), n_agreeing=n_agreeing)

    @property
    def _best(self) -> Estimate:
        return max(self._fits.values(), key=lambda each: each.criterion.bicl)

    def _holding(self) -> Problem:
        return replace(self._problem, law=self._held.law, activities=self._held.activities)

    def _climb_roughly(self) -> None:
        """The law of one block is far from that of the best fit, so improve it first."""
        rough = replace(self._holding(), effort=self._problem.effort / 4)
        search = Search(rough.engine(), rough.limits, self._report)
        # With activities, blocks on one side alone gain nothing, so the climb must look past them.
        search.climb(1 + bool(rough.activities))
        self._follow_law(self._refit(rough, search.engine, search.archive) / 5)

    def _follow_law(self, gain: float) -> None:
        """Go on from the best fit under its own law, while refitting the law gains."""
        for _ in range(tuning.LAW_ROUNDS):
            if gain < tuning.LAW_GAIN:
                return
            again = replace(self._holding(), starts=[self._best.assignment], from_scratch=False)
            engine = replace(again, effort=again.effort / 16).engine()
            gain = self._refit(again, engine, _search(again, engine, self._report).archive)

    def _refit(
        self, held: Problem, engine: Engine, archive: Archive, *, every_shape: bool = False
    ) -> float:
        """Refit the law for the best shapes, and hold the best law. Returns what that gains."""
        shapes = _ranked_shapes(held, archive)
        floor = archive.score(shapes[0]) - tuning.CONTENTION
        contenders = [each for each in shapes[: tuning.CONTENDERS] if archive.score(each) > floor]
        for shape in shapes if every_shape else contenders:
            if shape == shapes[0] and max(shape) > 1:
                found, converged = _polished(held, engine, archive, shape)
            elif max(shape) > 1:
                found = _in_order(held, Assignment.of(engine.layout, archive.best(shape)))
                converged = True
            else:
                continue
            found = found.sharpened(LEAST_MEMBERSHIP) if held.law.exposure else found
            self._keep(found, self._solved(found), converged)
        before, self._held = self._held, self._best.solution
        return self._held.criterion.bicl - before.criterion.bicl

    def _solved(self, found: Assignment) -> Solution:
        problem = self._problem
        found = found.sharpened(LEAST_MEMBERSHIP) if problem.law.exposure else found
        return solve(problem.networks, problem.variant, self._held.law, found, self._baseline)

    def _keep(self, found: Assignment, solution: Solution, converged: bool) -> None:
        known = self._fits.get(found.shape)
        if known is None or solution.criterion.bicl > known.criterion.bicl:
            self._fits[found.shape] = Estimate(
                found.shape, found.memberships, solution, {}, converged
            )


def _search(problem: Problem, engine: Engine, report: Report) -> Outcome:
    layout = engine.layout
    starts = [each.start(layout, engine.model(each.shape)) for each in problem.starts]
    size = layout.n_slots + (layout.exposure.n_dyads / 3 if layout.exposure else 0)
    if problem.is_deep and problem.from_scratch and size <= tuning.POPULATION_NODES:
        return Population(engine, problem.limits, report).run(starts)
    return search_once(engine, problem.limits, report, starts, from_scratch=problem.from_scratch)


def _ranked_shapes(problem: Problem, archive: Archive) -> list[Shape]:
    return sorted(filter(problem.limits.allow, archive.entries), key=archive.score, reverse=True)


def _count_agreeing(reached: list[float], best: float, engine: Engine) -> int:
    return max(1, sum(score > best - engine.real_gain for score in reached))


def _polished(
    problem: Problem, engine: Engine, archive: Archive, shape: Shape
) -> tuple[Assignment, bool]:
    """The shape's best fit in double precision, and whether it converged."""
    layout, objective = problem.layout(np.float64), Joint(engine.model(shape))
    # An exposure is refitted afterwards, which moves the score by more than a fine polish would.
    finer = 4 if layout.exposure else 50
    best = run_em(
        layout, objective, archive.best(shape), POLISH_ITERATIONS, engine.tolerance / finer
    )
    return _in_order(problem, Assignment.of(layout, best)), bool(best.converged[0])


def _in_order(problem: Problem, found: Assignment) -> Assignment:
    model = block_model(problem.networks, problem.variant, problem.law, found.shape)
    # Trophic levels count prey, so a unit of weight must not enter them.
    networks = [
        each.binarised() if problem.law.name == "tweedie" else each for each in problem.networks
    ]
    order = block_order(model, statistics_of(networks, found.memberships))
    memberships = [np.ascontiguousarray(each[:, order]) for each in found.memberships]
    return Assignment(found.shape, memberships, found.support[:, order], found.density)
