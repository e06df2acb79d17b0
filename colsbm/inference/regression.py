"""Given the memberships, a model with exposure is a weighted regression on the log scale.

Its unknowns stand in one vector: log connectivity, log densities, coefficients, log activities.
A dyad enters once for each pair of blocks that its two nodes might have.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from colsbm.arrays import Array
from colsbm.model.blocks import BlockModel
from colsbm.model.dyads import Dyads
from colsbm.model.emissions import Emission
from colsbm.model.estimability import is_estimable
from colsbm.networks import Network

LOG_RATES = (-60.0, 40.0)


class Point(NamedTuple):
    """The rate of each entry, the table of rates (M, Q, Q), and the activities (2, N)."""

    rate: Array
    table: Array
    activities: Array


class Regression:
    """If zeros cost just their rate and no covariate varies, they are summed without a list."""

    def __init__(
        self, networks: Sequence[Network], model: BlockModel, memberships: Sequence[Array]
    ) -> None:
        self.model, law = model, model.law
        self.sums_zeros = law.family.has_linear_zeros and not networks[0].covariates
        self.dyads = dyads = (
            Dyads.linked(networks, with_gaps=True) if self.sums_zeros else Dyads.observed(networks)
        )
        sizes = np.array([each.n_nodes for each in networks])
        self.node_network = np.arange(len(networks)).repeat(sizes)
        self.ends = dyads.ends(networks, sizes.cumsum() - sizes)
        self.memberships = np.concatenate(memberships)
        self._list_entries()

        covariates, self.offset = dyads.covariates(networks)
        self.is_estimated = is_estimable(covariates, dyads.network * model.variant.free_density)
        covariates = covariates[:, self.is_estimated]
        self.means, self.spreads = covariates.mean(0), covariates.std(0)
        self.covariates = (covariates - self.means) / self.spreads
        self._lay_out_unknowns(len(networks))

    def _list_entries(self) -> None:
        """Each entry has a dyad, a cell in the table of rates, and the weight of those blocks."""
        tau, count = sparse.csr_array(self.memberships), self.model.n_blocks
        first = tau[self.ends[0]].tocoo()
        second = tau[self.ends[1][first.row]].tocoo()
        self.dyad, self.blocks = first.row[second.row], (first.col[second.row], second.col)
        self.cell = (self.dyads.network[self.dyad] * count + self.blocks[0]) * count + second.col
        weight = first.data[second.row] * second.data
        self.links = weight * self.dyads.values[self.dyad]
        self.times = weight * self.dyads.times[self.dyad]

    def _lay_out_unknowns(self, n_networks: int) -> None:
        model, n_nodes = self.model, len(self.memberships)
        n_ends = bool(model.law.evenness) * (1 + (model.kind == "directed"))
        counts = (
            model.n_blocks**2,
            n_networks * model.variant.free_density,
            len(self.spreads),
            n_ends * n_nodes,
        )
        edges = np.cumsum([0, *counts]).tolist()
        self.connectivity, self.density, self.effects, self.activity = map(slice, edges, edges[1:])
        self.size, self.sides = edges[-1], model.sides[self.memberships.argmax(1)]
        self.priors = (np.arange(n_ends)[:, None] + self.sides).ravel()
        """Which evenness each activity has: that of its end, or of its side."""

        network, *pair = np.indices((n_networks, model.n_blocks, model.n_blocks)).reshape(3, -1)
        first, second = pair if model.kind == "directed" else np.sort(pair, axis=0)
        self.of_cells = self._picking(first * model.n_blocks + second, self.connectivity)
        self.of_cells += self._picking(network, self.density)
        nodes = np.arange(n_nodes)
        self.of_nodes = [
            self._picking(nodes + end * n_nodes, self.activity) for end in (0, n_ends - 1)
        ]
        self._of_ends = self.of_nodes[0][self.ends[0]] + self.of_nodes[1][self.ends[1]]
        self._to_cells, self._to_ends = self.of_cells.T, self._of_ends.T
        self._to_nodes = sparse.vstack(self.of_nodes).T.tocsr()
        self._in_network = sparse.csr_array((np.ones(n_nodes), (self.node_network, nodes)))

    def _picking(self, index: Array, part: slice) -> sparse.csr_array:
        """The matrix that gives each row its unknown of this part, if the model has any."""
        if part.start == part.stop:
            return sparse.csr_array((len(index), self.size))
        cells = np.arange(len(index)), part.start + index
        return sparse.csr_array((np.ones(len(index)), cells), (len(index), self.size))

    def by_dyad(self, unknowns: Array) -> Array:
        """The part of each dyad's log rate that its blocks do not affect."""
        return self._of_ends @ unknowns + self.covariates @ unknowns[self.effects]

    def by_entry(self, unknowns: Array) -> Array:
        return (self.of_cells @ unknowns)[self.cell] + self.by_dyad(unknowns)[self.dyad]

    def at(self, unknowns: Array) -> Point:
        table, activities = self._factors(unknowns)
        log_rate = self.by_entry(unknowns) + self.offset[self.dyad]
        return Point(*(np.exp(each.clip(*LOG_RATES)) for each in (log_rate, table, activities)))

    def log_likelihoods(self, family: Emission, point: Point) -> Array:
        """For each network, without the law's constant."""
        per_link, per_dyad = family.coefficients(point.rate)
        listed = self.by_cell(self.links * per_link + self.times * per_dyad)
        return (listed - self.zeros(point.table, point.activities)[0]).sum((1, 2))

    def slopes(self, family: Emission, point: Point) -> Array:
        gain, loss = family.slopes(self.links, self.times, point.rate)
        return self._gathered(gain - loss) - self._zeros_gathered(point.table, point.activities)

    def curvatures(self, weights: Array, point: Point) -> Array:
        """The diagonal of `curved`."""
        return self._gathered(weights, 2) + self._zeros_gathered(point.table, point.activities)

    def curved(self, weights: Array, point: Point, direction: Array) -> Array:
        """Minus the Hessian times a direction. `weights` are the entries' own curvatures."""
        product = self._gathered(weights * self.by_entry(direction))
        if self.sums_zeros:
            # The zeros are linear in the table, and in the activities of each end.
            (table, (sources, targets)), (u, v) = self._factors(direction), point.activities
            product += self._zeros_gathered(point.table * table, point.activities)
            product += self._zeros_gathered(point.table, np.array([u * sources, v]))
            product += self._zeros_gathered(point.table, np.array([u, v * targets]))
        return product

    def by_cell(self, by_entry: Array) -> Array:
        count = self.model.n_blocks
        return np.bincount(self.cell, by_entry, self.of_cells.shape[0]).reshape(-1, count, count)

    def zeros(self, table: Array, activities: Array) -> tuple[Array, Array]:
        """The summed rates of all cells, by pair of blocks and by node at each end."""
        if not self.sums_zeros:
            return np.zeros_like(table), np.zeros_like(activities)
        model = self.model
        rates = table * (np.triu(model.is_pair) if model.kind == "bipartite" else 1)
        rates = rates / (2 if model.kind == "undirected" else 1)
        sources, targets = self.memberships * activities[..., None]
        out, into = self._in_network @ sources, self._in_network @ targets
        by_source = (sources * np.einsum("mqr,mr->mq", rates, into)[self.node_network]).sum(1)
        by_target = (targets * np.einsum("mqr,mq->mr", rates, out)[self.node_network]).sum(1)
        return rates * out[:, :, None] * into[:, None], np.array([by_source, by_target])

    def _factors(self, unknowns: Array) -> tuple[Array, Array]:
        table = (self.of_cells @ unknowns).reshape(-1, self.model.n_blocks, self.model.n_blocks)
        return table, np.array([each @ unknowns for each in self.of_nodes])

    def _gathered(self, by_entry: Array, power: int = 1) -> Array:
        """For each unknown, the sum over the entries that it takes part in."""
        by_dyad = np.bincount(self.dyad, by_entry, len(self.offset))
        total = self._to_cells @ self.by_cell(by_entry).ravel() + self._to_ends @ by_dyad
        total[self.effects] = by_dyad @ self.covariates**power
        return total

    def _zeros_gathered(self, table: Array, activities: Array) -> Array | float:
        if not self.sums_zeros:
            return 0.0
        by_cell, by_node = self.zeros(table, activities)
        return self._to_cells @ by_cell.ravel() + self._to_nodes @ by_node.ravel()
