"""A table of text cells, from a text file, a sheet or a data frame."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd

from colsbm.arrays import Array
from colsbm.errors import ColsbmError
from colsbm.io.limits import MAX_CELLS, require_within

INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\ufeff\xad"))
THREE_DECIMALS = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")


def clean(text: str) -> str:
    """Without padding, odd spaces or invisible characters, and with accents in one form."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(INVISIBLE)
    return " ".join(text.split())


def cleaned(cells: Array) -> Array:
    codes, distinct = pd.factorize(cells.ravel())
    return np.array(list(map(clean, distinct)), object)[codes].reshape(cells.shape)


def cell_from(value: object) -> str:
    """A typed cell as text."""
    if isinstance(value, float):
        text = str(int(value)) if value.is_integer() else repr(float(value))
        # A fourth decimal keeps 1.234 from being taken for a thousand and more.
        return f"{text}0" if THREE_DECIMALS.fullmatch(text) else text
    if isinstance(value, datetime):
        return str(value).removesuffix(" 00:00:00")
    return str(value)


@dataclass(frozen=True)
class Grid:
    """`cells` has no blank row or column. `lines` and `lengths` are each row's in the file.

    `dot_is_decimal` is false where 1.234 could also be a thousand and more.
    """

    cells: Array
    lines: Array
    lengths: Array
    notes: list[str] = field(default_factory=list)
    dot_is_decimal: bool = True

    @classmethod
    def of(cls, rows: Sequence[Sequence[str]], lines: Iterable[int] | None = None) -> Grid:
        lengths = np.fromiter(map(len, rows), int, len(rows))
        width = int(lengths.max(initial=0))
        require_within(len(rows) * width, MAX_CELLS, "cells")
        cells = np.full((len(rows), width), "", object)
        cells[np.arange(width) < lengths[:, None]] = cleaned(
            np.array([cell for row in rows for cell in row], object)
        )
        filled = cells != ""
        if not filled.any():
            raise ColsbmError("it is empty. Leave it out.")
        kept = filled.any(1)
        numbers = np.arange(1, len(rows) + 1) if lines is None else np.fromiter(lines, int)
        return cls(cells[kept][:, filled.any(0)], numbers[kept], lengths[kept])

    @classmethod
    def of_columns(cls, columns: Sequence[tuple[str, Any]]) -> Grid:
        """From the titled and typed columns of a data frame, be it R's or pandas'."""
        if not columns:
            raise ColsbmError("it is empty. Leave it out.")
        height = len(columns[0][1]) + 1
        require_within(height * len(columns), MAX_CELLS, "cells")
        cells = np.empty((height, len(columns)), object)
        for index, (title, values) in enumerate(columns):
            try:
                codes, distinct = pd.factorize(values)
            except TypeError:
                codes, distinct = pd.factorize(np.array(list(map(str, values)), object))
            texts = np.array([*map(clean, map(cell_from, distinct.tolist())), "NA"], object)
            cells[0, index], cells[1:, index] = clean(title), texts[codes]
        return cls(cells, np.arange(1, height + 1), np.full(height, len(columns)))

    def rows(self, kept: Array | slice) -> Grid:
        """Some rows, without the columns that they leave blank."""
        cells = self.cells[kept]
        cells = cells[:, (cells != "").any(0)]
        return replace(self, cells=cells, lines=self.lines[kept], lengths=self.lengths[kept])

    def skipping(self, skipped: Array, why: str) -> Grid:
        if not skipped.any():
            return self
        lines = self.lines[skipped]
        where = (
            f"line {lines[0]}" if len(lines) == 1 else f"{len(lines)} lines from line {lines[0]}"
        )
        return replace(self.rows(~skipped), notes=[*self.notes, f"Skipped {where} as {why}."])

    def without_titles(self) -> Grid:
        """Drop comment lines, and lone cells above the table."""
        filled = (self.cells != "").sum(1)
        is_wide = filled > 1
        if not is_wide.any():
            return self
        is_comment = ~is_wide & np.isin(self.cells[:, 0].astype("U1"), ["#", "%"])
        is_title = np.arange(len(filled)) < is_wide.argmax()
        if self.cells.shape[1] == 2:
            # The header of a matrix with one column is a lone cell too.
            is_title &= self.cells[:, 0] != ""
        return self.skipping(is_title | is_comment, "a title or comment")
