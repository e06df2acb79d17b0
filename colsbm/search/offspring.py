"""Children of a fit: copies changed in ways that no single node or network would find by itself.

Networks that are alike tend to be right or wrong together, so most changes take a cluster of them.
"""

from collections.abc import Sequence
from itertools import cycle, islice

import numpy as np
from scipy.optimize import linear_sum_assignment

from colsbm.arrays import Array
from colsbm.inference.candidates import Candidates
from colsbm.search import tuning
from colsbm.search.engine import Engine


class Brood:
    """Each change returns memberships (Q, N). `donors` are fits of other searches, of any shape."""

    def __init__(self, engine: Engine, parent: Candidates, donors: Sequence[Candidates]) -> None:
        self._engine, self._rng, self._donors = engine, engine.rng, donors
        self._parent, self._sides = parent.memberships[:, 0], engine.model(parent.shape).sides

    def children(self, count: int) -> tuple[Array, Array]:
        """Their memberships (Q, K, N), and the weight at which each network starts to anneal."""
        layout, rng = self._engine.layout, self._rng
        changes = [self._heated, self._cycled, self._unchanged, self._unchanged]
        if self._donors:
            changes += [self._grafted, self._crossed, self._crossed]
        weight = rng.uniform(*tuning.CHILD_WEIGHTS, (count, 1)) * layout.sparsity**0.2
        order = islice(cycle(rng.permutation(len(changes))), count)
        children = [changes[index](own) for index, own in zip(order, weight, strict=True)]
        return np.stack(children, axis=1), weight

    def _unchanged(self, weight: Array) -> Array:
        return self._parent

    def _heated(self, weight: Array) -> Array:
        """Some networks forget their blocks."""
        weight[self._cluster()] = tuning.REDRAW_WEIGHT
        return self._parent

    def _cycled(self, weight: Array) -> Array:
        """In some networks, a few blocks pass their nodes on to each other."""
        blocks = np.flatnonzero(self._sides == self._rng.choice(self._sides))
        chosen = self._rng.permutation(blocks)[: self._rng.integers(2, 5)]
        order = np.arange(len(self._parent))
        order[chosen] = np.roll(chosen, 1)
        return self._in_a_cluster(self._parent[order])

    def _crossed(self, weight: Array) -> Array:
        """Some networks take their blocks from a donor."""
        donor, sides = self._donor()
        overlap = np.where(self._sides[:, None] == sides, self._parent @ donor.T, -1e6)
        target = overlap.argmax(0)
        own, other = linear_sum_assignment(overlap, maximize=True)
        target[other] = np.where(overlap[own, other] >= 0, own, target[other])
        return self._in_a_cluster(np.eye(len(self._parent), dtype=donor.dtype)[:, target] @ donor)

    def _grafted(self, weight: Array) -> Array:
        """A small block gives way to one of a donor's that is unlike any of the parent's."""
        (donor, sides), sizes = self._donor(), self._parent.sum(1)
        overlap = self._parent @ donor.T
        likeness = (overlap / (sizes[:, None] + donor.sum(1) - overlap + 1e-6)).max(0)
        new = (likeness + self._rng.uniform(0, 0.3, len(donor))).argmin()
        shaken = sizes * self._rng.lognormal(0, 0.7, len(sizes))
        old = np.where(self._sides == sides[new], shaken, np.inf).argmin()
        child = self._parent * (1 - donor[new])
        child[self._sides == sides[new]] += child[old] * 1e-3
        child[old] = donor[new] + child[old] * 1e-6
        return child

    def _donor(self) -> tuple[Array, Array]:
        donor = self._donors[int(self._rng.integers(len(self._donors)))]
        return donor.memberships[:, 0], self._engine.model(donor.shape).sides

    def _in_a_cluster(self, changed: Array) -> Array:
        return np.where(self._engine.layout.spread(self._cluster()), changed, self._parent)

    def _cluster(self) -> Array:
        """A mask of up to half the networks: those whose blocks are most like a random one's."""
        layout = self._engine.layout
        shares = np.sqrt(layout.total(self._parent) / layout.node_counts.sum(1))
        likeness = shares[:, self._rng.integers(layout.n_networks)] @ shares
        count = int(np.exp(self._rng.uniform(0, np.log(layout.n_networks // 2 + 1))))
        return np.argsort(np.argsort(-likeness)) < count
