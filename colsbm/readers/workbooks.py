"""What the sheets of a workbook hold: networks, notes, or a table of the other sheets."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial

from colsbm.networks import Network
from colsbm.networks.traits import Value, name_key
from colsbm.readers.options import ReadOptions
from colsbm.readers.source import Found, Source, unless_refused
from colsbm.readers.tables.columns import Table
from colsbm.readers.tables.grid import Grid
from colsbm.readers.tables.layout import find_in_grid, header_row
from colsbm.readers.tables.sheets import sheet_grids

ADVICE = "To read other sheets only, set the option select."


def find(source: Source) -> Iterator[Found]:
    options = source.options
    grids = sheet_grids(source.content, options.select)
    grids = {title: grid for title, grid in grids.items() if title not in source.side_parts}
    # A sheet with one column of text holds notes.
    skipped = [title for title, grid in grids.items() if grid.cells.shape[1] == 1]
    notes = [f"Skipped the sheet {title!r}, which has one column." for title in skipped]
    grids = {title: grid for title, grid in grids.items() if title not in skipped}
    metadata: Mapping[str, Mapping[str, Value]] = {}
    for title in list(grids):
        if not metadata and (
            metadata := _about_sheets(grids[title], set(grids) - {title}, options)
        ):
            notes.append(f"The sheet {title!r} lists the others, and gives their metadata.")
            del grids[title]

    def described(build: Callable[[], Network], title: str) -> Network:
        return build().with_metadata(metadata.get(name_key(title), {}))

    for title, grid in grids.items():
        is_alone = len(grids) == 1 and title not in options.select
        name, place = source.name if is_alone else title, f", sheet {title!r}"
        in_sheet = partial(find_in_grid, name, replace(grid, notes=notes), options, place)
        for found in unless_refused(in_sheet, name, place, ADVICE):
            yield found._replace(build=partial(described, found.build, title))


def _about_sheets(
    grid: Grid, others: set[str], options: ReadOptions
) -> dict[str, dict[str, Value]]:
    """The rows by name, if the first column names each of the other sheets once."""
    grid = grid.without_titles()
    names = list(map(name_key, grid.cells[1 : 10 * len(others), 0]))
    if (
        len(others) < 2
        or len(set(names)) < len(names)
        or not set(map(name_key, others)) <= set(names)
    ):
        return {}
    if header_row(grid, options) is not None:
        return {}
    table = Table.of(grid)
    _, *columns = table.typed(options).items()
    return {
        name_key(name): {title: values[row] for title, values in columns}
        for row, name in enumerate(table.columns[0].cells)
    }
