"""Tables that come with networks, such as traits and metadata. They are read as the main one is."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from colsbm.errors import located
from colsbm.io.limits import file_content
from colsbm.lazy import OnFirstUse
from colsbm.readers.options import ReadOptions, file_and_part
from colsbm.readers.paths import R_FILES, name_and_suffix, on_disk
from colsbm.readers.tables.column_names import NETWORK, NODE, columns_named
from colsbm.readers.tables.columns import Table
from colsbm.readers.tables.files import grids_in, part_among
from colsbm.readers.tables.frames import frame_grid
from colsbm.readers.tables.grid import Grid
from colsbm.readers.tables.numbers import to_numbers
from colsbm.readers.tables.table_doubts import odd_cells

r_objects = OnFirstUse("colsbm.readers.r.objects")


class SideTables(NamedTuple):
    """Data frames with typed columns, and what is in doubt about them."""

    frames: list[Any]
    doubts: list[str]


def read_table(path: str, option: str, options: ReadOptions) -> Table:
    """From a text file, a sheet or an R data frame. A path may end in #sheet or #object."""
    grids = _grids(path, options)
    grid = grids[part_among(grids, path, option)]
    return Table.of(grid.without_titles(), footnotes=False)


def part_named(path: str, option: str, options: ReadOptions) -> str:
    """The sheet or R object that an option's path stands for."""
    with located(f"the table of {option} {path}"):
        return part_among(_grids(path, options), path, option)


def side_tables(option: str, options: ReadOptions) -> SideTables:
    """What the option traits, metadata or synonyms gives. A dict is passed on as it is."""
    found = SideTables([], [])
    for given in getattr(options, option):
        is_path = isinstance(given, str)
        if not is_path and not isinstance(given, pd.DataFrame):
            found.frames.append(given)
            continue
        place = f"table of {option} {given}" if is_path else f"table of {option}"
        with located(f"the {place}"):
            table = read_table(given, option, options) if is_path else _frame_table(given, option)
            found.frames.append(_frame(table, options))
        short = f"table of {option} {Path(given).name}" if is_path else place
        found.doubts.extend(
            f"In the {short}: {doubt}" for doubt in odd_cells(table.columns, options)
        )
    return found


def read_matrix_file(path: str) -> pd.DataFrame:
    """A covariate: numbers of any sign, under a header and beside a column of labels."""
    with located(f"the covariate {path}"):
        table = read_table(path, "", ReadOptions())
        rows, *columns = table.columns
        cells = (
            np.array([each.cells for each in columns], object).reshape(len(columns), len(table)).T
        )

        def place(index: int) -> str:
            return f"row {rows.cells[index // len(columns)]!r}"

        values = to_numbers(cells, ReadOptions(), True, place)
    return pd.DataFrame(values, rows.cells, table.header[1:])


def _grids(path: str, options: ReadOptions) -> Mapping[str, Grid]:
    file = on_disk(Path(file_and_part(path)[0]))
    if name_and_suffix(file)[1] in R_FILES:
        return dict(r_objects.table_grids(file_content(file), options))
    return grids_in(path, options)


def _frame_table(frame: pd.DataFrame, option: str) -> Table:
    """An index without a name holds the names."""
    if frame.index.dtype.kind not in "iu" and option != "synonyms":
        own = "node" if option == "traits" else "network"
        frame = frame.rename_axis([each or own for each in frame.index.names])
    return Table.of(frame_grid(frame), footnotes=False)


def _frame(table: Table, options: ReadOptions) -> pd.DataFrame:
    is_numbering = table.header[0] == "" and table.columns[0].holds(str.isdecimal).all()
    table = replace(table, columns=table.columns[int(is_numbering) :])
    keys = [
        table.header[index]
        for words in (NETWORK, NODE)
        for index in columns_named(table.header, words)
    ]
    return pd.DataFrame(table.typed(options, keys), dtype=object)
