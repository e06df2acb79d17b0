"""Find the labels and the values of a matrix among the cells of a table."""

import re
from dataclasses import replace

import numpy as np

from colsbm.arrays import Array
from colsbm.errors import ColsbmError
from colsbm.networks import Network
from colsbm.readers.options import ReadOptions, bare_label
from colsbm.readers.tables.grid import Grid
from colsbm.readers.tables.matrix import Matrix, network_from_matrix
from colsbm.readers.tables.numbers import kinds_of, to_numbers

MAX_LABEL_COLUMNS = 6
CONSUMERS_FIRST = re.compile(r"(consumer|predator)s?\s*($|[/\\|]|by\b|x\b|vs\b)", re.IGNORECASE)


def read_matrix(name: str, grid: Grid, options: ReadOptions) -> Network:
    grid = _labels_first(_names_for_identifiers(_without_notes(grid, options), options), options)
    n_header, n_labels = margins(grid, options)
    header, body, lines = grid.cells[:n_header], grid.cells[n_header:], grid.lines[n_header:]
    if not len(body) or n_labels == body.shape[1]:
        raise ColsbmError(
            "it has no numbers. If it is an edge list, set the option layout to edges."
        )
    if _lacks_corner(grid, n_header, n_labels):
        header = np.roll(header, 1, axis=1)
    corner = header[-1, 0] if n_header and n_labels else ""
    if CONSUMERS_FIRST.match(corner) and options.rows is None and not options.bipartite:
        raise ColsbmError(
            f"its corner reads {corner!r}, so the rows may be consumers. "
            "Set the option rows to consumers or resources."
        )
    rows = _joined(body[:, :n_labels], options) if n_labels else None
    columns = _joined(header[:, n_labels:].T, options) if n_header else None
    cells = body[:, n_labels:]
    _require_even_rows(grid.lengths[n_header:], lines, cells)

    kept_rows = kept_labels(rows, options.drop_rows, len(cells))
    kept_columns = kept_labels(columns, options.drop_columns, cells.shape[1])
    cells, lines = cells[kept_rows][:, kept_columns], lines[kept_rows]
    rows = rows and [rows[index] for index in kept_rows]
    columns = columns and [columns[index] for index in kept_columns]

    def place(flat_index: int) -> str:
        row, column = divmod(flat_index, cells.shape[1])
        return f"line {lines[row]}, column {repr(columns[column]) if columns else column + 1}"

    values = to_numbers(cells, options, grid.dot_is_decimal, place)
    notes = list(grid.notes)
    blank = cells == ""
    if blank.any():
        on_diagonal = np.equal.outer(np.array(rows, object), np.array(columns, object))
        if not (rows and columns):
            on_diagonal = np.eye(*cells.shape, dtype=bool)
        doubtful = blank & (options.bipartite | ~on_diagonal)
        if options.blank is None and doubtful.any() and (values[~on_diagonal] == 0).any():
            raise ColsbmError(
                f"{place(int(doubtful.argmax()))} is empty, while other cells hold 0. "
                "Set the option blank to zero or missing, or leave the row out with drop_rows."
            )
        if options.blank != "missing":
            values[blank] = 0
            notes += ["Empty cells are zeros."] * bool(doubtful.any())
    return network_from_matrix(name, Matrix(values, rows, columns, notes), options)


def kept_labels(labels: list[str] | None, dropped: tuple[str, ...], count: int) -> list[int]:
    """Labels that a file lacks are ignored, since one option serves many files."""
    unwanted = set(map(bare_label, dropped))
    return [
        i for i in range(count) if bare_label(labels[i] if labels else str(i + 1)) not in unwanted
    ]


