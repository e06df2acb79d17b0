"""CSV and other delimited text, as a grid of cells."""

import csv
import re
import sys
from collections import Counter
from dataclasses import replace
from typing import Any, NamedTuple

from colsbm.errors import ColsbmError
from colsbm.io.limits import MAX_CELLS, require_within
from colsbm.readers.decoding import decode
from colsbm.readers.options import ReadOptions
from colsbm.readers.tables.grid import Grid

SEPARATORS = "\t;|,"
NAMED_SEPARATORS = {"tab": "\t", "\\t": "\t", "space": " "}
EXCEL_HINT = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])')
SAMPLE_LINES = 200


class Text(NamedTuple):
    """Decoded text, with its separator and about how many cells it has."""

    content: str
    separator: str
    n_cells: int
    notes: list[str]

    @property
    def dot_is_decimal(self) -> bool:
        return self.separator != ";"

    def rows(self) -> Any:
        lines = (line[0] for line in re.finditer(r"[^\n]*\n|[^\n]+", self.content))
        return csv.reader(lines, delimiter=self.separator, skipinitialspace=True)


def delimited_text(content: bytes, options: ReadOptions, *, lone_column: bool = False) -> Text:
    """Spaces separate cells as a last resort, unless the table may be a `lone_column`."""
    n_cells = _count_cells(content)
    text, notes = decode(content, options.encoding)
    separator = NAMED_SEPARATORS.get(options.separator or "", options.separator)
    if hint := EXCEL_HINT.match(text):
        text, separator = text[hint.end() :], separator or hint[1]
    text = re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text
    separator = separator or _detect_separator(text) or ("\t" if lone_column else " ")
    if len(separator) != 1 or separator in '"\n\r':
        raise ColsbmError(
            f"The option separator is one character, tab or space, got {separator!r}."
        )
    if separator == " ":
        text = re.sub(r"(?m)^ +| +$", "", text.replace("\t", " "))
    return Text(text, separator, n_cells, notes)


def grid_of(text: Text) -> Grid:
    reader, last_line = text.rows(), 0
    rows: list[tuple[str, ...]] = []
    lines: list[int] = []
    written: list[str] = []
    try:
        for row in reader:
            if reader.line_num > last_line + 1:
                written = written or text.content.split("\n")
                is_closed = _is_well_quoted(written[last_line : reader.line_num], text.separator)
                if not is_closed or (rows and len(row) != len(rows[-1])):
                    _refuse_runaway_quote(row, text.separator, last_line + 1)
            # The garbage collector soon forgets a tuple of text, but would rescan every list.
            rows.append(tuple(map(sys.intern, row)))
            lines.append(last_line + 1)
            last_line = reader.line_num
    except csv.Error as error:
        raise ColsbmError(f"line {last_line + 1}: {error}. Look for an unclosed quote.") from None
    return replace(Grid.of(rows, lines), notes=text.notes, dot_is_decimal=text.dot_is_decimal)


def text_grid(content: bytes, options: ReadOptions, *, lone_column: bool = False) -> Grid:
    return grid_of(delimited_text(content, options, lone_column=lone_column))


def _count_cells(content: bytes) -> int:
    """Judge by the bytes, before memory is taken for the text."""
    head = content[:2_000_000].decode("latin-1").replace("\r", "\n")
    n_lines = max(content.count(b"\n"), content.count(b"\r"))
    if separator := _detect_separator(head):
        count = content.count(separator.encode()) + n_lines
    else:
        count = max(n_lines, len(head.split()) * len(content) // max(1, len(head)))
    require_within(count, MAX_CELLS, "cells")
    return count


def _detect_separator(text: str) -> str | None:
    """The character that cuts the most lines into the same number of cells."""
    head = text[:2_000_000].split("\n", SAMPLE_LINES)[:SAMPLE_LINES]
    unquoted = re.sub(r'"[^"\n]*"', "x", "\n".join(head)).split("\n")
    lines = [line for line in unquoted if line.strip() and not line.startswith(("#", "%"))]

    def regularity(separator: str) -> tuple[float, float]:
        counts = Counter(line.count(separator) for line in lines)
        cut = len(lines) - counts.pop(0, 0)
        # A comma or two may be a title's; a separator is on about every line.
        if 2 * cut <= len(lines):
            return 0, 0
        alike = max(counts[count] + min(1, counts[count - 1]) for count in counts)
        # Commas also serve as decimal marks, and in titles.
        return (cut + alike) / 2 - (separator == ",") * 1.5 + 1, cut

    best = max(SEPARATORS, key=regularity)
    return best if regularity(best)[1] else None


def _is_well_quoted(lines: list[str], separator: str) -> bool:
    try:
        list(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        return False
    return True


def _refuse_runaway_quote(row: list[str], separator: str, line: int) -> None:
    """A label may wrap over lines, but one that swallows cells has lost its closing quote."""
    for cell in row:
        parts = cell.strip().split("\n")
        if sum(separator in part for part in parts) > 1:
            raise ColsbmError(
                f"line {line}: the quote before {parts[0][:30]!r} is never closed. Remove it."
            )
