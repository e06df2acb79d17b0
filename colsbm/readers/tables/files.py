"""The one plain table that a path stands for: a text file, or one sheet of a workbook."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from colsbm.errors import ColsbmError, unknown
from colsbm.io.limits import file_content
from colsbm.readers.options import ReadOptions, composed, file_and_part
from colsbm.readers.paths import R_FILES, WORKBOOKS, name_and_suffix, on_disk
from colsbm.readers.tables.column_names import NETWORK, NODE, columns_named, usual_ends
from colsbm.readers.tables.columns import Table
from colsbm.readers.tables.delimited import text_grid
from colsbm.readers.tables.grid import Grid
from colsbm.readers.tables.sheets import sheet_grids

# For each option: what its sheet or R object is usually called, and what heads its names.
USUAL_PARTS = {
    "metadata": (r"meta|site|plot|network|design", NETWORK),
    "traits": (r"trait|species|tax[ao]", NODE),
    "nodes": (r"node|species|tax[ao]", NODE),
    "synonyms": (r"synonym|name", {"accepted", "synonym"}),
}


def read_grid(path: str, option: str, options: ReadOptions) -> Grid:
    grids = grids_in(path, options)
    return grids[part_among(grids, path, option)].without_titles()


def read_columns(path: Path, options: ReadOptions, as_text: Sequence[str]) -> dict[str, list[Any]]:
    """The typed values under each heading. Columns of names are kept `as_text`."""
    return Table.of(read_grid(str(path), "", options), footnotes=False).typed(options, as_text)


def grids_in(path: str, options: ReadOptions) -> Mapping[str, Grid]:
    """By sheet."""
    name, part = file_and_part(path)
    file = on_disk(Path(name))
    content, suffix = file_content(file), name_and_suffix(file)[1]
    if suffix in WORKBOOKS:
        return sheet_grids(content, [part])
    if suffix in R_FILES:
        raise ColsbmError("this table cannot be in an R file. Save it with write.csv.")
    # It need not share the separator of the main table.
    grid = text_grid(content, replace(options, separator=None), lone_column=True)
    if options.separator not in (None, "space", " ") and grid.cells.shape[1] == 1:
        grid = text_grid(content, options, lone_column=True)
    return {"": grid}


def part_among(grids: Mapping[str, Grid], path: str, option: str) -> str:
    """The part that the path names; or else the one with a usual name or heading; or the first."""
    if not grids:
        raise ColsbmError("it holds no table. Check the path.")
    if (part := file_and_part(path)[1]) is not None:
        if composed(part) not in grids:
            raise unknown("sheet or object", part, grids)
        return composed(part)
    if option not in USUAL_PARTS or len(grids) == 1:
        return next(iter(grids))
    name, words = USUAL_PARTS[option]

    def likeness(title: str) -> tuple[bool, ...]:
        header = grids[title].without_titles().cells[0]
        is_possible = len(header) > 1 and not usual_ends(header)
        is_named = re.search(rf"({name})\D*$", title, re.IGNORECASE)
        return is_possible, bool(is_named), bool(columns_named(header, words))

    return max(grids, key=likeness)
