"""Runs and races batches of candidates, within a memory budget."""

from __future__ import annotations

from copy import copy
from dataclasses import replace

import numpy as np

from colsbm.arrays import Array, Shape
from colsbm.inference.candidates import Candidates
from colsbm.inference.em import run_em
from colsbm.inference.layout import Layout
from colsbm.inference.objectives import Joint, Objective
from colsbm.model.blocks import BlockModel
from colsbm.model.laws import Law
from colsbm.model.variants import Variant
from colsbm.search import tuning


class Engine:
    """What every step of a search needs: the data, the model, the random stream and the budget."""

    def __init__(
        self,
        layout: Layout,
        variant: Variant,
        law: Law,
        rng: np.random.Generator,
        effort: float = 1.0,
        n_species: Array | None = None,
    ) -> None:
        self.layout, self.variant, self.law = layout, variant, law
        self.rng, self.effort, self._n_species = rng, effort, n_species
        self._models: dict[Shape, BlockModel] = {}
        # Smaller gains are lost in the rounding of single precision, or not worth an iteration.
        rounding = 17 * float(np.finfo(layout.dtype).eps) * layout.weight
        self.tolerance = 0.02 + 2e-5 * layout.n_slots + rounding
        self.real_gain = 20 * self.tolerance

    def model(self, shape: Shape) -> BlockModel:
        if shape not in self._models:
            counts = self.layout.node_counts, self.layout.n_dyads, self._n_species
            self._models[shape] = BlockModel(
                self.layout.kind, self.variant, self.law, shape, *counts
            )
        return self._models[shape]

    def at_effort(self, effort: float) -> Engine:
        """The same data and random stream."""
        other = copy(self)
        other.effort = effort
        return other

    def untied(self) -> Engine:
        """The same, with each node free to have its own block."""
        if not self.layout.ties:
            return self
        return Engine(
            replace(self.layout, ties=None), self.variant, self.law, self.rng, self.effort
        )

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
