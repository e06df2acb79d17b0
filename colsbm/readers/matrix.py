"""From a matrix with labels to a network: margins, repeated labels, alignment of the axes."""

import re
from collections import Counter
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from colsbm.errors import ColsbmError, some
from colsbm.networks import Network
from colsbm.readers.alignment import align
from colsbm.readers.links import Links, network_from_links
from colsbm.readers.options import ReadOptions

MARGIN = re.compile(
    r"(grand |row |column |col )?(totals?|sums?)"
    r"( (of )?(links|visits|prey|predators|interactions))?"
    r"|n|(.* )?(abundances?|effort|sampled|examined|sample size)( .*)?"
    r"|(num|no|number|frequency)\.? of .*|biomass|body (mass|size)|trophic level"
)


class Matrix(NamedTuple):
    """Dense or sparse values, with NaN for unobserved dyads."""

    values: Any
    rows: list[str] | None
    columns: list[str] | None
    notes: list[str]


def bare_label(label: str) -> str:
    """A label as options name it: case and stray quotes do not count."""
    return label.strip("\"': ").casefold()


def network_from_matrix(name: str, matrix: Matrix, options: ReadOptions) -> Network:
    values, rows, columns, notes = matrix
    notes = list(notes)
    if 0 in values.shape:
        raise ColsbmError("no cell is left. Check the options drop_rows and drop_columns.")
    _refuse_margins(values, rows, options, "row")
    _refuse_margins(values.T, columns, options, "column")
    rows, columns = _distinct(rows, options, "row"), _distinct(columns, options, "column")
    n_rows, n_columns = values.shape
    if options.bipartite:
        rows = rows or [f"row {number}" for number in range(1, n_rows + 1)]
        columns = columns or [f"column {number}" for number in range(1, n_columns + 1)]
    elif rows and columns:
        columns, assumed = align(rows, columns, options.align)
        notes += assumed
    elif n_rows != n_columns:
        raise ColsbmError(
            f"it is {n_rows} x {n_columns} and lacks the labels to match columns to rows. "
            "Set the option bipartite if they are different kinds of node, or add labels."
        )
    else:
        if not (rows or columns):
            notes.append("No labels: nodes are numbered.")
        rows = columns = rows or columns or [str(number) for number in range(1, n_rows + 1)]

    cells = sparse.coo_array(values)
    sources, targets = np.array(rows, object)[cells.row], np.array(columns, object)[cells.col]
    links = Links(sources, targets, cells.data.astype(float), rows, columns, notes, mirror=False)
    return network_from_links(name, links, options)


def _refuse_margins(values: Any, labels: list[str] | None, options: ReadOptions, axis: str) -> None:
    kept = set(map(bare_label, options.keep))
    names = labels or [str(number) for number in range(1, values.shape[0] + 1)]
    suspects = [label for label in labels or () if MARGIN.fullmatch(bare_label(label))]
    # Among single letters, N is a name like the others.
    if all(len(label) <= 2 for label in names):
        suspects = []
    if isinstance(values, np.ndarray) and len(values) > 3:
        totals = np.nansum(values[:-1], axis=0)
        if (
            np.allclose(values[-1], totals)
            and (np.count_nonzero(values[:-1], axis=0) > 1).sum() > 1
        ):
            suspects.append(names[-1])
    for label in suspects:
        if bare_label(label) not in kept:
            raise ColsbmError(
                f"the {axis} {label!r} looks like a total or a sampling effort, not a node. Leave "
                f"it out with the option drop_{axis}s, or, if it is a node, use the option keep."
            )


def _distinct(labels: list[str] | None, options: ReadOptions, axis: str) -> list[str] | None:
    if labels is None:
        return None
    if "" in labels:
        raise ColsbmError(f"{axis} {labels.index('') + 1} of the matrix has no label. Give it one.")
    repeated = [repr(label) for label, times in Counter(labels).items() if times > 1]
    if not repeated or options.repeated == "merge":
        return labels
    if options.repeated is None:
        raise ColsbmError(
            f"the {axis} label {some(repeated)} is repeated. Set the option repeated to number if "
            "these are different nodes (the k-th row being the k-th column), or to merge."
        )
    return numbered(labels)


def numbered(labels: list[str]) -> list[str]:
    """Tell repeated labels apart: tuna, tuna (2)."""
    seen: Counter[str] = Counter()
    distinct, taken = [], set(labels)
    for label in labels:
        seen[label] += 1
        while seen[label] > 1 and f"{label} ({seen[label]})" in taken:
            seen[label] += 1
        distinct.append(label if seen[label] == 1 else f"{label} ({seen[label]})")
    return distinct
