"""A large, regular matrix in a text file, read a few rows at a time into a sparse one."""

import csv
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np
from scipy import sparse

from colsbm.readers.options import ReadOptions
from colsbm.readers.tables.delimited import Text
from colsbm.readers.tables.grid import Grid, clean, cleaned
from colsbm.readers.tables.matrix import Matrix
from colsbm.readers.tables.matrix_layout import margins
from colsbm.readers.tables.numbers import to_numbers

MIN_CELLS, MIN_WIDTH = 2_000_000, 200
CELLS_AT_ONCE, SAMPLE_ROWS = 250_000, 40


def large_matrix(text: Text, options: ReadOptions) -> Matrix | None:
    """None if the table is small, or has any quirk that needs the whole grid to settle."""
    has_quirks = options.drop_rows or options.drop_columns or options.layout == "edges"
    if text.n_cells < MIN_CELLS or has_quirks:
        return None
    reader = (row for row in text.rows() if row)
    try:
        sample = list(islice(reader, SAMPLE_ROWS))
        width, grid = len(sample[-1]), Grid.of(sample)
        if width < MIN_WIDTH or grid.cells.shape != (len(sample), width):
            return None
        n_header, n_labels = margins(grid, options)
        if max(n_header, n_labels) > 1 or (n_labels and "/" in sample[0][0]):
            return None
        columns = list(map(clean, sample[0][n_labels - width :])) if n_header else None
        return _stacked(chain(sample[n_header:], reader), width, n_labels, columns, text, options)
    except csv.Error:
        return None


def _stacked(
    rows: Iterator[list[str]],
    width: int,
    n_labels: int,
    columns: list[str] | None,
    text: Text,
    options: ReadOptions,
) -> Matrix | None:
    labels: list[str] = []
    parts, has_zero, has_blank = [], False, False

    def place(index: int) -> str:
        row, column = divmod(index, width - n_labels)
        return f"row {len(labels) + row + 1}, column {column + 1} of the matrix"

    while batch := list(islice(rows, CELLS_AT_ONCE // width + 1)):
        if any(len(row) != width for row in batch):
            return None
        cells = cleaned(np.array(batch, object))
        values = to_numbers(cells[:, n_labels:], options, text.dot_is_decimal, place)
        blank = cells[:, n_labels:] == ""
        has_zero, has_blank = has_zero or (values == 0).any(), has_blank or blank.any()
        if has_zero and has_blank and options.blank is None:
            return None
        values[blank] = np.nan if options.blank == "missing" else 0
        parts.append(sparse.csr_array(values))
        labels += list(cells[:, 0])
    notes = text.notes + ["Empty cells are zeros."] * bool(has_blank and options.blank != "missing")
    return Matrix(sparse.vstack(parts, "csr"), labels if n_labels else None, columns, notes)
