"""Text cells as numbers, in the spellings of different countries and programs."""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from colsbm.arrays import Array
from colsbm.errors import ColsbmError
from colsbm.readers.options import ReadOptions

MISSING = {"na", "nan", "n/a", "#n/a", "<na>", "null"}
TRUTH = {"true": 1.0, "false": 0.0}
NUMERIC = re.compile(r"[+\-−]?[.,]?[0-9][0-9.,' ’]*([eE][+\-]?[0-9]+)?")
TRACE = re.compile(r"[<≤] ?[0-9.,]+(e-?[0-9]+)?|tr\.?|trace", re.IGNORECASE)
GROUPED = r"[+\-−]?[1-9][0-9]{{0,2}}(?:{0}[0-9]{{3}})+"
EITHER_WAY = re.compile(r"[+\-−]?[1-9][0-9]{0,2}[.,][0-9]{3}")


class Kinds(NamedTuple):
    """For each cell: whether it is blank, and whether it is text that no value can be read from."""

    blank: Array
    text: Array


def kinds_of(cells: Array, options: ReadOptions) -> Kinds:
    codes, distinct = pd.factorize(cells.ravel())
    words = missing_words(options) | TRUTH.keys() | {""}
    is_text = [
        not (cell.lower() in words or NUMERIC.fullmatch(cell.lstrip("<≤ "))) for cell in distinct
    ]
    return Kinds(cells == "", np.array(is_text, bool)[codes].reshape(cells.shape))


def to_numbers(
    cells: Array,
    options: ReadOptions,
    dot_is_decimal: bool,
    place: Callable[[int], str],
    otherwise: str = "leave its row or column out with drop_rows or drop_columns",
) -> Array:
    """Blank and missing cells become NaN. `place` describes a cell, given its flat index.

    `otherwise` is the last remedy that an error offers for a cell that is no number.
    """
    codes, distinct = pd.factorize(cells.ravel())
    missing = missing_words(options) | {""}

    def refuse(cell: str, problem: str) -> ColsbmError:
        return ColsbmError(f"{place(int((cells.ravel() == cell).argmax()))}: {cell!r} {problem}")

    marked = with_marks(distinct)
    decimal = options.decimal or decimal_mark(marked, dot_is_decimal)
    if decimal is None:
        raise refuse(marked[0], "may be a fraction or over a thousand. Set the option decimal.")
    values = np.empty(len(distinct))
    for index, cell in enumerate(distinct):
        value = np.nan if cell.lower() in missing else number_in(cell, decimal)
        if options.na == "zero" and cell.lower() in MISSING:
            value = 0
        if value is None and TRACE.fullmatch(cell):
            if not options.binarise:
                raise refuse(cell, "is a trace: a link of unknown weight. Set the option binarise.")
            value = 1
        if value is None:
            raise refuse(
                cell,
                "is not a number. Correct it; or, if it marks a missing value, list it in the "
                f"option missing; or {otherwise}.",
            )
        values[index] = value
    return values[codes].reshape(cells.shape)


def missing_words(options: ReadOptions) -> set[str]:
    return MISSING | {word.lower() for word in options.missing}


def with_marks(cells: Iterable[str]) -> list[str]:
    """The numbers that have a dot or a comma."""
    return [cell for cell in cells if NUMERIC.fullmatch(cell) and re.search("[.,]", cell)]


def decimal_mark(marked: list[str], dot_is_decimal: bool) -> str | None:
    """None if every number that has a mark can be read both ways."""
    for cell in marked:
        if not EITHER_WAY.fullmatch(cell):
            last = re.findall("[.,]", cell)[-1]
            return last if cell.count(last) == 1 else ",."[last == ","]
    return "." if not marked or (dot_is_decimal and "," not in "".join(marked)) else None


def number_in(cell: str, decimal: str) -> float | None:
    if not NUMERIC.fullmatch(cell):
        return TRUTH.get(cell.lower())
    whole, _, fraction = cell.partition(decimal)
    if re.fullmatch(GROUPED.format("[.,' ’]"), whole):
        whole = re.sub("[.,' ’]", "", whole)
    try:
        return float(whole.replace("−", "-") + f".{fraction}" * (decimal in cell))
    except ValueError:
        return None
