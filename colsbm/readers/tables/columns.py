"""Cells under their headings, as typed columns. Long tables and side tables both come this way."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from colsbm.arrays import Array
from colsbm.errors import ColsbmError
from colsbm.networks.traits import Value, is_none
from colsbm.readers.options import ReadOptions
from colsbm.readers.tables.grid import Grid
from colsbm.readers.tables.numbers import (
    NUMERIC,
    decimal_mark,
    missing_words,
    number_in,
    to_numbers,
    with_marks,
)

# A leading zero marks a code, not a number.
CODE = re.compile(r"0[0-9].*")


class Column(NamedTuple):
    """Each row's cell is `texts[codes[row]]`, so work on text is done once for each spelling."""

    title: str
    codes: Array
    texts: Array

    @classmethod
    def of(cls, title: str, cells: Array) -> Column:
        return cls(title, *pd.factorize(cells))

    @property
    def cells(self) -> Array:
        return self.texts[self.codes]

    def rows(self, kept: Array) -> Column:
        codes, used = pd.factorize(self.codes[kept])
        return Column(self.title, codes, self.texts[used])

    def holds(self, test: Callable[[str], object]) -> Array:
        """For each row: whether its cell passes the test."""
        return np.array([bool(test(text)) for text in self.texts], bool)[self.codes]

    def is_missing(self, options: ReadOptions) -> Array:
        words = missing_words(options) | {""}
        return self.holds(lambda text: text.lower() in words)

    def respelled(self, change: Callable[[str], str]) -> Column:
        codes, texts = pd.factorize(np.array(list(map(change, self.texts)), object))
        return Column(self.title, codes[self.codes], texts)


def combined(*codes: Array) -> Array:
    """One code for each combination of these codes, in the order of first appearance."""
    result = np.zeros(len(codes[0]), np.int64)
    for each in codes:
        result = pd.factorize(result * (each.max(initial=0) + 1) + each)[0]
    return result


def first_rows(codes: Array) -> Array:
    """The row in which each code first appears."""
    rows = np.zeros(codes.max(initial=-1) + 1, int)
    rows[codes[::-1]] = np.arange(len(codes))[::-1]
    return rows


def joined(columns: Sequence[Column], join: Callable[[Sequence[str]], str]) -> Column:
    """One column from several, such as genus and species. It keeps the first one's title."""
    codes = combined(*(each.codes for each in columns))
    rows = first_rows(codes)
    parts = zip(*(each.texts[each.codes[rows]] for each in columns), strict=True)
    return Column(columns[0].title, codes, np.array(list(map(join, parts)), object))


