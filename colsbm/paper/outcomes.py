"""Whether one of our numbers agrees with the paper's, is better, or differs."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from colsbm.display import format_number

HIGHER, LOWER, NEITHER = 1, -1, 0
# Two-sided at 1%, since the table makes over two hundred comparisons.
STANDARD_ERRORS = 2.58


class Line(NamedTuple):
    quantity: str
    paper: str
    ours: str
    outcome: str


def number(
    quantity: str, paper: float, ours: float, slack: float = 0, better: int = NEITHER
) -> Line:
    difference = ours - paper
    outcome = (
        "agrees" if abs(difference) <= slack else "better" if difference * better > 0 else "differs"
    )
    return Line(quantity, _shown(paper, f"{paper:g}"), _shown(ours, format_number(ours)), outcome)


def claim(statement: str, evidence: str, holds: bool) -> Line:
    return Line(statement, "yes", evidence, "agrees" if holds else "differs")


def same(quantity: str, paper: str, ours: str) -> Line:
    return Line(quantity, paper, ours, "agrees" if ours == paper else "differs")


def mean(
    quantity: str,
    paper: float,
    values: pd.Series,
    better: int,
    *,
    paper_sd: float | None = None,
    paper_runs: int = 30,
    rounding: float = 0.005,
) -> Line:
    """Compare means. Without the paper's spread, ours stands in, or the pooled one for shares."""
    runs, ours = len(values), float(values.mean())
    our_sd = observed_sd = float(np.nan_to_num(values.std()))
    if paper_sd is None and values.isin([0, 1]).all():
        pooled = (paper * paper_runs + ours * runs) / (paper_runs + runs)
        our_sd = float(np.sqrt(max(0, pooled * (1 - pooled))))
    error = np.sqrt(our_sd**2 / runs + (our_sd if paper_sd is None else paper_sd) ** 2 / paper_runs)
    line = number(quantity, paper, ours, STANDARD_ERRORS * error + rounding, better)
    return line._replace(ours=f"{line.ours} ± {format_number(observed_sd / np.sqrt(runs))}")


def _shown(value: float, text: str) -> str:
    """With a true minus sign, which no spreadsheet takes for the start of a formula."""
    return (str(value) if isinstance(value, int) else text).replace("-", "−")
