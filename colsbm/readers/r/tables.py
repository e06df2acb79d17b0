"""R's matrices and data frames: as networks, or as tables of traits."""

import re
from collections.abc import Iterator, Set
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from colsbm.arrays import Array
from colsbm.networks import Network
from colsbm.readers.options import ReadOptions
from colsbm.readers.r.matrix_classes import matrix_class_values
from colsbm.readers.r.values import RValue
from colsbm.readers.source import Found, parsing, unless_refused
from colsbm.readers.tables.grid import Grid, cell_from, clean
from colsbm.readers.tables.layout import find_in_grid, header_row
from colsbm.readers.tables.matrix import Matrix, network_from_matrix
from colsbm.readers.tables.matrix_layout import kept_labels

COMPANION_NAME = re.compile(
    r"(^|[\W_])(traits?|dist(ances?)?|covar\w*|abun\w*|meta(data)?|info|attributes?"
    r"|references|phylo\w*)($|[\W_])",
    re.IGNORECASE,
)


def is_table(value: RValue) -> bool:
    return (
        value.is_a("data.frame")
        or "Dim" in value.attributes
        or (len(value.texts("dim")) >= 2 and not value.items)
    )


def find_in_table(name: str, table: RValue, options: ReadOptions, place: str) -> Iterator[Found]:
    if len(table.texts("dim")) > 2:
        with parsing("as an array"):
            slices = list(_slices(table))
        for key, matrix in slices:
            own = f"{name}/{key}"
            yield Found(own, partial(_from_matrix, own, matrix, options), place, table=name)
    elif not table.is_a("data.frame"):
        yield Found(name, partial(_from_matrix, name, table, options), place)
    elif (
        _is_edge_list(table, options)
        or options.network_column
        or any(each.is_text for each in table.items)
    ):
        yield from unless_refused(partial(_in_frame, name, table, options, place), name, place)
    else:
        # A frame of numbers holds one network, so it can wait until it is selected.
        yield Found(name, lambda: next(_in_frame(name, table, options, place)).build(), place)


def is_companion(
    path: str, table: RValue, options: ReadOptions, partners: Set[str] = frozenset()
) -> bool:
    """Whether a table beside others holds traits or distances rather than links.

    `partners` are the species that head the columns of other networks in the file.
    """
    if _is_edge_list(table, options) or "Dim" in table.attributes or len(table.texts("dim")) > 2:
        return False
    if COMPANION_NAME.search(path):
        return True
    rows, columns = _axes(table)
    if not table.is_a("data.frame") and {title for title, _ in columns} & partners:
        return False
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


def partners_in(table: RValue) -> list[str]:
    """The column labels of a bipartite matrix."""
    if table.is_a("data.frame") or len(table.texts("dim")) != 2:
        return []
    rows, columns = _dimension_names(table, "dimnames")
    return [] if set(rows or ()) & set(columns or ()) else columns or []


def grid_of(table: RValue) -> Grid:
    """The cells of a data frame or a plain matrix. Row names come first."""
    if table.is_a("data.frame"):
        rows = _row_names(table)
        columns = [
            (title, np.array(each.cells(), object) if each.is_logical else each.values)
            for title, each in _columns(table)
        ]
    else:
        rows, columns = _axes(table)
    return Grid.of_columns([("", np.array(rows, object))] * bool(rows) + columns)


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


def _in_frame(name: str, frame: RValue, options: ReadOptions, place: str) -> Iterator[Found]:
    with parsing("as a data frame"):
        grid = grid_of(frame)
    return find_in_grid(name, grid, replace(options, header=True), place)


def _slices(array: RValue) -> Iterator[tuple[str, RValue]]:
    """The matrices along the third and later dimensions, as bipartite's webs2array stacks them."""
    shape = array.attributes["dim"].values
    axes = array.attributes.get("dimnames", RValue()).items or [RValue()] * len(shape)
    cells = array.values.reshape(shape.astype(int), order="F")
    attributes = {"dim": RValue(shape[:2]), "dimnames": RValue(items=axes[:2])}
    keys = [
        _labels(axis.values if len(axis.values) else np.arange(1, size + 1))
        for axis, size in zip(axes[2:], shape[2:], strict=True)
    ]
    for index in np.ndindex(cells.shape[2:]):
        key = "_".join(names[each] for names, each in zip(keys, index, strict=True))
        yield key, RValue(cells[:, :, *index].ravel(order="F"), attributes=attributes)


def _from_matrix(name: str, table: RValue, options: ReadOptions) -> Network:
    with parsing("as a numeric matrix"):
        if "Dim" in table.attributes:
            values, labels = matrix_class_values(table), _dimension_names(table, "Dimnames")
        else:
            values, labels = _dense_values(table).astype(float), _dimension_names(table, "dimnames")
            if options.na == "zero":
                values[np.isnan(values)] = 0
    rows = kept_labels(labels[0], options.drop_rows, values.shape[0])
    columns = kept_labels(labels[1], options.drop_columns, values.shape[1])
    row_labels = labels[0] and [labels[0][index] for index in rows]
    column_labels = labels[1] and [labels[1][index] for index in columns]
    matrix = Matrix(values[rows][:, columns], row_labels, column_labels, [])
    sides = table.attributes.get("dimnames", RValue()).texts("names")
    network = network_from_matrix(name, matrix, options)
    if len(sides) == 2 and all(sides) and options.bipartite and not options.side_names:
        is_turned = (options.rows == "consumers") != bool(options.reverse)
        return replace(network, side_names=(sides[is_turned], sides[not is_turned]))
    return network


def _dense_values(table: RValue) -> Array:
    return table.values.reshape(table.attributes["dim"].values.astype(int), order="F")


def _dimension_names(table: RValue, attribute: str) -> list[list[str] | None]:
    axes = table.attributes.get(attribute, RValue()).items or [RValue()] * 2
    return [_labels(axis.values) or None for axis in axes]


def _labels(values: Array) -> list[str]:
    return [clean("NA" if each is None else cell_from(each)) for each in values.tolist()]
