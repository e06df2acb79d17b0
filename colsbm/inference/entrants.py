"""Candidates in a race. They stay in their batches, since joining large ones holds up all cores."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from colsbm.arrays import Shape
from colsbm.inference.candidates import Candidates


@dataclass(frozen=True)
class Entrants:
    """Each of the `places` is a batch, and an index in it."""

    places: Sequence[tuple[Candidates, int]]

    @classmethod
    def of(cls, batches: Sequence[Candidates]) -> Entrants:
        return cls([(batch, index) for batch in batches for index in range(len(batch))])

    def __len__(self) -> int:
        return len(self.places)

    def __getitem__(self, chosen: slice) -> Candidates:
        runs = groupby(self.places[chosen], key=lambda place: place[0])
        return Candidates.join([_taken(batch, [index for _, index in run]) for batch, run in runs])

    @property
    def shape(self) -> Shape:
        return self.places[0][0].shape

    @property
    def have_converged(self) -> bool:
        return all(batch.converged[index] for batch, index in self.places)

    def best(self, count: int) -> Entrants:
        ranked = sorted(self.places, key=lambda place: -place[0].scores[place[1], 0])
        return Entrants(ranked[:count])


def _taken(batch: Candidates, indices: list[int]) -> Candidates:
    return batch if indices == list(range(len(batch))) else batch[indices]
