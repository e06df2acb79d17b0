"""Measure a workbook's sheets first: a stray cell makes the library fill the whole rectangle."""

import io
import re
import struct
import zipfile
from collections.abc import Iterator

import olefile

from colsbm.errors import ColsbmError
from colsbm.io.limits import MAX_CELLS, MAX_UNPACKED_BYTES, require_within

FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Za-z]+)(\d+)["'][^>]*(?<!/)>""")
ERROR_CELL = re.compile(rb'<(?:\w+:)?c\s(?=[^>]*\bt="e")[^>]*?\br="(\w+)"')
ROW_NUMBER = re.compile(rb"""<(?:\w+:)?row\s[^>]*?\br=["'](\d+)["'][^>]*(?<!/)>""")
# Cells of rows and columns that are wholly empty, over all sheets.
MAX_EMPTY_CELLS = 3_000_000
# The records of an .xls file that hold one value, several in a row, or end a sheet.
XLS_CELLS, XLS_RUN, XLS_END = {0x06, 0xD6, 0xFD, 0x203, 0x204, 0x205, 0x27E}, 0xBD, 0x0A

Used = tuple[set[int], set[int]]
"""The rows and the columns of a sheet that hold something, counted from 1."""


def check_sheets(content: bytes) -> None:
    n_cells = n_empty = 0
    for rows, columns in (
        _xlsx_sheets(content) if content.startswith(b"PK") else _xls_sheets(content)
    ):
        height, width = max(rows, default=0), max(columns, default=1)
        n_cells += height * width
        n_empty += height * width - len(rows) * len(columns)
        if n_empty > MAX_EMPTY_CELLS:
            raise ColsbmError(
                f"a sheet reaches to row {height:,} and column {width:,}, "
                f"past the limit of {MAX_EMPTY_CELLS:,} cells in empty rows and columns. "
                "Delete the stray cells far from the table."
            )
        require_within(n_cells, MAX_CELLS, "cells in its sheets")


def _xlsx_sheets(content: bytes) -> Iterator[Used]:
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
            rows, letters = set(), set()
            for cell in FILLED_CELL.finditer(xml):
                letters.add(cell[1])
                rows.add(cell[2])
            yield set(map(int, rows or ROW_NUMBER.findall(xml))), set(map(_column_number, letters))


def _column_number(letters: bytes) -> int:
    return sum((code - 64) * 26**power for power, code in enumerate(reversed(letters.upper())))


def _xls_sheets(content: bytes) -> Iterator[Used]:
    with olefile.OleFileIO(io.BytesIO(content)) as container:
        stream = container.openstream("Workbook" if container.exists("Workbook") else "Book").read()
    position, used = 0, (set[int](), set[int]())
    while position + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, position)
        if kind in XLS_CELLS or kind == XLS_RUN:
            row, column = struct.unpack_from("<HH", stream, position + 4)
            count = (length - 6) // 6 if kind == XLS_RUN else 1
            used[0].add(row + 1)
            used[1].update(range(column + 1, column + 1 + count))
        elif kind == XLS_END:
            yield used
            used = set(), set()
        position += 4 + length
