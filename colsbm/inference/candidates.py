"""A batch of candidate fits with the same block counts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from colsbm.arrays import Array, Shape
from colsbm.inference.layout import Layout
from colsbm.model.blocks import block_sides

SOFTENING = 1e-3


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

    def leaders(self, count: int) -> Candidates:
        """The best `count` joint fits, best first."""
        return self[np.argsort(-self.scores[:, 0], kind="stable")[:count]]

    def softened(self, layout: Layout) -> Candidates:
        """Give every allowed block a little weight. A rate of exactly zero would never let go."""
        allowed = layout.spread((SOFTENING * self.support.transpose(2, 0, 1)).astype(layout.dtype))
        allowed *= layout.on_side[block_sides(self.shape)][:, None]
        allowed += self.memberships
        return replace(self, memberships=allowed)

    def by_network(self, layout: Layout, chosen: Array) -> Candidates:
        """New candidates in which network m comes from candidate `chosen[k, m]`."""
        networks = np.arange(layout.n_networks)
        slots = layout.spread(chosen) * layout.n_slots + np.arange(layout.n_slots)
        return Candidates(
            self.shape,
            self.memberships.reshape(len(self.memberships), -1).take(slots, axis=1),
            self.support[chosen, networks],
            self.density[chosen, networks],
            self.scores[chosen, networks],
            np.zeros(len(chosen), bool),
        )

    def best_by_network(self, layout: Layout) -> Candidates:
        return self.by_network(layout, self.scores.argmax(0)[None])
