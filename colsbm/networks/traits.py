"""What comes with the links: traits of nodes and metadata of networks."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any, TypeAlias

from colsbm.lazy import pd

Value: TypeAlias = float | str | None
Records: TypeAlias = Mapping[str, Mapping[str, Any]]
"""For each node or network by name, its values by column."""

MISSING = {"", "na", "nan", "n/a", "#n/a", "<na>", "null", "nat"}
# A leading zero marks a code, not a number.
NUMBER = re.compile(r"[+-]?(?!0\d)(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")


def column_of(cells: Iterable[Any]) -> tuple[Value, ...]:
    """Numbers if every known cell is one, else text. None is a missing value."""
    texts = [as_text(cell) for cell in cells]
    known = {text for text in texts if text and not is_none(text)}
    if not known or not all(map(NUMBER.fullmatch, known)):
        return tuple(texts)
    return tuple(float(text.replace(",", ".")) if text in known else None for text in texts)


def is_none(text: str) -> bool:
    """Among numbers, this is how Python writes a missing value. Among words it is a word."""
    return text.lower() == "none"


def as_text(cell: Any) -> str | None:
    if isinstance(cell, Real) and not isinstance(cell, bool):
        return repr(float(cell)).removesuffix(".0") if math.isfinite(cell) else None
    text = str(cell).strip()
    return None if cell is None or text.lower() in MISSING else text


def name_key(name: str) -> str:
    """A name without regard to case, spacing, underscores and the way that accents are stored."""
    return " ".join(unicodedata.normalize("NFC", name).replace("_", " ").casefold().split())


def frame_of(
    columns: Mapping[str, tuple[Value, ...]], index: Iterable[str], title: str
) -> pd.DataFrame:
    def series(values: tuple[Value, ...]) -> Any:
        is_text = any(isinstance(value, str) for value in values)
        return pd.Series(values, dtype=object if is_text else float)

    rows = pd.Index(list(index), name=title)
    frame = pd.DataFrame({name: series(each) for name, each in columns.items()}, range(len(rows)))
    return frame.set_axis(rows)
