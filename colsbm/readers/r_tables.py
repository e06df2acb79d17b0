"""R's matrices and data frames: as networks, or as tables of traits."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from colsbm.arrays import Array
from colsbm.io.limits import MAX_CELLS, MAX_NODES, require_within
from colsbm.networks import Network
from colsbm.readers.edge_list import header_row
from colsbm.readers.grid import Grid, cell_from, clean
from colsbm.readers.matrix import Matrix, network_from_matrix
from colsbm.readers.matrix_layout import kept_labels
from colsbm.readers.options import ReadOptions
from colsbm.readers.r_values import RValue
from colsbm.readers.source import Found, parsing
from colsbm.readers.table import find_in_grid

COMPANION_NAME = re.compile(
    r"(^|[\W_])(traits?|dist(ances?)?|covar\w*|abun\w*|meta(data)?|info|attributes?"
    r"|references|phylo\w*)($|[\W_])",
    re.IGNORECASE,
)


def is_table(value: RValue) -> bool:
    return (
        value.is_a("data.frame")
        or "Dim" in value.attributes
        or (len(value.texts("dim")) == 2 and not value.items)
    )


def find_in_table(name: str, table: RValue, options: ReadOptions, place: str) -> Iterator[Found]:
    # Only an edge list can hold several networks, so other tables wait until they are selected.
    if _is_edge_list(table, options):
        with parsing("as a data frame"):
            yield from list(find_in_grid(name, _grid(table), options, place))
    else:
        build = _from_frame if table.is_a("data.frame") else _from_matrix
        yield Found(name, partial(build, name, table, options), place)


def is_companion(path: str, table: RValue, options: ReadOptions) -> bool:
    """Whether a table beside others holds traits or distances rather than links."""
    if _is_edge_list(table, options) or "Dim" in table.attributes:
        return False
    if COMPANION_NAME.search(path):
        return True
    rows, columns = _axes(table)
    numeric = [values for _, values in columns if values.dtype != object]
    if len(numeric) < 2 or len(columns) - len(numeric) > 1:
        # Unless it lists each name once, it may be an edge list with unusual headings.
        return len(columns) < 2 or len(set(columns[0][1])) == len(columns[0][1])
    cells = np.array(numeric)
    if set(rows or ()) & {title for title, _ in columns}:
        return _is_distance(cells)
    return (
        bool((cells < 0).any()) or _is_distance(cells) or not ((cells == 0) | np.isnan(cells)).any()
    )


def traits_in(table: RValue) -> dict[str, dict[str, Any]]:
    """By row label. A table of distances, with a column for each row, gives none."""
    rows, columns = _axes(table)
    if rows is None or len(set(rows) & {title for title, _ in columns}) > len(rows) / 2:
        return {}
    traits = {title: values for title, values in columns if title and list(values) != rows}
    return {
        label: {title: values[row] for title, values in traits.items()}
        for row, label in enumerate(rows)
    }


def shape_of(table: RValue) -> tuple[int, ...]:
    """That of a plain matrix without labels; else nothing."""
    return (
        ()
        if "dimnames" in table.attributes
        else tuple(int(float(each)) for each in table.texts("dim"))
    )


def is_symmetric(table: RValue) -> bool:
    shape = shape_of(table)
    if len(shape) != 2 or shape[0] != shape[1] or table.is_text:
        return False
    return np.array_equal(cells := table.values.reshape(shape), cells.T, equal_nan=True)


def _is_distance(cells: Array) -> bool:
    return bool(
        cells.shape[0] == cells.shape[1] > 3
        and np.allclose(cells, cells.T)
        and not cells.diagonal().any()
        and np.count_nonzero(cells % 1) > 0.9 * (cells.size - len(cells))
    )


def _is_edge_list(table: RValue, options: ReadOptions) -> bool:
    titles = table.texts("names")
    return (
        table.is_a("data.frame")
        and any(titles)
        and header_row(Grid.of([titles]), options) is not None
    )


def _axes(table: RValue) -> tuple[list[str] | None, list[tuple[str, Array]]]:
    """The row labels, from row names or a first column of text, and the titled columns."""
    if not table.is_a("data.frame"):
        values, (rows, titles) = _dense_values(table), _dimension_names(table, "dimnames")
        return rows, list(zip(titles or [""] * values.shape[1], values.T, strict=True))
    rows = _row_names(table)
    columns = [(clean(title), each.values) for title, each in _columns(table)]
    if (
        columns
        and columns[0][1].dtype == object
        and (rows is None or all(map(str.isdecimal, rows)))
    ):
        rows = _labels(columns[0][1])
    return rows, columns


def _columns(frame: RValue) -> list[tuple[str, RValue]]:
    """Without columns that are lists or matrices themselves."""
    return [
        (title, each)
        for title, each in frame.children
        if not each.items and "dim" not in each.attributes
    ]


def _row_names(frame: RValue) -> list[str] | None:
    names = frame.attributes["row.names"]
    return _labels(names.values) if names.is_text else None


def _grid(frame: RValue) -> Grid:
    columns = [(title, each.values) for title, each in _columns(frame)]
    if rows := _row_names(frame):
        columns.insert(0, ("", np.array(rows, object)))
    height = len(columns[0][1]) + 1
    require_within(height * len(columns), MAX_CELLS, "cells")
    cells = np.empty((height, len(columns)), object)
    for index, (title, values) in enumerate(columns):
        codes, distinct = pd.factorize(values)
        texts = np.array([*(clean(cell_from(each)) for each in distinct.tolist()), "NA"], object)
        cells[0, index], cells[1:, index] = clean(title), texts[codes]
    return Grid(cells, np.arange(1, height + 1), np.full(height, len(columns)))


def _from_frame(name: str, frame: RValue, options: ReadOptions) -> Network:
    with parsing("as a data frame"):
        (found,) = find_in_grid(name, _grid(frame), replace(options, header=True))
    return found.build()


def _from_matrix(name: str, table: RValue, options: ReadOptions) -> Network:
    with parsing("as a numeric matrix"):
        if "Dim" in table.attributes:
            values, labels = _sparse_values(table), _dimension_names(table, "Dimnames")
        else:
            values, labels = _dense_values(table).astype(float), _dimension_names(table, "dimnames")
            if options.na == "zero":
                values[np.isnan(values)] = 0
    rows = kept_labels(labels[0], options.drop_rows, values.shape[0])
    columns = kept_labels(labels[1], options.drop_columns, values.shape[1])
    row_labels = labels[0] and [labels[0][index] for index in rows]
    column_labels = labels[1] and [labels[1][index] for index in columns]
    matrix = Matrix(values[rows][:, columns], row_labels, column_labels, [])
    return network_from_matrix(name, matrix, options)


def _dense_values(table: RValue) -> Array:
    return table.values.reshape(table.attributes["dim"].values.astype(int), order="F")


def _sparse_values(table: RValue) -> Any:
    """A column-compressed matrix of R's Matrix package."""
    slots = {name: each.values for name, each in table.attributes.items()}
    require_within(int(slots["Dim"].max()), MAX_NODES, "nodes")
    rows, starts, shape = (slots[name].astype(int) for name in ("i", "p", "Dim"))
    values = sparse.csc_array((slots.get("x", np.ones(len(rows))), rows, starts), tuple(shape))
    values.check_format()
    is_one_triangle = table.texts("class")[0][1] == "s"
    return sparse.csr_array(values + values.T if is_one_triangle else values)


def _dimension_names(table: RValue, attribute: str) -> list[list[str] | None]:
    axes = table.attributes.get(attribute, RValue()).items or [RValue()] * 2
    return [_labels(axis.values) or None for axis in axes]


def _labels(values: Array) -> list[str]:
    return [clean("NA" if each is None else cell_from(each)) for each in values.tolist()]