def _without_notes(grid: Grid, options: ReadOptions) -> Grid:
    """Drop sparse lines of text above the header, and footnotes below a matrix that has zeros."""
    blank, text = kinds_of(grid.cells, options)
    filled, position = (~blank).sum(1), np.arange(len(blank))
    is_full = (filled >= max(1, 0.6 * filled.max())) | ~blank[:, -(blank.shape[1] // 2 or 1) :].any(
        1
    )
    is_banner = (position < is_full.argmax()) & text[is_full.argmax(), 1:].any()
    has_values = ~blank[:, 1:].all(1)
    is_footnote = (position > position[has_values].max(initial=-1)) & text[:, 0]
    is_footnote &= (grid.cells == "0").any() & ~np.isin(
        grid.cells[:, 0], grid.cells[is_full.argmax()]
    )
    return grid.skipping(is_banner | is_footnote, "a heading or footnote")


def _holds_text(text: Array) -> Array:
    """Which columns are mostly text, judged below any header."""
    return text[len(text) // 2 :].mean(0) > 0.5


def _names_for_identifiers(grid: Grid, options: ReadOptions) -> Grid:
    """Where rows have an identifier and a name, and columns the identifier alone, name both."""
    cells = grid.cells
    if min(cells.shape) < 3 or not _holds_text(kinds_of(cells[1:, 1:2], options).text)[0]:
        return grid
    names = dict(cells[1:, :2])
    if len(names) < len(cells) - 1 or not set(cells[0, 2:]) <= names.keys() - {""}:
        return grid
    if len(set(names.values())) < len(names) or kinds_of(cells[1:, 0], options).text.any():
        return grid
    header = [cells[0, 1], *(names[each] for each in cells[0, 2:])]
    return replace(grid, cells=np.vstack([np.array(header, object), cells[1:, 1:]]))


def _labels_first(grid: Grid, options: ReadOptions) -> Grid:
    """Bring a lone column of names to the front, unless it follows identifiers."""
    is_text = _holds_text(kinds_of(grid.cells, options).text)
    identifiers = grid.cells[1:, 0]
    if is_text.sum() != 1 or (is_text[1:2].any() and _counts_up(identifiers)):
        return grid
    return replace(grid, cells=grid.cells[:, np.argsort(~is_text, kind="stable")])


def margins(grid: Grid, options: ReadOptions) -> tuple[int, int]:
    """The number of header rows and of label columns."""
    cells = grid.cells
    blank, text = kinds_of(cells, options)
    is_text = _holds_text(text)[:MAX_LABEL_COLUMNS]
    # The labels may follow a column of identifiers. Text further right is a fault in the values.
    skipped = int(not is_text[0] and is_text[1:2].any())
    n_labels = skipped + int(np.cumprod(is_text[skipped:]).sum())
    # Genus, species, and then a running number.
    has_running_numbers = 1 < n_labels < cells.shape[1] and _counts_up(
        cells[~blank[:, n_labels] & ~text[:, n_labels], n_labels]
    )
    n_labels += has_running_numbers

    if options.header is False:
        return 0, n_labels
    n_header = 0
    for row in range(len(cells) - 1):
        values = cells[row, max(n_labels, 1) :]
        is_words = 2 * text[row, n_labels:].sum() >= max(1, len(values))
        has_corner = row == 0 and blank[0, 0] and not blank[0, 1:].any() and not blank[1:, 0].any()
        # Below the first row, only a sheet with several label columns has more of a header.
        is_numbering = (row == 0 or n_labels > 1) and _numbers_the_columns(cells, row, n_labels)
        # A row of values would have its running number.
        is_numbering |= row > 0 and has_running_numbers and bool(text[row, n_labels - 1])
        # A row of marks such as x, or one that a column is named after, is a faulty row of values.
        if (
            row
            and is_words
            and (max(map(len, values), default=0) < 3 or cells[row, 0] in set(cells[0, 1:]) - {""})
        ):
            break
        if not (is_words or has_corner or is_numbering or (row == 0 and options.header)):
            break
        n_header += 1
    if n_header and not n_labels:
        first = cells[n_header:, 0]
        is_short = grid.lengths[0] == grid.lengths[-1] - 1
        is_index = len(set(first)) == len(first) > 2 and (
            set(first) == set(cells[0, 1:]) or _counts_up(first)
        )
        n_labels = int(blank[0, 0] or is_short or is_index)
    return n_header, n_labels


def _numbers_the_columns(cells: Array, row: int, n_labels: int) -> bool:
    """Whether a row of numbers is a header: 1, 2, 3, ..., or the labels of the rows."""
    values = cells[row, max(n_labels, 1) :]
    values = values[values != ""]
    if len(values) < (2 if n_labels > 1 else 3) or len(set(values)) < len(values):
        return False
    if set(values) <= set(cells[row + 1 :, 0]) and len(values) == len(cells) - row - 1:
        return True
    is_square_as_it_is = not n_labels and cells.shape[0] == cells.shape[1]
    everything = cells[row, n_labels:]
    return not is_square_as_it_is and _counts_up(everything[everything != ""])


def _counts_up(cells: Array) -> bool:
    return any(list(cells) == list(map(str, range(first, first + len(cells)))) for first in (0, 1))


def _lacks_corner(grid: Grid, n_header: int, n_labels: int) -> bool:
    """R's write.table gives the header no cell above the row labels."""
    return (n_header, n_labels) == (1, 1) and grid.cells[0, 0] != "" == grid.cells[0, -1]


def _joined(parts: Array, options: ReadOptions) -> list[str]:
    """One label from each row of `parts`, such as genus and species, without running numbers."""
    if parts.shape[1] > 1:
        is_words = kinds_of(parts, options).text.any(0)
        parts = parts[:, is_words] if is_words.any() else parts[:, :1]
    return [" ".join(filter(None, row)) for row in parts]


def _require_even_rows(lengths: Array, lines: Array, cells: Array) -> None:
    """A row with a cell too many has all its values under the wrong labels."""
    usual = np.bincount(lengths).argmax()
    is_last_used = cells[:, -1] != ""
    if is_last_used.any() and (lengths[is_last_used] > usual).all() and (cells == "0").any():
        row = int(is_last_used.argmax())
        raise ColsbmError(
            f"line {lines[row]} has {lengths[row]} cells, and most lines {usual}. "
            "Look for a label that holds the separator, and put it in quotes."
        )
