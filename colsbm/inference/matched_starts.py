"""Fit each network by itself from spectral clusters, then match blocks across networks.

Such starts owe nothing to the search. So on large data, cores that would wait make them ahead.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

import numpy as np

from colsbm.arrays import Shape
from colsbm.inference.candidates import Candidates
from colsbm.inference.engine import Engine
from colsbm.inference.matching import match_blocks
from colsbm.inference.parts import side_by_side
from colsbm.inference.spectral import Embedding
from colsbm.inference.starts import separate_fits, spectral_starts, start_from
from colsbm.model.criterion import Statistics


class MatchedStarts:
    def __init__(self, engine: Engine, embedding: Embedding) -> None:
        self._engine, self._embedding = engine, embedding
        self._planned: dict[Shape, Callable[[], Candidates]] = {}

    def expect(self, shapes: Iterable[Shape]) -> None:
        """These shapes will be taken, probably in this order."""
        if self._engine.parts:
            for shape in filter(self.suit, shapes):
                self._planned[shape] = self._planned.get(shape) or self._plan(shape)

    def suit(self, shape: Shape) -> bool:
        """A network too small to fill the blocks by itself makes a poor separate fit."""
        return bool(2 * max(shape) ** 2 <= np.median(self._engine.layout.node_counts))

    def take(self, shape: Shape) -> Candidates:
        return (self._planned.pop(shape, None) or self._plan(shape))()

    def _plan(self, shape: Shape) -> Callable[[], Candidates]:
        engine, points = self._engine, self._embedding.for_shape(shape)[: sum(shape)]
        if engine.layout.n_networks == 1:
            return partial(spectral_starts, engine, shape, points)
        parts = engine.by_part_later(separate_fits, shape, points)
        return lambda: _matched(engine, shape, parts())


def _matched(
    engine: Engine, shape: Shape, parts: Sequence[tuple[Candidates, Statistics]]
) -> Candidates:
    layout, model = engine.layout, engine.model(shape)
    fits, by_part = zip(*parts, strict=True)
    statistics = Statistics(*map(np.concatenate, zip(*by_part, strict=True)))
    references = engine.rng.permutation(layout.n_networks)[: engine.breadth(shape, 4)]
    orders = np.array([match_blocks(model, statistics, index) for index in references])
    matched = layout.combine(np.eye(model.n_blocks)[orders], side_by_side(fits).memberships)
    return start_from(engine, shape, matched)
