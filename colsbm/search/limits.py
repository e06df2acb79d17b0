"""The block counts that a search may visit and select."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

from colsbm.arrays import Shape


def resized(shape: Shape, side: int, change: int) -> Shape:
    return (*shape[:side], shape[side] + change, *shape[side + 1 :])


@dataclass(frozen=True)
class BlockLimits:
    """Counts from `lowest` to `highest` may be selected. A climb goes at least to `explore`."""

    lowest: Shape
    highest: Shape
    explore: Shape
    nodes: Shape

    def allow(self, shape: Shape) -> bool:
        return all(a <= b <= c for a, b, c in zip(self.lowest, shape, self.highest, strict=True))

    def ascent(self) -> Iterator[Shape]:
        """From one block to `explore`, adding to the sides in turn."""
        shape = (1,) * len(self.explore)
        while short := [side for side, goal in enumerate(self.explore) if shape[side] < goal]:
            shape = resized(shape, min(short, key=shape.__getitem__), +1)
            yield shape

    def around(self, centre: Shape, reach: int) -> set[Shape]:
        """Up to `reach` blocks more or one fewer. It may go one past a limit, to come back."""
        sides = zip(centre, self.lowest, self.highest, self.nodes, strict=True)
        spans = [
            range(max(1, low - 1, count - 1), min(nodes, high + 1, count + reach) + 1)
            for count, low, high, nodes in sides
        ]
        return {
            shape
            for shape in itertools.product(*spans)
            if sum(abs(a - b) for a, b in zip(shape, centre, strict=True)) <= reach
        }
