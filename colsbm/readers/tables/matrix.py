"""From a matrix with labels to a network: margins, repeated labels, alignment of the axes."""

import re
from collections import Counter
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from colsbm.errors import ColsbmError, some
from colsbm.networks import Network
from colsbm.readers.links import Links, network_from_links
from colsbm.readers.options import ReadOptions, bare_label
from colsbm.readers.tables.alignment import align, half_matched

MARGIN = re.compile(
    r"\(?1 ?[-−–] ?sum\)?|(grand |row |column |col )?(totals?|sums?)"
    r"( (of )?(links|visits|prey|predators|interactions))?"
    r"|n|(.* )?(abundances?|effort|sampled|examined|sample size)( .*)?"
    r"|(num|no|number|frequency)\.? of .*|biomass|body (mass|size)|trophic level"
)

# The margins that Web of Life adds to its bipartite networks.
EFFORT = re.compile(
    r"num\. of hosts sampled|abundance|frequency of occurrences"
    r"|number of droppings analysed|num\. of flowers( sampled)?"
)


class Matrix(NamedTuple):
    """Dense or sparse values, with NaN for unobserved dyads."""

    values: Any
    rows: list[str] | None
    columns: list[str] | None
    notes: list[str]


def network_from_matrix(name: str, matrix: Matrix, options: ReadOptions) -> Network:
    values, rows, columns, notes = _without_effort(matrix, options)
    notes, doubts = list(notes), []
    if 0 in values.shape:
        raise ColsbmError("no cell is left. Check the options drop_rows and drop_columns.")
    _refuse_margins(_margins(values, rows, options), _margins(values.T, columns, options))
    rows, columns = _renamed(rows, options), _renamed(columns, options)
    rows, columns = _distinct(rows, options, "row"), _distinct(columns, options, "column")
    n_rows, n_columns = values.shape
    if options.bipartite:
        rows = rows or [f"row {number}" for number in range(1, n_rows + 1)]
        columns = columns or [f"column {number}" for number in range(1, n_columns + 1)]
    elif rows and columns:
        columns, assumed = align(rows, columns, options.align)
        notes += assumed
        if options.align != "name":
            doubts += half_matched(rows, columns, set(map(bare_label, options.keep)))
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
    weights = cells.data.astype(float)
    if np.isnan(weights).any() and cells.nnz == n_rows * n_columns and options.na is None:
        if options.blank == "zero":
            # R has no empty cell, and writes NA for it.
            weights = np.nan_to_num(weights, posinf=np.inf)
        elif options.blank is None and np.isnan(weights).mean() > 0.25 and not options.missing:
            doubts.append(
                "It has NA but no zero, so every observed dyad is a link. Set the option na to "
                "zero if NA means no link, or to missing."
            )
    links = Links(sources, targets, weights, rows, columns, notes, mirror=False, doubts=doubts)
    return network_from_links(name, links, options)


def _without_effort(matrix: Matrix, options: ReadOptions) -> Matrix:
    values, rows, columns, notes = matrix
    if not (options.bipartite and rows and columns):
        return matrix
    effort = {each for each in rows + columns if EFFORT.fullmatch(bare_label(each))}
    effort -= {each for each in effort if bare_label(each) in map(bare_label, options.keep)}
    if not effort:
        return matrix
    kept_rows, kept_columns = (
        [i for i, each in enumerate(axis) if each not in effort] for axis in (rows, columns)
    )
    return Matrix(
        values[kept_rows][:, kept_columns],
        [rows[index] for index in kept_rows],
        [columns[index] for index in kept_columns],
        [*notes, f"Left out {some(map(repr, sorted(effort)))} as sampling effort."],
    )


def _renamed(labels: list[str] | None, options: ReadOptions) -> list[str] | None:
    return labels and list(map(respelling(options), labels))


def respelling(options: ReadOptions) -> Callable[[str], str]:
    """What the option rename does to a label."""
    if faulty := [repr(each) for each in options.rename if "=" not in each]:
        raise ColsbmError(f"The option rename takes old=new, got {some(faulty)}.")
    new = {
        bare_label(old): name.strip()
        for old, _, name in (each.rpartition("=") for each in options.rename)
    }
    return lambda label: new.get(bare_label(label), label)


def _refuse_margins(rows: list[str], columns: list[str]) -> None:
    found = {axis: labels for axis, labels in (("row", rows), ("column", columns)) if labels}
    if not found:
        return
    named = " and ".join(
        f"the {axis} {some(map(repr, labels), 10)}" for axis, labels in found.items()
    )
    remedy = " and ".join(f"drop_{axis}s" for axis in found)
    if all(EFFORT.fullmatch(bare_label(each)) for each in rows + columns):
        remedy += ", or set the option bipartite if it is a matrix of Web of Life"
    raise ColsbmError(
        f"{named} looks like a total or a sampling effort, not a node. Leave each out with the "
        f"option {remedy}, or, if it is a node, use the option keep."
    )


def _margins(values: Any, labels: list[str] | None, options: ReadOptions) -> list[str]:
    kept = set(map(bare_label, options.keep + options.drop_nodes))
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
    return [label for label in dict.fromkeys(suspects) if bare_label(label) not in kept]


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
