"""RData and RDS files: matrices, data frames and sparse matrices, alone or in nested lists."""

import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import rdata
from rdata.parser import DEFAULT_ALTREP_MAP, RObject, RObjectType
from scipy import sparse

from colsbm.errors import ColsbmError
from colsbm.io.limits import DECOMPRESSORS, MAX_CELLS, MAX_NODES, require_within
from colsbm.networks import Network
from colsbm.readers.edge_list import header_row
from colsbm.readers.grid import Grid, cell_from, clean
from colsbm.readers.matrix import Matrix, network_from_matrix
from colsbm.readers.matrix_layout import kept_labels
from colsbm.readers.options import ReadOptions
from colsbm.readers.source import Found, Source, parsing
from colsbm.readers.table import find_in_grid


def find(source: Source) -> Iterator[Found]:
    """Objects are named by their path, as in `webs/3`, less the lists that hold them all."""
    with parsing("R data"), warnings.catch_warnings():
        # The library warns of every class that it leaves as a plain object.
        warnings.simplefilter("ignore")
        if source.content.startswith(tuple(DECOMPRESSORS)):
            raise ValueError("compressed twice")
        guarded = {
            name: partial(_expand, name, build) for name, build in DEFAULT_ALTREP_MAP.items()
        }
        parsed = rdata.parser.parse_data(source.content, altrep_constructor_dict=guarded)
        _drop_dimension_titles(parsed.object)
        classes = {**rdata.conversion.DEFAULT_CLASS_MAP, "data.frame": _data_frame}
        content = rdata.conversion.convert(parsed, constructor_dict=classes)
        while isinstance(content, Mapping) and len(content) == 1:
            inner = next(iter(content.values()))
            if not isinstance(inner, Mapping | list):
                break
            content = inner
        tables = list(_tables(content, ()))
    for path, table in tables:
        is_plain_list = isinstance(content, list) or not path
        name = "/".join((source.name,) * is_plain_list + path)
        place = f", object {name!r}" if path else ""
        if isinstance(table, Frame):
            yield from _find_in_frame(name, table, source.options, place)
        else:
            yield Found(name, partial(_from_array, name, table, source.options), place)


class Frame:
    """An R data frame, kept as it is: its labels may repeat."""

    def __init__(self, columns: list[Any], attributes: Mapping[str, Any]) -> None:
        self.columns = columns
        self.names = _labels(attributes["names"]) or []
        row_names = np.asarray(attributes["row.names"])
        self.row_names = _labels(row_names) if row_names.dtype.kind in "UO" else None


def _data_frame(columns: Any, attributes: Mapping[str, Any]) -> Frame:
    if len(columns) < len(attributes["names"]):
        raise ColsbmError("a data frame in it repeats a column name. Make the names unique in R.")
    return Frame(list(columns.values()), attributes)


def _expand(name: bytes, build: Callable[[RObject], Any], state: RObject) -> Any:
    """R stores 1:n as three numbers."""
    if name.startswith(b"compact_"):
        require_within(int(state.value[0]), MAX_CELLS, "values in a vector")
    return build(state)


def _drop_dimension_titles(root: RObject) -> None:
    """R's table() titles both dimensions "", which the library cannot convert."""
    waiting = [root]
    while waiting:
        item = waiting.pop()
        tag = item.tag and (item.tag.referenced_object or item.tag)
        if tag and tag.info.type == RObjectType.SYM and tag.value.value == b"dimnames":
            item.value[0].attributes = None
        children = item.value if isinstance(item.value, list | tuple) else ()
        waiting += [each for each in (*children, item.attributes) if isinstance(each, RObject)]


def _tables(item: Any, path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], Any]]:
    if isinstance(item, Mapping | list):
        children = item.items() if isinstance(item, Mapping) else enumerate(item, start=1)
        for key, child in children:
            yield from _tables(child, (*path, str(key)))
    elif isinstance(item, Frame) or hasattr(item, "Dim") or getattr(item, "ndim", 0) == 2:
        yield path, item


def _find_in_frame(name: str, frame: Frame, options: ReadOptions, place: str) -> Iterator[Found]:
    def grid() -> Grid:
        columns = [
            [heading, *("NA" if pd.isna(cell) else cell_from(cell) for cell in pd.Series(column))]
            for heading, column in zip(frame.names, frame.columns, strict=True)
        ]
        if frame.row_names:
            columns.insert(0, ["", *frame.row_names])
        return Grid.of(list(zip(*columns, strict=True)))

    def build() -> Network:
        with parsing("as a data frame"):
            (found,) = find_in_grid(name, grid(), replace(options, header=True))
        return found.build()

    # Only an edge list can hold several networks, so other frames wait until they are selected.
    if frame.names and header_row(Grid.of([frame.names]), options) is not None:
        with parsing("as a data frame"):
            yield from list(find_in_grid(name, grid(), options, place))
    else:
        yield Found(name, build, place)


def _from_array(name: str, table: Any, options: ReadOptions) -> Network:
    with parsing("as a numeric matrix"):
        if hasattr(table, "Dim"):
            values, labels = _sparse_values(table), list(map(_labels, table.Dimnames))
        else:
            values = np.ma.filled(np.ma.asarray(getattr(table, "values", table), float), np.nan)
            coordinates = getattr(table, "coords", {})
            dimensions = getattr(table, "dims", ("", ""))
            labels = [
                _labels(coordinates[d].values) if d in coordinates else None for d in dimensions
            ]
    rows = kept_labels(labels[0], options.drop_rows, values.shape[0])
    columns = kept_labels(labels[1], options.drop_columns, values.shape[1])
    row_labels = labels[0] and [labels[0][index] for index in rows]
    column_labels = labels[1] and [labels[1][index] for index in columns]
    matrix = Matrix(values[rows][:, columns], row_labels, column_labels, [])
    return network_from_matrix(name, matrix, options)


def _sparse_values(table: Any) -> sparse.csr_array:
    """A column-compressed matrix of R's Matrix package."""
    require_within(int(max(table.Dim)), MAX_NODES, "nodes")
    data: Any = np.ma.filled(
        np.ma.asarray(getattr(table, "x", np.ones(len(table.i))), float), np.nan
    )
    values = sparse.csc_array((data, table.i, table.p), tuple(table.Dim))
    values.check_format()
    is_one_triangle = str(getattr(table, "class")[0])[1] == "s"
    return sparse.csr_array(values + values.T if is_one_triangle else values)


def _labels(values: Any) -> list[str] | None:
    return None if values is None else [clean(str(value)) for value in values]
