"""Tell an edge list from a matrix."""

from collections.abc import Iterator
from functools import partial

from colsbm.errors import ColsbmError
from colsbm.readers.edge_list import find_in_edge_list, header_row
from colsbm.readers.grid import Grid
from colsbm.readers.matrix_layout import read_matrix
from colsbm.readers.numbers import kinds_of
from colsbm.readers.options import ReadOptions
from colsbm.readers.source import Found

SAMPLE_ROWS = 500


def find_in_grid(name: str, grid: Grid, options: ReadOptions, place: str = "") -> Iterator[Found]:
    grid = grid.without_titles()
    if grid.cells.shape[1] < 2:
        raise ColsbmError(
            "it has only one column, so it is no matrix and no edge list. If it has more, set the "
            "option separator; if it is a list of nodes, name it in the option nodes."
        )
    if (options.layout or _layout(grid, options)) == "matrix":
        yield Found(name, partial(read_matrix, name, grid, options), place)
    else:
        yield from (found._replace(place=place) for found in find_in_edge_list(name, grid, options))


def _layout(grid: Grid, options: ReadOptions) -> str:
    if options.source_column or options.target_column or header_row(grid, options) is not None:
        return "edges"
    cells = grid.cells[:SAMPLE_ROWS]
    blank, text = kinds_of(cells, options)
    body = slice(len(cells) // 2, None)
    is_text = 2 * text[body].sum(0) > (~blank[body]).sum(0)
    if is_text.sum() >= 2:
        # A matrix may have several label columns, but then its values lie to their right.
        trailing_numbers = int(is_text[::-1].argmax())
        return "matrix" if trailing_numbers > 2 or blank[0, 0] else "edges"
    if is_text.any() or cells.shape[1] > 3 or blank[0, 0] or (cells == "0").mean() > 1 / 3:
        return "matrix"
    # Two or three columns of numbers: node numbers, or a tiny matrix.
    if len(cells) - text[0].any() > cells.shape[1] and not options.bipartite:
        return "edges"
    if set(cells[int(text[0].any()) :].ravel()) <= {"0", "1"}:
        return "matrix"
    raise ColsbmError("it could be a matrix or a list of numbered nodes. Set the option layout.")
