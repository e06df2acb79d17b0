"""The dyads of a collection as one list, for models in which each has a rate of its own."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from colsbm.arrays import Array
from colsbm.errors import ColsbmError
from colsbm.networks import Network
from colsbm.networks.covariates import MAX_CELLS, OFFSET


class Dyads(NamedTuple):
    """Each dyad once, in order of network. `times` says how often its zero is to be counted."""

    network: Array
    rows: Array
    columns: Array
    values: Array
    times: Array

    @classmethod
    def observed(cls, networks: Sequence[Network]) -> Dyads:
        """Every observed dyad."""
        if (size := sum(np.prod(each.links.shape) for each in networks)) > MAX_CELLS:
            raise ColsbmError(
                f"With this distribution, degree_corrected takes up to {MAX_CELLS:,} cells, and "
                f"the collection has {size:,}. Fit fewer networks, or use poisson or bernoulli."
            )
        parts = []
        for each in networks:
            cells = _once(each, each.is_observed()).coords
            parts.append((*cells, each.links.toarray()[cells], np.ones(len(cells[0]))))
        return cls._joined([[part] for part in parts])

    @classmethod
    def linked(cls, networks: Sequence[Network], *, with_gaps: bool = False) -> Dyads:
        """The links only, for when the zeros of all cells are summed apart.

        The gaps take out of that sum the cells that are no observed dyad.
        """
        parts = []
        for each in networks:
            links, gaps = _once(each, each.links), _once(each, each.unobserved)
            own = [(*links.coords, links.data, np.zeros(links.nnz))]
            if with_gaps:
                nodes = np.arange(each.n_nodes * (each.kind != "bipartite"))
                own.append((*gaps.coords, np.zeros(gaps.nnz), -np.ones(gaps.nnz)))
                own.append((nodes, nodes, 0.0 * nodes, -np.ones(len(nodes)) / each.cells_per_dyad))
            parts.append(own)
        return cls._joined(parts)

    @classmethod
    def _joined(cls, parts: Sequence[Sequence[tuple[Array, ...]]]) -> Dyads:
        lengths = [sum(len(part[0]) for part in own) for own in parts]
        columns = zip(*(part for own in parts for part in own), strict=True)
        return cls(np.arange(len(parts)).repeat(lengths), *map(np.concatenate, columns))

    def ends(self, networks: Sequence[Network], starts: Array) -> tuple[Array, Array]:
        """The two nodes of each dyad, if each network's are numbered from its start."""
        first_columns = starts + [each.n_nodes - each.links.shape[1] for each in networks]
        return starts[self.network] + self.rows, first_columns[self.network] + self.columns

    def pick(self, matrices: Sequence[Array]) -> Array:
        """Each dyad's value, from one matrix a network."""
        edges = np.searchsorted(self.network, np.arange(len(matrices) + 1))
        parts = zip(matrices, map(slice, edges, edges[1:]), strict=True)
        return np.concatenate([each[self.rows[own], self.columns[own]] for each, own in parts])

    def covariates(self, networks: Sequence[Network]) -> tuple[Array, Array]:
        """The covariates, (dyads, P), and the offset."""
        by_name = {
            name: self.pick([each.covariates[name] for each in networks])
            for name in networks[0].covariates
        }
        offset = by_name.pop(OFFSET, np.zeros(len(self.rows)))
        return np.reshape(list(by_name.values()), (len(by_name), len(offset))).T, offset


def _once(network: Network, matrix: Array | sparse.csr_array) -> sparse.coo_array:
    cells = sparse.coo_array(matrix)
    return sparse.triu(cells) if network.kind == "undirected" else cells
