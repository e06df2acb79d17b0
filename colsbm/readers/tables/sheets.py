"""Excel workbooks: each sheet is a table."""

import io
from collections.abc import Collection

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from colsbm.readers.options import composed
from colsbm.readers.source import parsing
from colsbm.readers.tables.grid import Grid, cell_from, clean
from colsbm.readers.tables.sheet_sizes import check_sheets


def sheet_grids(content: bytes, wanted: Collection[str | None] = ()) -> dict[str, Grid]:
    """The sheets that hold anything. A hidden one is read only if it is `wanted`."""
    with parsing("as a workbook"):
        check_sheets(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = {
            composed(sheet.name): book.get_sheet_by_name(sheet.name).to_python(
                skip_empty_area=False
            )
            for sheet in book.sheets_metadata
            if sheet.visible == SheetVisibleEnum.Visible or sheet.name in wanted
        }
    tables = {title: [list(map(cell_from, row)) for row in rows] for title, rows in sheets.items()}
    return {
        title: Grid.of(rows)
        for title, rows in tables.items()
        if any(clean("".join(r)) for r in rows)
    }
