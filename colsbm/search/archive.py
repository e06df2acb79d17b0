"""The best few distinct fits for each number of blocks, and the moves already tried on them."""

from dataclasses import dataclass, field
from itertools import chain

import numpy as np

from colsbm.arrays import Array, Shape
from colsbm.inference.candidates import Candidates

# Fits are the same if they put fewer than this share of the nodes in other blocks.
SAME_FIT = 0.015
# A fit further than this below the best of its shape, in tolerances, is not worth expanding.
MAX_DEFICIT = 2000


@dataclass
class Entry:
    fit: Candidates
    blocks: Array
    tried: set[Shape] = field(default_factory=set)
    """The shapes that this fit has already been moved to."""


class Archive:
    def __init__(self, is_node: Array, size: int, tolerance: float) -> None:
        self._is_node, self._size, self._tolerance = is_node > 0, size, tolerance
        self.entries: dict[Shape, list[Entry]] = {}

    def best(self, shape: Shape) -> Candidates:
        return self.entries[shape][0].fit

    def score(self, shape: Shape) -> float:
        return self.best(shape).score if shape in self.entries else -np.inf

    def add(self, fits: Candidates) -> None:
        entries = self.entries.setdefault(fits.shape, [])
        for index in range(len(fits)):
            fit = fits[[index]]
            if len(entries) == self._size and fit.score <= entries[-1].fit.score:
                continue
            entry = Entry(fit, fit.memberships[:, 0].argmax(0)[self._is_node])
            twin = next((other for other in entries if _same(entry.blocks, other.blocks)), None)
            if twin is None:
                entries.append(entry)
            elif fit.score > twin.fit.score:
                if fit.score > twin.fit.score + 50 * self._tolerance:
                    twin.tried.clear()
                twin.fit, twin.blocks = fit, entry.blocks
            entries.sort(key=lambda each: -each.fit.score)
            del entries[self._size :]

    def forget_moves(self) -> None:
        """So that a search with more candidates can try them again."""
        for entry in chain.from_iterable(self.entries.values()):
            entry.tried.clear()

    def take_untried(self, source: Shape, target: Shape) -> list[Candidates]:
        """The fits of `source` not yet moved to `target`. They now count as moved."""
        floor = self.score(source) - MAX_DEFICIT * self._tolerance
        untried = [
            entry
            for entry in self.entries.get(source, [])
            if target not in entry.tried and entry.fit.score >= floor
        ]
        for entry in untried:
            entry.tried.add(target)
        return [entry.fit for entry in untried]


def _same(first: Array, second: Array) -> bool:
    count = max(first.max(), second.max()) + 1
    overlap = np.bincount(first * count + second, minlength=count**2).reshape(count, count)
    agreeing = min(overlap.max(0).sum(), overlap.max(1).sum())
    return bool(len(first) - agreeing <= SAME_FIT * len(first))
