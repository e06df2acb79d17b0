"""Runs and races batches of candidates, within a memory budget."""

import numpy as np

from colsbm.arrays import Array, Shape
from colsbm.inference.candidates import Candidates
from colsbm.inference.em import run_em
from colsbm.inference.layout import Layout
from colsbm.inference.objectives import Joint, Objective
from colsbm.model.blocks import BlockModel
from colsbm.model.emissions import Emission
from colsbm.model.variants import Variant
from colsbm.search import tuning


class Engine:
    """What every step of a search needs: the data, the model, the random stream and the budget."""

    def __init__(
        self,
        layout: Layout,
        variant: Variant,
        emission: Emission,
        rng: np.random.Generator,
        effort: float = 1.0,
    ) -> None:
        self.layout, self.variant, self.emission = layout, variant, emission
        self.rng, self.effort = rng, effort
        self._models: dict[Shape, BlockModel] = {}
        # Smaller gains are lost in the rounding of single precision, or not worth an iteration.
        self.tolerance = 0.02 + 2e-5 * layout.n_slots + 2e-6 * layout.weight
        self.real_gain = 20 * self.tolerance

    def model(self, shape: Shape) -> BlockModel:
        if shape not in self._models:
            layout, n_dyads = self.layout, self.layout.n_dyads
            self._models[shape] = BlockModel(
                layout.kind, self.variant, self.emission, shape, layout.node_counts, n_dyads
            )
        return self._models[shape]

    def breadth(self, shape: Shape, wanted: int) -> int:
        """How many candidates a move may try."""
        affordable = max(4, tuning.MOVE_MEMBERSHIPS / (sum(shape) * self.layout.n_slots))
        return 2 * max(1, round(self.effort * min(wanted, affordable) / 2))

    def batches(self, count: int, rows: int) -> list[slice]:
        """Cut `count` items of (rows, N) into batches that keep to the memory budget."""
        n_batches = -(-count * rows * self.layout.n_slots // tuning.BATCH_MEMBERSHIPS)
        n_batches = min(count, n_batches)
        edges = [count * index // n_batches for index in range(n_batches + 1)]
        return list(map(slice, edges, edges[1:]))

    def starts(
        self, shape: Shape, memberships: Array, support: Array, density: Array
    ) -> Candidates:
        return Candidates.starting(shape, memberships, support, density).softened(self.layout)

    def run(
        self,
        starts: Candidates,
        iterations: int,
        objective: Objective | None = None,
        goal: float = -np.inf,
    ) -> Candidates:
        chosen = objective or Joint(self.model(starts.shape))
        batches = self.batches(len(starts), sum(starts.shape))
        return Candidates.join(
            [
                run_em(self.layout, chosen, starts[each], iterations, self.tolerance, goal)
                for each in batches
            ]
        )

    def race(self, field: Candidates, finalists: int, goal: float = -np.inf) -> Candidates:
        """A few iterations for all, a few more for the best third, convergence for the best few.

        The further a candidate is below the score `goal`, the sooner it counts as converged.
        """
        if len(field) > 2 * finalists:
            field = self.run(field, tuning.FIRST_HEAT).leaders(max(2 * finalists, len(field) // 3))
        if len(field) > finalists and not field.converged.all():
            field = self.run(field, tuning.SECOND_HEAT, goal=goal).leaders(finalists)
        if not field.converged.all():
            field = self.run(field, tuning.FINAL, goal=goal)
        return field.leaders(finalists)
