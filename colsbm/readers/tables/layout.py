"""Tell a long table, a matrix and stacked matrices apart."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from colsbm.errors import ColsbmError, some
from colsbm.readers.options import ReadOptions
from colsbm.readers.source import Found
from colsbm.readers.tables.attribute_value import is_attribute_value, widened
from colsbm.readers.tables.column_names import column_titled, columns_named, usual_ends
from colsbm.readers.tables.columns import Table
from colsbm.readers.tables.grid import Grid
from colsbm.readers.tables.long_table import find_in_long_table
from colsbm.readers.tables.matrix_layout import read_matrix
from colsbm.readers.tables.numbers import kinds_of
from colsbm.readers.tables.stacked import REMARKS, find_in_stack, is_stacked

SAMPLE_ROWS, HEADER_WITHIN = 500, 10


def find_in_grid(name: str, grid: Grid, options: ReadOptions, place: str = "") -> Iterator[Found]:
    grid = grid.without_titles()
    if grid.cells.shape[1] < 2:
        raise ColsbmError(
            "it has only one column, so it is no matrix and no edge list. If it has more, set the "
            "option separator; if it is a list of nodes, name it in the option nodes."
        )
    layout = options.layout or _layout(grid, options)
    if layout == "matrix":
        found = iter([Found(name, partial(read_matrix, name, grid, options))])
    elif layout == "stacked":
        found = find_in_stack(name, Table.of(grid, _fullest_row(grid)), options)
    else:
        found = find_in_long_table(name, _long_table(grid, options), options)
    return (each._replace(place=place) for each in found)


def header_row(grid: Grid, options: ReadOptions) -> int | None:
    """The row that names both ends of a link, unless they are species that head a matrix."""
    for index, row in enumerate(grid.cells[:HEADER_WITHIN] if options.header is not False else ()):
        if options.source_column and options.target_column:
            named = options.source_column + options.target_column
            if all(column_titled(row, title) is not None for title in named):
                return index
        if ends := usual_ends(row):
            # A heading that spans several columns belongs to the labels of a matrix.
            if any(
                len(found := columns_named(row, words)) > len(set(row[found])) for words in ends
            ):
                return None
            below = grid.cells[index + 1 : index + 200]
            heads_matrix = not kinds_of(below[:, 1:], options).text.any() and (
                (row[0] == "" and not (below[:, 0] == "1").any())
                or np.isin(row[1:], below[:, 0]).any()
            )
            return None if heads_matrix else index
    return None


def _fullest_row(grid: Grid) -> int:
    return int((grid.cells[:HEADER_WITHIN] != "").sum(1).argmax())


def _long_table(grid: Grid, options: ReadOptions) -> Table:
    first, rest = grid.cells[0], grid.cells[1:]
    if is_attribute_value(first):
        return widened(Table.of(grid))
    index = header_row(grid, options)
    named = options.source_column + options.target_column + options.network_column
    if index is None and (
        options.header or (options.header is None and not all(map(str.isdecimal, named)))
    ):
        index = 0 if options.header else _fullest_row(grid)
    if index is None and options.header is None:
        # R's write.csv leaves the heading of its row numbers empty.
        titles = first[1:] if len(first) > 3 and not first[0] else first
        is_link = np.isin(first[:2], rest[:, :2]).any() or not kinds_of(titles, options).text.all()
        if not is_link:
            raise ColsbmError(
                f"line {grid.lines[0]} ({some(first, 20)}) does not say which column eats which. "
                "Set the options source_column and target_column. "
                "If that line is a link, set header to false."
            )
    return Table.of(grid, index)


def _layout(grid: Grid, options: ReadOptions) -> str:
    names_ends = options.source_column and options.target_column
    if names_ends or header_row(grid, options) is not None or is_attribute_value(grid.cells[0]):
        return "edges"
    cells = grid.cells[:SAMPLE_ROWS]
    blank, text = kinds_of(cells, options)
    body = slice(len(cells) // 2, None)
    is_text = 2 * text[body].sum(0) > (~blank[body]).sum(0)
    has_keys = is_text.any() or options.network_column
    if has_keys and options.header is not False and is_stacked(grid, _fullest_row(grid), options):
        return "stacked"
    if options.source_column or options.target_column:
        return "edges"
    if len(is_text) > 4 and REMARKS.fullmatch(cells[0, -1]) and not is_text[1:-1].any():
        return "matrix"
    if is_text.sum() >= 2:
        # A matrix may have several label columns, but then its values lie to their right.
        trailing_numbers = int(is_text[::-1].argmax())
        # R's write.csv numbers the rows of any table, under an empty corner.
        is_numbered = list(cells[:4, 0]) == ["", "1", "2", "3"] and (cells[0, 1:] != "").all()
        if is_numbered and trailing_numbers < 2 and not options.drop_columns:
            return "edges"
        return "matrix" if trailing_numbers > 2 or blank[0, 0] else "edges"
    if is_text.any() or cells.shape[1] > 3 or blank[0, 0] or (cells == "0").mean() > 1 / 3:
        return "matrix"
    # Two or three columns of numbers: node numbers, or a tiny matrix.
    if len(cells) - text[0].any() > cells.shape[1] and not options.bipartite:
        return "edges"
    if set(cells[int(text[0].any()) :].ravel()) <= {"0", "1"}:
        return "matrix"
    raise ColsbmError("it could be a matrix or a list of numbered nodes. Set the option layout.")
