"""Plain tables that come with networks: traits, metadata, and the parts of a community."""

import io
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from python_calamine import CalamineWorkbook

from colsbm.errors import ColsbmError, located
from colsbm.io.limits import file_content
from colsbm.readers.delimited import text_grid
from colsbm.readers.grid import Grid, cell_from
from colsbm.readers.numbers import to_numbers
from colsbm.readers.options import ReadOptions
from colsbm.readers.sheet_sizes import check_sheets
from colsbm.readers.source import parsing


def read_columns(path: Path, options: ReadOptions) -> dict[str, list[str]]:
    """The cells of a text file, or of a workbook's first sheet, under each heading."""
    content = file_content(path)
    if path.suffix.lower().startswith(".xls"):
        with parsing("as a workbook"):
            check_sheets(content)
            rows = (
                CalamineWorkbook.from_filelike(io.BytesIO(content))
                .get_sheet_by_index(0)
                .to_python()
            )
        grid = Grid.of([list(map(cell_from, row)) for row in rows])
    else:
        grid = text_grid(content, ReadOptions(encoding=options.encoding), lone_column=True)
    grid = grid.without_titles()
    header, body = list(grid.cells[0]), grid.cells[1:]
    if header[0] and not header[-1] and (grid.lengths[1:] == grid.lengths[0] + 1).all():
        # R's write.table puts row names under no heading.
        header = ["", *header[:-1]]
    if len(set(header)) < len(header):
        raise ColsbmError("two of its columns have the same heading. Give each its own.")
    return {title: list(cells) for title, cells in zip(header, body.T, strict=True)}


def side_table(given: Any, what: str, options: ReadOptions) -> Any:
    """A data frame from a path. Anything else is passed on as it is."""
    if not isinstance(given, str):
        return given
    with located(f"the table of {what} {given}"):
        table = pd.DataFrame(read_columns(Path(given), options))
    is_numbering = "" in table and table[""].str.isdecimal().all()
    return table.drop(columns="") if is_numbering else table


def read_matrix_file(path: str) -> pd.DataFrame:
    """A covariate: numbers of any sign, under a header and beside a column of labels."""
    with located(f"the covariate {path}"):
        (_, rows), *columns = read_columns(Path(path), ReadOptions()).items()
        cells = np.array([cells for _, cells in columns], object).reshape(len(columns), len(rows)).T
        values = to_numbers(
            cells, ReadOptions(), True, lambda index: f"row {rows[index // len(columns)]!r}"
        )
    return pd.DataFrame(values, rows, [title for title, _ in columns])
