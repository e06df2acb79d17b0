"""Matrices stacked in one sheet, with their site, month and the like in leading columns."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from colsbm.arrays import Array
from colsbm.errors import ColsbmError, some
from colsbm.readers.options import ReadOptions, bare_label
from colsbm.readers.source import Found
from colsbm.readers.tables.column_names import (
    NETWORK,
    NODE,
    PLACES,
    TIMES,
    TROPHIC_ENDS,
    WEIGHT,
    chosen_columns,
    column_titled,
    columns_named,
    describes_sampling,
    is_about,
    side_name,
    words_of,
)
from colsbm.readers.tables.columns import Column, Table, combined
from colsbm.readers.tables.grid import Grid, cell_from
from colsbm.readers.tables.long_table import find_in_long_table
from colsbm.readers.tables.matrix import MARGIN
from colsbm.readers.tables.numbers import kinds_of, to_numbers
from colsbm.readers.tables.records import Uses, network_columns

RESOURCES, CONSUMERS = (set().union(*words) for words in zip(*TROPHIC_ENDS, strict=True))
SPECIES_WORDS = NODE | RESOURCES | CONSUMERS | {"genus", "sp", "spp"}
REMARKS = re.compile(r"(note|comment|remark)s?", re.IGNORECASE)
# What was on offer, or the sum of a row, however its words are joined.
TALLY = re.compile(
    r"(total|number|num|no|n|floral|flower) (of )?"
    r"(visits|visitors|interactions|stems|flowers|inflorescences|plants|abundance|cover|units)"
)


def is_stacked(grid: Grid, header_row: int, options: ReadOptions) -> bool:
    """Whether leading columns name a network and a species, and numbers fill the others."""
    header = grid.cells[header_row]
    named = [column_titled(header, title) for title in _named(options)]
    keys = [
        i
        for i, title in enumerate(header)
        if i in named or is_about(title, (*NETWORK, *PLACES, *TIMES))
    ]
    if not keys or options.weight_column:
        return False
    table = Table.of(grid, header_row)
    leading, partners = _parts(table, options)
    titles = [each.title for each in partners]
    labels = _possible_labels(leading, options)
    if len(titles) < 2 or not all(titles) or not labels or columns_named(titles, WEIGHT - {"n"}):
        return False
    # In one matrix, each species has one row.
    repeats = combined(*(leading[each].codes for each in labels)).max() + 1 < len(table)
    return any(each is not None for each in named) or bool(repeats and keys[0] < labels[-1])


def find_in_stack(name: str, table: Table, options: ReadOptions) -> Iterator[Found]:
    """Each cell becomes a row of a long table, if its column has a link in its network."""
    leading, partners = _parts(table, options)
    if not leading or not partners or not len(table):
        raise ColsbmError(
            "it has no leading columns with numbers after them. Unset the option layout."
        )
    network = network_columns([each.title for each in leading], options)
    labels = _label_columns(leading, network, options)
    if network:
        leading = _filled_down(leading, leading[network[0]], labels)
    values = _values(table, partners, options)
    groups = combined(np.zeros(len(table), int), *(leading[each].codes for each in network))
    is_present = np.zeros((groups.max() + 1, len(partners)), bool)
    np.logical_or.at(is_present, groups, np.nan_to_num(values) != 0)
    is_listed = (values != 0) & is_present[groups]
    # One zero keeps a species that has a row but no link.
    is_listed[np.arange(len(table)), is_present.argmax(1)[groups]] |= ~is_listed.any(1)
    unwanted = set(map(bare_label, options.drop_rows))
    is_listed[leading[labels[-1]].holds(lambda label: bare_label(label) in unwanted)] = False
    _refuse_totals(leading[labels[-1]].rows(is_listed.any(1)), options)

    rows, columns = np.nonzero(is_listed)
    partner = Column.of("", np.array([each.title for each in partners], object)[columns])
    distinct, codes = np.unique(values[rows, columns], return_inverse=True)
    texts = [cell_from(each).replace(".", options.decimal or ".") for each in distinct]
    weights = Column("", codes, np.array(texts, object))
    long = replace(
        table,
        columns=[partner, weights, *(each.rows(rows) for each in leading)],
        lines=table.lines[rows],
    ).noting(
        f"Read as stacked matrices, with a row for each {leading[labels[-1]].title!r} and "
        f"{len(partners)} columns of partners, from {partners[0].title!r} to "
        f"{partners[-1].title!r}."
    )
    side = side_name(leading[labels[-1]].title)
    is_turned = bool(options.target_column) or (side in CONSUMERS and not options.source_column)
    oriented = is_turned or bool(options.source_column) or side in RESOURCES
    source, target = [[each + 2 for each in labels], [0]][:: -1 if is_turned else 1]
    uses = Uses(source, target, 1, [each + 2 for each in network], oriented)
    return find_in_long_table(name, long, options, uses)


def _named(options: ReadOptions) -> list[str]:
    named = [*options.network_column, *options.source_column, *options.target_column]
    return named + [title for title, _ in options.where]


def _parts(table: Table, options: ReadOptions) -> tuple[list[Column], list[Column]]:
    """The columns that describe a row, and those of its partners."""
    dropped, kept = (set(map(bare_label, each)) for each in (options.drop_columns, options.keep))
    columns = [each for each in table.columns if bare_label(each.title) not in dropped]
    named = [column_titled([each.title for each in columns], title) for title in _named(options)]
    is_words = [
        _holds_words(each, options) and not REMARKS.fullmatch(each.title) for each in columns
    ]
    width = 1 + max((i for i, words in enumerate(is_words) if words or i in named), default=-1)

    def describes(column: Column) -> bool:
        title = bare_label(column.title)
        is_usual = describes_sampling(title) or MARGIN.fullmatch(title) or REMARKS.fullmatch(title)
        is_usual = is_usual or TALLY.fullmatch(" ".join(words_of(column.title)))
        return bool(is_usual) and title not in kept and len(title) > 1

    rest = columns[width:]
    return columns[:width] + list(filter(describes, rest)), [c for c in rest if not describes(c)]


def _holds_words(column: Column, options: ReadOptions) -> bool:
    """A mark such as x is a faulty value, not a word."""
    blank, text = kinds_of(column.texts, options)
    is_mark = np.isin(column.texts, ["x", "X", "+", "-", "?"])
    return bool(2 * (text & ~is_mark)[column.codes].sum() > (~blank)[column.codes].sum())


def _possible_labels(leading: list[Column], options: ReadOptions) -> list[int]:
    header = [each.title for each in leading]
    splitting = [column_titled(header, title) for title in options.network_column]
    return [
        index
        for index, column in enumerate(leading)
        if index not in splitting
        and _holds_words(column, options)
        and not (describes_sampling(column.title) or REMARKS.fullmatch(column.title))
    ]


def _label_columns(leading: list[Column], network: list[int], options: ReadOptions) -> list[int]:
    header = [each.title for each in leading]
    for option in ("source_column", "target_column"):
        if named := getattr(options, option):
            return chosen_columns(header, option, named, set())
    found = [each for each in _possible_labels(leading, options) if each not in network]
    usual = [each for each in found if SPECIES_WORDS & set(words_of(header[each]))] or found
    if len(usual) == 1 or (len(usual) == 2 and "genus" in header[usual[0]].casefold()):
        return usual
    raise ColsbmError(
        f"it looks like stacked matrices, but which of its columns ({some(header, 20)}) names the "
        "species? Set the option source_column. If each row is one link, set target_column too."
    )


def _filled_down(leading: list[Column], network: Column, labels: list[int]) -> list[Column]:
    """A site is often written only beside the first row of its matrix, as in merged cells."""
    is_start = network.holds(bool)
    starts = np.maximum.accumulate(np.where(is_start, np.arange(len(is_start)), 0))
    return [
        column if index in labels or column.holds(bool)[~is_start].any() else column.rows(starts)
        for index, column in enumerate(leading)
    ]


def _values(table: Table, partners: list[Column], options: ReadOptions) -> Array:
    def place(index: int) -> str:
        row, column = divmod(index, len(partners))
        return table.place(partners[column], row)

    cells = np.column_stack([each.cells for each in partners])
    values = to_numbers(cells, options, table.dot_is_decimal, place)
    blank = cells == ""
    if options.blank is None and blank.any() and (values == 0).any():
        raise ColsbmError(
            f"{place(int(blank.argmax()))} is empty, while other cells hold 0. Set the option "
            "blank to zero or missing."
        )
    return np.where(blank & (options.blank != "missing"), 0, values)


def _refuse_totals(labels: Column, options: ReadOptions) -> None:
    kept = set(map(bare_label, options.keep))
    totals = [
        t
        for t in labels.texts
        if len(t) > 1 and MARGIN.fullmatch(bare_label(t)) and bare_label(t) not in kept
    ]
    if totals:
        raise ColsbmError(
            f"the row {some(map(repr, totals))} looks like a total, not a species. Leave it out "
            "with the option drop_rows, or, if it is a species, use the option keep."
        )
