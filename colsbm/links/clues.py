"""What the observed links say about each dyad. Everything is computed for a few rows at a time."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from colsbm.arrays import Array
from colsbm.links.ensemble import Factors
from colsbm.networks import Network
from colsbm.networks.species import species_codes

CLUES = (
    "connectance",
    "blocks",
    "row degree",
    "column degree",
    "paths",
    "like rows",
    "like columns",
    "reverse link",
    "seen elsewhere",
    "share elsewhere",
    "never elsewhere",
    "row elsewhere",
    "column elsewhere",
    "row traits",
    "column traits",
)
# Likeness is raised to this power, so that the few most alike nodes count most.
SHARPNESS = 3
# Likeness of traits needs a table of all pairs of nodes.
MAX_NODES_WITH_TRAITS = 2000
MAX_CATEGORIES = 30


class Records:
    """The links of all networks, by species."""

    def __init__(self, networks: Sequence[Network]) -> None:
        codes = species_codes(networks)
        n_species = max(each.max() for each in codes) + 1
        self.ends = [
            (own[: each.links.shape[0]], own[-each.links.shape[1] :])
            for each, own in zip(networks, codes, strict=True)
        ]

        def pooled(part: str) -> sparse.csr_array:
            cells = [getattr(each, part).nonzero() for each in networks]
            rows, columns = (
                np.concatenate(
                    [ends[end][own[end]] for ends, own in zip(self.ends, cells, strict=True)]
                )
                for end in (0, 1)
            )
            return sparse.csr_array((np.ones(len(rows)), (rows, columns)), (n_species, n_species))

        self.links, self.unobserved = pooled("links"), pooled("unobserved")
        network = np.arange(len(codes)).repeat(list(map(len, codes)))
        self.presence = sparse.csr_array((np.ones(len(network)), (np.concatenate(codes), network)))


class Clues:
    """The clues of one network of presences."""

    def __init__(self, network: Network, factors: Factors, records: Records, index: int) -> None:
        self.network, self._factors, self._records = network, factors, records
        self._row_species, self._column_species = records.ends[index]
        self._links, self._transposed = network.links, network.links.T.tocsr()
        self.row_degrees, self.column_degrees = network.links.sum(1), network.links.sum(0)
        self._connectance = (network.n_links + 0.5) / (network.n_dyads + 1)

    def of(self, rows: Array) -> Array:
        """(rows, columns, clues), as in `CLUES`. Most are logs of a ratio to the usual."""
        own, usual = self._links[rows], self._connectance
        seen, chances = self.elsewhere(rows)
        blocks, is_directed = (
            np.clip(self.blocks(rows), 1e-4, 0.99),
            self.network.kind == "directed",
        )

        def excess(rates: Array) -> Array:
            return np.log((rates + 0.2 * usual) / (1.2 * usual))

        clues = [
            np.log(usual / (1 - usual)),
            np.log(blocks / (1 - blocks) * (1 - usual) / usual),
            np.log((self.row_degrees[rows, None] + 0.5) / (self.row_degrees.mean() + 0.5)),
            np.log((self.column_degrees + 0.5) / (self.column_degrees.mean() + 0.5)),
            np.log1p(self.paths(rows) / (0.1 * usual * np.sqrt(self._links.nnz + 1))),
            excess((_likeness(self._links, rows) @ self._links).toarray()),
            excess((own @ self._column_likeness).toarray()),
            self._transposed[rows].toarray() if is_directed else 0,
            np.log1p(seen),
            seen / (chances + 0.5),
            np.log1p(chances - seen),
            self._degree_elsewhere(self._records.links.sum(1), self._row_species, self.row_degrees)[
                rows, None
            ],
            self._degree_elsewhere(
                self._records.links.sum(0), self._column_species, self.column_degrees
            ),
            *(excess(rates[rows]) for rates in self._by_traits),
        ]
        stacked = np.zeros((*own.shape, len(CLUES)), np.float32)
        for index, clue in enumerate(clues):
            stacked[..., index] = clue
        return stacked

    def simple_rules(self, rows: Array) -> dict[str, Array]:
        degrees = np.outer(self.row_degrees[rows] + 0.5, self.column_degrees + 0.5)
        elsewhere = degrees * (1 + 4 * self.elsewhere(rows)[0])
        return {
            "block models": self.blocks(rows),
            "degrees": degrees,
            "paths": self.paths(rows),
            "elsewhere": elsewhere,
        }

    def blocks(self, rows: Array) -> Array:
        left, right = self._factors
        return left[rows] @ right.T

    def paths(self, rows: Array) -> Array:
        """Paths of three links, each divided by the root of its two inner nodes' degrees."""
        first = self._links[rows] * np.maximum(self.column_degrees, 1) ** -0.5
        return (
            (first @ self._transposed * np.maximum(self.row_degrees, 1) ** -0.5) @ self._links
        ).toarray()

    def elsewhere(self, rows: Array) -> tuple[Array, Array]:
        """The other networks that have each link, and those that observed both species together."""
        records, species = self._records, self._row_species[rows]
        seen = records.links[species][:, self._column_species] - self._links[rows]
        hidden = (
            records.unobserved[species][:, self._column_species] - self.network.unobserved[rows]
        )
        both = records.presence[species] @ records.presence[self._column_species].T
        return seen.toarray(), (both - hidden).toarray() - 1

    def _degree_elsewhere(self, totals: Array, species: Array, degrees: Array) -> Array:
        others, usual = self._records.presence.sum(1)[species] - 1, degrees.mean() + 0.5
        return np.log((totals[species] - degrees + usual) / (others + 1) / usual)

    @cached_property
    def _column_likeness(self) -> sparse.csr_array:
        return _likeness(self._transposed, np.arange(self._links.shape[1])).T.tocsr()

    @cached_property
    def _by_traits(self) -> list[Array]:
        """The rate of links of rows with traits like each row's, and the same for columns."""
        if not self.network.trait_columns or self.network.n_nodes > MAX_NODES_WITH_TRAITS:
            return []
        links, (n_rows, n_columns) = self._links.toarray(), self._links.shape
        rows, columns = (
            _trait_likeness(self.network, nodes)
            for nodes in (slice(n_rows), slice(-n_columns, None))
        )
        return [
            (rows @ links + 0.1 * self._connectance) / (rows.sum(1, keepdims=True) + 0.1),
            (links @ columns + 0.1 * self._connectance) / (columns.sum(0) + 0.1),
        ]


