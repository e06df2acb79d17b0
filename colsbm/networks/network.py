"""One network, stored sparsely."""

from __future__ import annotations

import hashlib
import json
from collections import Counter
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np
from scipy import sparse

from colsbm.arrays import Array, Kind
from colsbm.errors import ColsbmError, some
from colsbm.lazy import pd
from colsbm.networks.traits import Records, Value, as_text, column_of, frame_of, name_key


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """Links from row nodes to column nodes, which are the same nodes unless it is bipartite.

    In a food web the row is eaten by the column. `links` and `unobserved` hold no diagonal.
    `notes` says what a reader assumed, `doubts` where it may well be wrong, and `metadata` where
    the network comes from. Each of `trait_columns` has a value for each of `labels`, and each of
    `covariates` one for each cell. `species` replaces the labels in matching other networks.
    `side_names` says what the rows and the columns of a bipartite network are, if its table did.
    `was_binarised` and `dropped_nodes` record what the reading options really changed.
    """

    name: str
    kind: Kind
    row_labels: tuple[str, ...]
    column_labels: tuple[str, ...]
    links: sparse.csr_array
    unobserved: sparse.csr_array
    self_loops: int = 0
    notes: tuple[str, ...] = ()
    metadata: tuple[tuple[str, str], ...] = ()
    doubts: tuple[str, ...] = ()
    trait_columns: Mapping[str, tuple[Value, ...]] = field(default_factory=dict)
    covariates: Mapping[str, Array] = field(default_factory=dict)
    species: tuple[str | None, ...] | None = None
    side_names: tuple[str, str] | None = None
    was_binarised: bool = False
    dropped_nodes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for matrix in (self.links, self.unobserved):
            matrix.sum_duplicates()
            for part in (matrix.data, matrix.indices, matrix.indptr):
                part.flags.writeable = False

    @classmethod
    def from_matrix(
        cls,
        name: str,
        matrix: Any,
        kind: Kind = "directed",
        row_labels: Sequence[object] | None = None,
        column_labels: Sequence[object] | None = None,
    ) -> Network:
        """Validate a dense or sparse matrix in which NaN marks an unobserved dyad."""
        cells = sparse.coo_array(matrix, dtype=float, copy=True)
        cells.sum_duplicates()
        _check_shape(name, cells.shape, kind)
        bipartite = kind == "bipartite"
        rows = _labels(name, row_labels, cells.shape[0], "row " * bipartite)
        columns = _labels(name, column_labels, cells.shape[1], "column ") if bipartite else rows
        modelled = (cells.row != cells.col) | bipartite
        missing = np.isnan(cells.data)
        present = (cells.data != 0) & ~missing

        def select(values: Array, kept: Array) -> sparse.csr_array:
            return sparse.csr_array((values[kept], (cells.row[kept], cells.col[kept])), cells.shape)

        network = cls(
            name,
            kind,
            rows,
            columns,
            links=select(cells.data, present & modelled),
            unobserved=select(np.ones(cells.nnz), missing & modelled),
            self_loops=int((present & ~modelled).sum()),
        )
        network._validate()
        return network

    def _validate(self) -> None:
        values = self.links.data
        if (invalid := (values < 0) | np.isinf(values)).any():
            raise ColsbmError(
                f"Network {self.name!r} has negative or infinite cells: {self.cite(invalid)}. "
                "Correct them, or make them NaN if they were not observed."
            )
        if self.kind == "undirected":
            for matrix in (self.links, self.unobserved):
                rows, columns = (matrix != matrix.T).nonzero()
                if len(rows):
                    a, b = self.row_labels[rows[0]], self.row_labels[columns[0]]
                    raise ColsbmError(
                        f"Network {self.name!r} is declared undirected but is not symmetric: "
                        f"({a}, {b}) differs from ({b}, {a}). Symmetrise it, or make it directed."
                    )
        if self.n_dyads == 0:
            raise ColsbmError(f"Network {self.name!r} has no observed dyad. Leave it out.")

    def cite(self, selected: Array) -> str:
        """Name the first few links picked by a mask over `links.data`, for a message."""
        cells = self.links.tocoo()
        indices = np.flatnonzero(selected)
        cited = ", ".join(
            f"{cells.data[i]:g} at ({self.row_labels[cells.row[i]]}, "
            f"{self.column_labels[cells.col[i]]})"
            for i in indices[:3]
        )
        return cited + (f" and {len(indices) - 3} more" if len(indices) > 3 else "")

    @property
    def side_sizes(self) -> tuple[int, ...]:
        """The number of nodes: one figure, or rows and columns if bipartite."""
        return self.links.shape if self.kind == "bipartite" else self.links.shape[:1]

    @property
    def labels(self) -> tuple[str, ...]:
        """Every node's label, rows before columns if bipartite."""
        return self.row_labels + self.column_labels if self.kind == "bipartite" else self.row_labels

    @property
    def n_nodes(self) -> int:
        """The number of species, on both sides if it is bipartite."""
        return sum(self.side_sizes)

    @property
    def n_links(self) -> int:
        """The number of linked pairs of species, whatever their weights."""
        return int(self.links.nnz) // self.cells_per_dyad

    @property
    def n_dyads(self) -> int:
        """The number of observed dyads."""
        rows, columns = self.links.shape
        cells = rows * (columns if self.kind == "bipartite" else columns - 1)
        return int(cells - self.unobserved.nnz) // self.cells_per_dyad

    @property
    def total_weight(self) -> float:
        return float(self.links.data.sum()) / self.cells_per_dyad

    @property
    def cells_per_dyad(self) -> int:
        return 2 if self.kind == "undirected" else 1

    @cached_property
    def digest(self) -> str:
        """A sha256 of the name, labels and cells."""
        header = [self.name, self.kind, self.row_labels, self.column_labels]
        digest = hashlib.sha256(json.dumps(header).encode())
        for matrix in (self.links, self.unobserved):
            for part in (matrix.indptr, matrix.indices, matrix.data):
                digest.update(part.astype("<f8").tobytes())
        return digest.hexdigest()

    def to_dense(self) -> Array:
        """The matrix, with NaN for unobserved dyads."""
        return np.where(self.unobserved.toarray(), np.nan, self.links.toarray())

    def binarised(self) -> Network:
        """The same network with presence in place of weights."""
        return replace(self, links=self.links.sign())

    def noting(self, *notes: str) -> Network:
        """The same network with more notes on how it was read."""
        return replace(self, notes=self.notes + notes)

    def doubting(self, *doubts: str) -> Network:
        return replace(self, doubts=self.doubts + doubts)

    def transposed(self, matrices: Container[str] = ()) -> Network:
        """Every link the other way round. Not for bipartite networks.

        Only the covariates given as `matrices` turn with the links. A term built from traits
        stays, since rebuilding it would give each cell the value that it has.
        """
        turned = {name: x.T if name in matrices else x for name, x in self.covariates.items()}
        return replace(
            self,
            links=self.links.T.tocsr(),
            unobserved=self.unobserved.T.tocsr(),
            covariates=turned,
        )

    def is_linked(self) -> Array:
        """For each of `labels`: whether it has a link."""
        as_row = np.diff(self.links.indptr) > 0
        as_column = np.bincount(self.links.indices, minlength=len(self.column_labels)) > 0
        if self.kind == "bipartite":
            return np.concatenate([as_row, as_column])
        return as_row | as_column

    def among(self, is_kept: Array) -> Network:
        """The part of the network among some nodes, given by a mask over `labels`."""
        is_row, is_column = is_kept[: len(self.row_labels)], is_kept[-len(self.column_labels) :]
        cells = np.ix_(is_row, is_column)
        return replace(
            self,
            row_labels=tuple(compress(self.row_labels, is_row)),
            column_labels=tuple(compress(self.column_labels, is_column)),
            links=self.links[is_row][:, is_column],
            unobserved=self.unobserved[is_row][:, is_column],
            trait_columns={
                title: tuple(compress(values, is_kept))
                for title, values in self.trait_columns.items()
            },
            covariates={name: values[cells] for name, values in self.covariates.items()},
            species=self.species and tuple(compress(self.species, is_kept)),
        )

    def is_observed(self) -> Array:
        """For each cell, densely: whether it is an observed dyad."""
        observed = self.unobserved.toarray() == 0
        if self.kind != "bipartite":
            np.fill_diagonal(observed, False)
        return observed

    @property
    def traits(self) -> pd.DataFrame:
        """One row a node, in the order of `labels`."""
        return frame_of(self.trait_columns, self.labels, "node")

    def with_traits(self, records: Records, side: int | None = None) -> Network:
        """The same network with more traits, which replace any earlier values.

        Args:
            records: For each species by name, its values by trait.
            side: In a bipartite network, 0 if the names are of rows only, and 1 if of columns.
        """
        if not records:
            return self
        by_key = {name_key(name): record for name, record in records.items()}
        rows = [records.get(each) or by_key.get(name_key(each), {}) for each in self.labels]
        if side is not None and self.kind == "bipartite":
            n_rows = len(self.row_labels)
            rows = [row if (node >= n_rows) == side else {} for node, row in enumerate(rows)]
        columns = dict(self.trait_columns)
        for title in dict.fromkeys(title for row in rows for title in row):
            earlier = columns.get(title, [None] * len(rows))
            cells = (as_text(row.get(title)) or old for row, old in zip(rows, earlier, strict=True))
            columns[title] = column_of(cells)
        return replace(self, trait_columns=columns)

    def with_metadata(self, record: Mapping[str, Any]) -> Network:
        known = {key: text for key, value in record.items() if (text := as_text(value))}
        return replace(self, metadata=tuple((dict(self.metadata) | known).items()))

    def __repr__(self) -> str:
        nodes = " + ".join(map(str, self.side_sizes))
        return f"<Network {self.name!r}: {self.kind}, {nodes} nodes, {self.n_links} links>"


def _check_shape(name: str, shape: tuple[int, ...], kind: Kind) -> None:
    if kind != "bipartite" and shape[0] != shape[1]:
        raise ColsbmError(
            f"Network {name!r} is {shape[0]} x {shape[1]}, not square. "
            "If its rows and columns are different kinds of node, set bipartite=True."
        )
    if min(shape) < (1 if kind == "bipartite" else 2):
        raise ColsbmError(f"Network {name!r} has fewer than two nodes, so no dyad. Leave it out.")


def _labels(name: str, given: Sequence[object] | None, count: int, prefix: str) -> tuple[str, ...]:
    if given is None:
        return tuple(f"{prefix}{index}" for index in range(1, count + 1))
    labels = tuple(map(str, given))
    if len(labels) != count:
        raise ColsbmError(f"Network {name!r} has {count} nodes but {len(labels)} labels.")
    if len(set(labels)) < count:
        repeated = [repr(label) for label, times in Counter(labels).items() if times > 1]
        raise ColsbmError(
            f"Network {name!r} repeats the label {some(repeated)}. Give each node its own label."
        )
    return labels
