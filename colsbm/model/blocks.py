"""A variant with given block counts: which pairs exist, and what the parameters cost.

A bipartite network is handled as an undirected one over its rows and its columns together. Each
block belongs to one side, rows first, and only blocks of different sides form pairs.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln

from colsbm.arrays import Array, Kind, Shape
from colsbm.model.laws import Law
from colsbm.model.variants import Variant


def block_sides(shape: Shape) -> Array:
    """The side of each block, (Q,)."""
    return np.repeat(np.arange(len(shape)), shape)


def pairs_met(support: Array) -> Array:
    """Whether each network has each pair of blocks, (..., Q) to (..., Q, Q)."""
    return support[..., :, None] & support[..., None, :]


@dataclass(eq=False)
class BlockModel:
    """The constants of one model. `node_counts` is (M, S); `n_dyads` is the paper's N_M.

    If species have one role each, `n_species` counts them on each side, and they take the place of
    nodes in the proportions. Penalties are on the scale of the bound: half the paper's `pen`.
    """

    kind: Kind
    variant: Variant
    law: Law
    shape: Shape
    node_counts: Array
    n_dyads: int
    n_species: Array | None = None

    def __post_init__(self) -> None:
        kind, variant, shape, node_counts = self.kind, self.variant, self.shape, self.node_counts
        self.emission, self.sides = self.law.working, block_sides(shape)
        self.n_blocks = len(self.sides)
        self.same_side = self.sides[:, None] == self.sides
        self.is_pair = ~self.same_side if kind == "bipartite" else self.same_side
        self.on_side = self.sides[:, None] == np.arange(len(shape))
        self.is_free = np.array(variant.free_proportions)[self.sides]
        self.has_support = any(variant.free_proportions)
        self.side_nodes = node_counts[:, self.sides].astype(float)
        # Statistics count ordered pairs, so each undirected dyad comes twice.
        self.dyad_weight = 1.0 if kind == "directed" else 0.5

        members = node_counts.sum(0) if self.n_species is None else self.n_species
        self._all_nodes = members[self.sides]
        self._is_parameter = self.is_pair if kind == "directed" else np.triu(self.is_pair)
        self._parameter_cost = 0.5 * np.log(self.n_dyads)
        self._n_densities = variant.free_density * (len(node_counts) - 1)
        self._free_sides = np.array(variant.free_proportions)
        shared = ~self._free_sides * (np.array(shape) - 1)
        self._n_shared_proportions = int(shared.sum())
        self._fixed_penalty = (
            0.5 * shared @ np.log(members)
            + (self._n_densities + sum(self.law.parameter_counts.values())) * self._parameter_cost
        )
        self._support_costs = self._costs_by_blocks_present(node_counts)

    def proportions(self, sizes: Array) -> Array:
        """The best proportions (pi) for expected block sizes (..., M, Q)."""
        own = sizes / self.side_nodes
        if all(self.variant.free_proportions):
            return own
        return np.where(self.is_free, own, sizes.sum(-2, keepdims=True) / self._all_nodes)

    def penalty(self, support: Array) -> Array:
        """All that BIC-L subtracts from the bound, for supports (..., M, Q)."""
        return (
            self._fixed_penalty
            + self.support_penalty(support).sum(-1)
            + self.pair_penalty(_met_anywhere(support))
        )

    def support_penalty(self, support: Array) -> Array:
        """Each network's cost for its own proportions and its choice of blocks, (..., M)."""
        cost, networks = np.zeros(support.shape[:-1]), np.arange(support.shape[-2])
        for blocks, costs in self._support_costs:
            cost += costs[networks, support[..., blocks].sum(-1)]
        return cost

    def pair_penalty(self, met: Array) -> Array:
        """The cost of the connectivity of the pairs marked in (..., Q, Q)."""
        return (met & self._is_parameter).sum((-2, -1)) * self._parameter_cost

    def parameter_counts(self, support: Array) -> dict[str, int]:
        """The number of free parameters of each family."""
        own = (support.astype(int) @ self.on_side - 1) @ self._free_sides
        return {
            "proportions": self._n_shared_proportions + int(own.sum()),
            "connectivity": int((_met_anywhere(support) & self._is_parameter).sum()),
            "density": self._n_densities,
        } | self.law.parameter_counts

    def _costs_by_blocks_present(self, node_counts: Array) -> list[tuple[slice, Array]]:
        """For each free side: its blocks, and a table of each network's cost with 0 to all."""
        tables = []
        for side in np.flatnonzero(self._free_sides):
            first, total = sum(self.shape[:side]), self.shape[side]
            present = np.arange(total + 1)
            choice = (
                np.log(total)
                + gammaln(total + 1)
                - gammaln(present + 1)
                - gammaln(total - present + 1)
            )
            costs = 0.5 * (present - 1) * np.log(node_counts[:, side, None]) + choice
            tables.append((slice(first, first + total), costs))
        return tables


def _met_anywhere(support: Array) -> Array:
    present = support.astype(np.float32)
    return present.swapaxes(-1, -2) @ present > 0