def _likeness(links: sparse.csr_array, rows: Array) -> sparse.csr_array:
    """Weights of the other rows, by the cosine between their links and each of these rows'."""
    scale = np.maximum(links.sum(1), 1) ** -0.5
    cells = (links[rows] @ links.T).tocoo()
    weights = (cells.data * scale[rows[cells.row]] * scale[cells.col]) ** SHARPNESS * (
        rows[cells.row] != cells.col
    )
    totals = np.bincount(cells.row, weights, len(rows)) + 0.05
    return sparse.csr_array((weights / totals[cells.row], (cells.row, cells.col)), cells.shape)


def _trait_likeness(network: Network, nodes: slice) -> Array:
    """From the mean distance over the traits that both nodes have: in rank, or in category."""
    count = len(network.labels[nodes])
    distance, known = np.zeros((count, count)), np.zeros((count, count))
    for _, column in network.traits.iloc[nodes].items():
        if not 1 < column.nunique() <= (count if column.dtype.kind == "f" else MAX_CATEGORIES):
            continue
        places = (
            column.rank(pct=True).to_numpy() if column.dtype.kind == "f" else column.factorize()[0]
        )
        both = np.outer(column.notna(), column.notna())
        distance += np.where(both, np.minimum(np.abs(places[:, None] - places), 0.5), 0)
        known += both
    return np.exp(-12 * distance / np.maximum(known, 1)) * (known > 0) * (1 - np.eye(count))
