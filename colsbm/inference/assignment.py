"""Nodes assigned to blocks, network by network: the form in which fits enter and leave a search."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from colsbm.arrays import Array, Shape
from colsbm.inference.candidates import Candidates
from colsbm.inference.layout import Layout
from colsbm.model.blocks import BlockModel, block_sides
from colsbm.networks import Network


@dataclass(frozen=True)
class Assignment:
    """Memberships (nodes x Q, one array a network), support (M, Q) and density (M)."""

    shape: Shape
    memberships: Sequence[Array]
    support: Array
    density: Array

    @classmethod
    def of(cls, layout: Layout, fit: Candidates) -> Assignment:
        """The first candidate, with exact zeros outside the support and each node's side."""
        allowed = layout.spread(fit.support[0].T) * layout.on_side[block_sides(fit.shape)]
        memberships = fit.memberships[:, :1].astype(float) * allowed[:, None]
        memberships /= np.maximum(memberships.sum(0), 1e-300)
        restore = np.argsort(layout.order)
        return cls(
            fit.shape, layout.unpack(memberships), fit.support[0, restore], fit.density[0, restore]
        )

    @classmethod
    def single_block(cls, networks: Sequence[Network]) -> Assignment:
        n_sides = len(networks[0].side_sizes)
        memberships = [np.eye(n_sides).repeat(each.side_sizes, axis=0) for each in networks]
        return cls(
            (1,) * n_sides,
            memberships,
            np.ones((len(networks), n_sides), bool),
            np.ones(len(networks)),
        )

    @classmethod
    def join(cls, parts: Sequence[Assignment]) -> Assignment:
        """The networks of several assignments to the same blocks."""
        return cls(
            parts[0].shape,
            [each for part in parts for each in part.memberships],
            np.concatenate([part.support for part in parts]),
            np.concatenate([part.density for part in parts]),
        )

    def reordered(self, networks: Iterable[int]) -> Assignment:
        rows = list(networks)
        memberships = [self.memberships[row] for row in rows]
        return Assignment(self.shape, memberships, self.support[rows], self.density[rows])

    def of_networks(self, networks: Iterable[int]) -> Assignment:
        """These networks only, without the blocks to which none of their nodes belongs."""
        part = self.reordered(networks)
        used = np.unique(np.concatenate([each.argmax(1) for each in part.memberships]))
        shape = tuple(np.bincount(block_sides(self.shape)[used]).tolist())
        memberships = [each[:, used] for each in part.memberships]
        return Assignment(shape, memberships, part.support[:, used], part.density)

    def sharpened(self, least: float) -> Assignment:
        """Without memberships below `least`."""
        kept = [each * (each >= least) for each in self.memberships]
        return replace(self, memberships=[each / each.sum(1, keepdims=True) for each in kept])

    def start(self, layout: Layout, model: BlockModel) -> Candidates:
        """A starting point, which may come from a fit of another variant."""
        density = (self.density / self.density.max()) ** model.variant.free_density
        support = self.support[layout.order] | ~model.is_free
        memberships = layout.pack(self.memberships)
        start = Candidates.starting(self.shape, memberships, support, density[layout.order])
        return start.softened(layout)