@dataclass(frozen=True, eq=False)
class Table:
    """`lines` are the rows' places in the file. `dot_is_decimal` is as for a `Grid`."""

    columns: list[Column]
    lines: Array
    notes: list[str] = field(default_factory=list)
    dot_is_decimal: bool = True

    @classmethod
    def of(cls, grid: Grid, header_row: int | None = 0, *, footnotes: bool = True) -> Table:
        """Without a header, columns are numbered. Repeated headers are left out.

        So are `footnotes`, except where a name alone, with no values, is a row like the others.
        """
        if header_row is None:
            header = [str(number) for number in range(1, grid.cells.shape[1] + 1)]
            kept, notes = np.ones(len(grid.cells), bool), grid.notes
        else:
            grid = grid.skipping(np.arange(len(grid.cells)) < header_row, "a heading")
            header = list(grid.cells[0])
            if header[0] and not header[-1] and (grid.lengths[1:] == grid.lengths[0] + 1).all():
                # R's write.table puts row names under no heading.
                header = ["", *header[:-1]]
            is_footnote = _footnotes(grid) & footnotes
            kept = (grid.cells != grid.cells[0]).any(1) & ~is_footnote
            notes = grid.notes + [
                f"Skipped line {n} as a footnote." for n in grid.lines[is_footnote]
            ]
        columns = [Column.of(title, grid.cells[kept, index]) for index, title in enumerate(header)]
        return cls(columns, grid.lines[kept], notes, grid.dot_is_decimal)

    @property
    def header(self) -> list[str]:
        return [column.title for column in self.columns]

    def __len__(self) -> int:
        return len(self.lines)

    def rows(self, kept: Array) -> Table:
        return replace(
            self, columns=[each.rows(kept) for each in self.columns], lines=self.lines[kept]
        )

    def noting(self, *notes: str) -> Table:
        return replace(self, notes=[*self.notes, *notes])

    def without(self, is_dropped: Array, why: str) -> Table:
        """Leave out rows, with a note."""
        if not is_dropped.any():
            return self
        count, line = is_dropped.sum(), self.lines[is_dropped.argmax()]
        rows = f"the row on line {line}" if count == 1 else f"{count} rows, from line {line} on"
        return self.rows(~is_dropped).noting(f"Left out {rows}: {why}.")

    def place(self, column: Column, row: int) -> str:
        return f"line {self.lines[row]}, column {column.title!r}"

    def numbers(self, column: Column, options: ReadOptions, otherwise: str) -> Array:
        """For each row. Blank and missing cells are NaN, and text is an error."""
        rows = first_rows(column.codes)
        values = to_numbers(
            column.texts,
            options,
            self.dot_is_decimal,
            lambda code: self.place(column, rows[code]),
            otherwise,
        )
        return values[column.codes]

    def values(self, column: Column, options: ReadOptions) -> list[Value]:
        """For each of the column's `texts`: numbers if every known one is, or else text."""
        missing = missing_words(options) | {""}
        texts = [None if each.lower() in missing else each for each in column.texts]
        known = [each for each in texts if each and not is_none(each)]
        if not known or not all(NUMERIC.fullmatch(t) and not CODE.fullmatch(t) for t in known):
            return texts
        marked = with_marks(known)
        decimal = decimal_mark(marked, False) or options.decimal or self._usual_mark(marked)
        if decimal is None:
            raise ColsbmError(
                f"{self.place(column, int(column.holds(marked[0].__eq__).argmax()))}: "
                f"{marked[0]!r} may be a fraction or over a thousand. Set the option decimal."
            )
        numbers = {each: number_in(each, decimal) for each in known}
        if None in numbers.values():
            return texts
        unknown = {None, *(number_in(each, ".") for each in options.missing)}
        return [None if numbers.get(each) in unknown else numbers[each] for each in texts]

    def typed(self, options: ReadOptions, as_text: Sequence[str] = ()) -> dict[str, list[Value]]:
        """The values under each heading. Columns of names are kept `as_text`."""
        if len(set(self.header)) < len(self.header):
            raise ColsbmError("two of its columns have the same heading. Give each its own.")
        return {
            each.title: list(each.cells)
            if each.title in as_text
            else list(np.array(self.values(each, options), object)[each.codes])
            for each in self.columns
        }

    def _usual_mark(self, marked: list[str]) -> str | None:
        """For numbers such as 1,200: their mark, if it is the table's decimal mark elsewhere."""
        marks = set(re.findall("[.,]", "".join(marked)))
        if marks == {"."} and self.dot_is_decimal:
            return "."
        return marks.pop() if marks == self._decimal_marks and len(marks) == 1 else None

    @cached_property
    def _decimal_marks(self) -> set[str | None]:
        samples = (with_marks(column.texts[:1000]) for column in self.columns)
        plain = (
            [each for each in cells if re.fullmatch(r"-?\d+[.,]\d+", each)] for cells in samples
        )
        return {decimal_mark(cells, False) for cells in plain if cells} - {None}


def _footnotes(grid: Grid) -> Array:
    """Lone cells below the table."""
    is_footnote = np.zeros(len(grid.cells), bool)
    row = len(grid.cells) - 1
    while row > 0 and grid.cells.shape[1] > 1 and (grid.cells[row] != "").sum() == 1:
        is_footnote[row] = True
        row -= 1
    return is_footnote
