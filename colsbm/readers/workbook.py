"""Excel workbooks: each sheet is a table."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import replace

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from colsbm.errors import ColsbmError
from colsbm.io.limits import MAX_CELLS, MAX_UNPACKED_BYTES, require_within
from colsbm.networks import Network
from colsbm.readers.grid import Grid, cell_from
from colsbm.readers.source import Found, Source, parsing
from colsbm.readers.table import find_in_grid

FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Za-z]+)(\d+)["'][^>]*(?<!/)>""")
ERROR_CELL = re.compile(rb'<(?:\w+:)?c\s(?=[^>]*\bt="e")[^>]*?\br="(\w+)"')
ROW_NUMBER = re.compile(rb"""<(?:\w+:)?row\s[^>]*?\br=["'](\d+)["'][^>]*(?<!/)>""")


def find(source: Source) -> Iterator[Found]:
    with parsing("as a workbook"):
        if source.content.startswith(b"PK"):
            _check_sheets(source.content)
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


def _check_sheets(content: bytes) -> None:
    """One stray cell far away would make the library allocate the whole rectangle."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
        require_within(
            sum(each.file_size for each in members), MAX_UNPACKED_BYTES, "bytes once unpacked"
        )
        for member in members:
            xml = archive.read(member)
            if fault := ERROR_CELL.search(xml):
                # The library reads it as an empty cell, which could pass for a zero.
                raise ColsbmError(
                    f"cell {fault[1].decode()} holds a formula error. Correct it, or write NA."
                )
            cells = FILLED_CELL.findall(xml)
            rows = {row for _, row in cells} | set(ROW_NUMBER.findall(xml))
            width = max(map(_column_number, {letters for letters, _ in cells}), default=1)
            require_within(max(map(int, rows), default=0) * width, MAX_CELLS, "cells in a sheet")


def _column_number(letters: bytes) -> int:
    return sum((code - 64) * 26**power for power, code in enumerate(reversed(letters.upper())))
