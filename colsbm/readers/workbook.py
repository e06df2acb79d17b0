"""Excel workbooks: each sheet is a table."""

import io
from collections.abc import Iterator
from dataclasses import replace

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from colsbm.errors import ColsbmError
from colsbm.networks import Network
from colsbm.readers.grid import Grid, cell_from
from colsbm.readers.sheet_sizes import check_sheets
from colsbm.readers.source import Found, Source, parsing
from colsbm.readers.table import find_in_grid


def find(source: Source) -> Iterator[Found]:
    with parsing("as a workbook"):
        check_sheets(source.content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(source.content))
        sheets = {
            sheet.name: book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            for sheet in book.sheets_metadata
            if sheet.visible == SheetVisibleEnum.Visible or sheet.name in source.options.select
        }
    tables = {title: [list(map(cell_from, row)) for row in rows] for title, rows in sheets.items()}
    tables = {
        title: rows for title, rows in tables.items() if any("".join(r).strip() for r in rows)
    }
    # A sheet with one column of text holds notes.
    grids = {title: Grid.of(rows) for title, rows in tables.items()}
    skipped = [title for title, grid in grids.items() if grid.cells.shape[1] == 1]
    notes = [f"Skipped the sheet {title!r}, which has one column." for title in skipped]
    for title in (title for title in grids if title not in skipped):
        is_alone = len(grids) - len(skipped) == 1 and title not in source.options.select
        name, place = source.name if is_alone else title, f", sheet {title!r}"
        try:
            yield from find_in_grid(name, replace(grids[title], notes=notes), source.options, place)
        except ColsbmError as error:
            yield _refused(name, place, error)


def _refused(name: str, place: str, error: ColsbmError) -> Found:
    """A sheet that cannot be read is no fault if the option select leaves it out."""

    def build() -> Network:
        raise ColsbmError(f"{error} To read other sheets only, set the option select.")

    return Found(name, build, place)
