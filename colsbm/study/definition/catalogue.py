"""A table that picks networks from a source, names them, and says where each comes from."""

from pathlib import Path

from colsbm.errors import ColsbmError, located
from colsbm.io.limits import file_content
from colsbm.readers.options import ReadOptions
from colsbm.readers.tables.delimited import text_grid


def read_catalogue(path: Path) -> list[dict[str, str]]:
    """One row a network, with at least the column `name`."""

    with located(path):
        header, *rows = (
            text_grid(file_content(path), ReadOptions(), lone_column=True).without_titles().cells
        )
        keys = [cell.lower() for cell in header]
        if "name" not in keys or not rows:
            raise ColsbmError("a catalogue needs a column called name, and a row for each network.")
    return [dict(zip(keys, row, strict=True)) for row in rows]
