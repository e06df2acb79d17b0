"""Tables as CSV and LaTeX, in which the user's text stays text."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from colsbm.display import format_number
from colsbm.io.atomic import write_text
from colsbm.lazy import pd

# A spreadsheet would run a cell that starts like this as a formula.
FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
NAME_COLUMNS = (
    "name",
    "network",
    "node",
    "partner",
    "resource",
    "consumer",
    "row",
    "column",
    "species",
    "other",
    "role",
    "trait",
    "commonest",
)
LATEX_ESCAPES = str.maketrans(
    {character: "\\" + character for character in "&%$#_{}"}
    | {"[": "{[}", "]": "{]}", "*": "{*}", "\n": " ", "\r": " "}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "−": "$-$",
        "±": r"$\pm$",
        "≤": r"$\leq$",
        "Σ": r"$\Sigma$",
        "α": r"$\alpha$",
        "δ": r"$\delta$",
        "ε": r"$\epsilon$",
        "π": r"$\pi$",
        "ρ": r"$\rho$",
    }
)


def write_table(table: pd.DataFrame, path: str | os.PathLike[str]) -> None:
    """Write LaTeX if the name ends in .tex, else CSV."""
    write_text(path, to_latex(table) if Path(path).suffix == ".tex" else to_csv(table))


def read_table(path: str | os.PathLike[str]) -> pd.DataFrame:
    """A CSV file that `write_table` wrote, with names as they were, even "007" or "NA"."""
    as_text = dict.fromkeys(NAME_COLUMNS, str)
    table = pd.read_csv(path, dtype=as_text, keep_default_na=False, na_values=[""])
    return _map_text(
        table, lambda text: text[1:] if text[0] == "'" and FORMULA.match(text[1:]) else text
    )


def to_csv(table: pd.DataFrame) -> str:
    """Text that looks like a formula gets a leading apostrophe, as spreadsheets expect."""
    safe = _map_text(table, _inert)
    header = [_inert(str(name)) for name in table.columns]
    return str(safe.to_csv(index=False, header=header, float_format="%.9g", lineterminator="\n"))


def to_latex(table: pd.DataFrame) -> str:
    """A tabular for the booktabs package."""

    def line(cells: Any) -> str:
        return " & ".join(cell_text(cell).translate(LATEX_ESCAPES) for cell in cells) + r" \\"

    alignment = "".join("r" if dtype.kind in "if" else "l" for dtype in table.dtypes)
    lines = [
        rf"\begin{{tabular}}{{{alignment}}}",
        r"\toprule",
        line(table.columns),
        r"\midrule",
        *map(line, table.itertuples(index=False)),
        r"\bottomrule",
        r"\end{tabular}",
    ]
    return "\n".join(lines) + "\n"


def cell_text(value: Any) -> str:
    if pd.isna(value):
        return ""
    return format_number(value) if isinstance(value, float) else str(value)


def _map_text(table: pd.DataFrame, change: Callable[[str], str]) -> pd.DataFrame:
    def changed(value: Any) -> Any:
        return change(value) if isinstance(value, str) else value

    return (
        table.apply(lambda column: column.map(changed) if column.dtype.kind == "O" else column)
        if len(table)
        else table
    )


def _inert(text: str) -> str:
    return f"'{text}" if FORMULA.match(text) else text
