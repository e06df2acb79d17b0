"""Candidates in a race, each built or copied only by the core that takes it.

Building and joining large ones beforehand would hold up every other core.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import groupby
from typing import NamedTuple

import numpy as np

from colsbm.arrays import Shape
from colsbm.inference.candidates import Candidates

Source = Callable[[list[int]], Candidates]
"""Gives the candidates with these numbers."""


class Entrant(NamedTuple):
    shape: Shape
    source: Source
    number: int
    score: float = -np.inf
    converged: bool = False


def unbuilt(shape: Shape, source: Source, numbers: Iterable[int]) -> list[Entrant]:
    return [Entrant(shape, source, number) for number in numbers]


def entrants_of(*batches: Candidates) -> list[Entrant]:
    entrants = []
    for batch in batches:
        source = partial(_taken, batch)
        outcomes = zip(batch.scores[:, 0], batch.converged, strict=True)
        entrants += [Entrant(batch.shape, source, k, *each) for k, each in enumerate(outcomes)]
    return entrants


def leaders(entrants: Sequence[Entrant], count: int) -> list[Entrant]:
    ranking = np.argsort([-entrant.score for entrant in entrants], kind="stable")
    return [entrants[index] for index in ranking[:count]]


def gathered(entrants: Sequence[Entrant]) -> Candidates:
    runs = groupby(entrants, key=lambda entrant: entrant.source)
    return Candidates.join([source([each.number for each in run]) for source, run in runs])


def _taken(batch: Candidates, numbers: list[int]) -> Candidates:
    return batch if numbers == list(range(len(batch))) else batch[numbers]
