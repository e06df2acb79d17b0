"""A batch of candidate fits with the same block counts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from colsbm.arrays import Array, Shape


@dataclass(frozen=True, eq=False)
class Candidates:
    """Memberships (tau) are (Q, K, N), support (K, M, Q) and density (K, M).

    `scores` is (K, 1) for joint fits and (K, M) when networks are fitted one by one.
    """

    shape: Shape
    memberships: Array
    support: Array
    density: Array
    scores: Array
    converged: Array

    @classmethod
    def starting(
        cls, shape: Shape, memberships: Array, support: Array, density: Array
    ) -> Candidates:
        """Unscored candidates. Support and density may be given once for all of them."""
        n_blocks, count, _ = memberships.shape
        n_networks = density.shape[-1]
        return cls(
            shape,
            memberships,
            support & np.ones((count, n_networks, n_blocks), bool),
            density * np.ones((count, 1)),
            np.full((count, 1), -np.inf),
            np.zeros(count, bool),
        )

    @classmethod
    def join(cls, batches: Sequence[Candidates]) -> Candidates:
        if len(batches) == 1:
            return batches[0]
        return cls(
            batches[0].shape,
            np.concatenate([batch.memberships for batch in batches], axis=1),
            np.concatenate([batch.support for batch in batches]),
            np.concatenate([batch.density for batch in batches]),
            np.concatenate([batch.scores for batch in batches]),
            np.concatenate([batch.converged for batch in batches]),
        )

    def __len__(self) -> int:
        return len(self.support)

    def __getitem__(self, chosen: Array | slice | list[int]) -> Candidates:
        return Candidates(
            self.shape,
            self.memberships[:, chosen],
            self.support[chosen],
            self.density[chosen],
            self.scores[chosen],
            self.converged[chosen],
        )

    @cached_property
    def score(self) -> float:
        """The score of the first candidate."""
        return float(self.scores[0].sum())
