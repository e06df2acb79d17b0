"""Runs and races batches of candidates, within a memory budget and on several cores."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, TypeVar

import numpy as np

from colsbm.arrays import Shape
from colsbm.inference.candidates import Candidates
from colsbm.inference.em import run_em
from colsbm.inference.entrants import Entrant, entrants_of, gathered, leaders
from colsbm.inference.layout import Layout
from colsbm.inference.objectives import Joint, Objective
from colsbm.inference.parts import Part, layout_of, parts_of, within
from colsbm.model.blocks import BlockModel
from colsbm.model.emissions import Emission
from colsbm.model.variants import Variant
from colsbm.parallel.processes import ALONE, Processes

T = TypeVar("T")

# Memberships in one EM batch. With its working arrays, a batch takes about 30 bytes for each.
BATCH_MEMBERSHIPS = 250_000
# Memberships that one move may propose at effort 1, so that large data get fewer candidates.
MOVE_MEMBERSHIPS = 3_000_000
MIN_BREADTH = 4
FIRST_HEAT, SECOND_HEAT, FINAL = 4, 8, 60


class Engine:
    """What every step of a search needs: the data, the model, the random stream and the budget."""

    def __init__(
        self,
        layout: Layout,
        variant: Variant,
        emission: Emission,
        rng: np.random.Generator,
        effort: float = 1.0,
        processes: Processes = ALONE,
    ) -> None:
        self.parts = parts_of(layout)
        self.layout = processes.in_common(layout) if self.parts else layout
        self.variant, self.emission = variant, emission
        self.rng, self.effort, self._processes = rng, effort, processes
        self._models: dict[Shape, BlockModel] = {}
        # Smaller gains are lost in the rounding of single precision, or not worth an iteration.
        self.tolerance = 0.02 + 2e-5 * layout.whole.n_slots + 2e-6 * layout.whole.weight
        self.real_gain = 20 * self.tolerance

    def model(self, shape: Shape) -> BlockModel:
        if shape not in self._models:
            layout, n_dyads = self.layout, self.layout.whole.n_dyads
            self._models[shape] = BlockModel(
                layout.kind, self.variant, self.emission, shape, layout.node_counts, n_dyads
            )
        return self._models[shape]

    def breadth(self, shape: Shape, wanted: int) -> int:
        """How many candidates a move may try."""
        affordable = max(MIN_BREADTH, MOVE_MEMBERSHIPS / (sum(shape) * self.layout.whole.n_slots))
        return 2 * max(1, round(self.effort * min(wanted, affordable) / 2))

    def batches(self, count: int, rows: int) -> list[slice]:
        """Cut `count` items of (rows, N) into batches that keep to the memory budget."""
        n_batches = -(-count * rows * self.layout.n_slots // BATCH_MEMBERSHIPS)
        n_batches = min(count, n_batches if n_batches == 1 else n_batches + n_batches % 2)
        edges = [count * index // n_batches for index in range(n_batches + 1)]
        return list(map(slice, edges, edges[1:]))

    def share(self, function: Callable[..., T], jobs: Iterable[tuple[Any, ...]]) -> list[T]:
        """`function(layout, *job)` for each job, on whichever core is free."""
        return self._processes.map(partial(self._do, function), jobs)

    def by_part(self, function: Callable[..., T], *arguments: Any) -> list[T]:
        """`function(engine, *arguments)` for each part of the collection, or once for all of it."""
        return self.by_part_later(function, *arguments)()

    def by_part_later(self, function: Callable[..., T], *arguments: Any) -> Callable[[], list[T]]:
        """Call the answer for the results. Until then, only idle cores work on them."""
        if not self.parts:
            return lambda: [function(self, *arguments)]
        seeds = self.rng.integers(2**63, size=len(self.parts))
        settings = (self.variant, self.emission, self.effort)
        jobs = (
            (part, *settings, seed, function, [within(part, each) for each in arguments])
            for part, seed in zip(self.parts, seeds, strict=True)
        )
        return self._processes.map_later(partial(self._do, _in_part), jobs)

    def run(
        self, starts: Candidates, iterations: int, objective: Objective | None = None
    ) -> Candidates:
        chosen = objective or Joint(self.model(starts.shape))
        batches = self.batches(len(starts), sum(starts.shape))
        jobs = ((chosen, starts[batch], iterations, self.tolerance) for batch in batches)
        return Candidates.join(self.share(run_em, jobs))

    def race(self, field: list[Entrant], finalists: int) -> Candidates:
        """A few iterations for all, a few more for the best third, convergence for the best few."""
        if len(field) > 2 * finalists:
            field = leaders(self._heat(field, FIRST_HEAT), max(2 * finalists, len(field) // 3))
        if len(field) > finalists and not all(entrant.converged for entrant in field):
            field = leaders(self._heat(field, SECOND_HEAT), finalists)
        if not all(entrant.converged for entrant in field):
            field = self._heat(field, FINAL)
        return gathered(leaders(field, finalists))

    def _heat(self, field: list[Entrant], iterations: int) -> list[Entrant]:
        objective = Joint(self.model(field[0].shape))

        def run(batch: slice) -> Candidates:
            return self._do(run_em, (objective, gathered(field[batch]), iterations, self.tolerance))

        batches = self.batches(len(field), objective.model.n_blocks)
        return entrants_of(*self._processes.map(run, batches))

    def _do(self, function: Callable[..., T], job: tuple[Any, ...]) -> T:
        return self._processes.call(function, self.layout, *job)


def _in_part(
    layout: Layout,
    part: Part,
    variant: Variant,
    emission: Emission,
    effort: float,
    seed: int,
    function: Callable[..., T],
    arguments: list[Any],
) -> T:
    engine = Engine(layout_of(part, layout), variant, emission, np.random.default_rng(seed), effort)
    return function(engine, *arguments)
