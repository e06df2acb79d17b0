"""Nodes whose memberships are not their own, because species have one role each.

Arrays are (rows, K, N). `share` is each node's part in the prior and entropy of its membership.
"""

from typing import Protocol

import numpy as np
from numpy.typing import DTypeLike
from scipy import sparse

from colsbm.arrays import Array


class Ties(Protocol):
    share: Array

    def nearest(self, memberships: Array) -> Array:
        """Memberships like these that keep the ties."""

    def pool(self, logits: Array) -> Array:
        """The logits of each node's membership, from what each node adds to them."""

    def agree(self, logits: Array) -> Array:
        """Logits that keep the ties, after each node has had its own noise."""


class SharedBySpecies:
    def __init__(self, species: Array, dtype: DTypeLike) -> None:
        _, first, self._species, times = np.unique(
            species, return_index=True, return_inverse=True, return_counts=True
        )
        self._leaders, self.share = first[self._species], (1 / times[self._species]).astype(dtype)
        cells = self._species, np.arange(len(species))
        self._members = sparse.csr_array((np.ones(len(species), dtype), cells))

    def nearest(self, memberships: Array) -> Array:
        return self.pool(memberships) * self.share

    def pool(self, logits: Array) -> Array:
        sums = (self._members @ logits.reshape(-1, logits.shape[-1]).T).T
        return sums.take(self._species, axis=1).reshape(logits.shape)

    def agree(self, logits: Array) -> Array:
        return logits.take(self._leaders, axis=-1)


class Pinned:
    """Species that other networks have placed already. The memberships of the rest are zero."""

    def __init__(self, memberships: Array) -> None:
        self._memberships, self._is_pinned = memberships, memberships[:, 0].any(0)
        self.share = (~self._is_pinned).astype(memberships.dtype)

    def nearest(self, memberships: Array) -> Array:
        return np.where(self._is_pinned, self._memberships, memberships)

    def pool(self, logits: Array) -> Array:
        return np.where(self._is_pinned, np.log(self._memberships + 1e-30), logits)

    agree = pool
