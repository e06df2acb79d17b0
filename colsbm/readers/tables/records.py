"""What the columns of a long table are for, and its rows as records of who met whom, and where."""

import unicodedata
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from colsbm.arrays import Array
from colsbm.errors import ColsbmError, some
from colsbm.networks.traits import name_key
from colsbm.readers.options import ReadOptions, bare_label
from colsbm.readers.tables.column_names import (
    NETWORK,
    TROPHIC_ENDS,
    WEIGHT,
    chosen_column,
    chosen_columns,
    columns_named,
    layer_columns,
    usual_ends,
    words_of,
)
from colsbm.readers.tables.columns import Column, Table, joined
from colsbm.readers.tables.matrix import numbered, respelling
from colsbm.readers.tables.numbers import kinds_of, missing_words

COUNTING_WORDS = {"number", "of", "n", "no", "nr", "num"}


class Uses(NamedTuple):
    """Positions of columns. `oriented` says that the table tells resources from consumers."""

    source: list[int]
    target: list[int]
    weight: int | None
    network: list[int]
    oriented: bool


class Records(NamedTuple):
    """The rows that name two species. `network` has one code for all if nothing splits them."""

    table: Table
    uses: Uses
    source: Column
    target: Column
    network: Column
    weights: Array | None

    @property
    def spare(self) -> list[Column]:
        """The titled columns that hold neither the ends of a link nor its weight."""
        used = {*self.uses.source, *self.uses.target, self.uses.weight}
        return [c for index, c in enumerate(self.table.columns) if c.title and index not in used]


def uses_of(table: Table, options: ReadOptions) -> Uses:
    dropped = set(map(bare_label, options.drop_columns))
    header = ["" if bare_label(title) in dropped else title for title in table.header]
    ends = usual_ends(header)
    source = chosen_columns(
        header, "source_column", options.source_column, ends[0] if ends else set()
    )
    target = chosen_columns(
        header, "target_column", options.target_column, ends[1] if ends else set()
    )
    if source and target and not (options.source_column or options.target_column):
        source, target = _alike(header, source[0], target[0]), _alike(header, target[0], source[0])
    # A column such as visit_id or link_id numbers the rows, and counts nothing.
    counting = [t if options.weight_column or "id" not in words_of(t) else "" for t in header]
    weight = chosen_column(counting, "weight_column", options.weight_column, WEIGHT)
    if weight is None and not (options.binarise or options.count_repeats):
        weight = _column_of_counts(header)
    if not source or not target:
        has_weight = len(header) == 3 and not kinds_of(table.columns[2].texts, options).text.any()
        if source or target or len(header) != 2 + has_weight:
            raise ColsbmError(
                f"it is not clear which of its columns ({some(header, 20)}) are the ends of a "
                "link. Set the options source_column and target_column, or layout to matrix."
            )
        source, target, weight = [0], [1], 2 if has_weight else None
    if set(source) & set(target):
        raise ColsbmError("the options source_column and target_column name the same column.")
    oriented = bool(options.source_column) or ends in TROPHIC_ENDS
    return Uses(source, target, weight, network_columns(header, options), oriented)


def _alike(header: Sequence[str], end: int, other: int) -> list[int]:
    """Beside plant_gen_sp, the partner is in pollinator_gen_sp, and pollinator_id is a specimen."""
    words, others = words_of(header[end]), words_of(header[other])
    if words[1:] != ["id"] or not others[1:] or "id" in others:
        return [end]
    twins = [i for i, title in enumerate(header) if words_of(title) == words[:1] + others[1:]]
    return twins[:1] or [end]


def network_columns(header: Sequence[str], options: ReadOptions) -> list[int]:
    if options.pool and options.network_column:
        raise ColsbmError("the options pool and network_column contradict each other. Unset one.")
    if options.pool:
        return []
    if (layers := layer_columns(header)) and options.network_column == ("layer",):
        return columns_named(header, {"layer"})[:1] or layers[:1]
    return chosen_columns(header, "network_column", options.network_column, NETWORK)


def _column_of_counts(header: Sequence[str]) -> int | None:
    """The one headed as in "Number of visits"."""
    counted = [set(words_of(title)) for title in header]
    found = [
        index
        for index, words in enumerate(counted)
        if words & COUNTING_WORDS and words - COUNTING_WORDS in ({"visits"}, {"interactions"})
    ]
    return found[0] if len(found) == 1 else None


def records_of(table: Table, uses: Uses, options: ReadOptions) -> Records:
    _refuse_spilling(table)
    if layers := layer_columns(table.header):
        start, end = (table.columns[index].cells for index in layers)
        if not options.pool:
            table = table.without(start != end, "a link between layers belongs to no one network")
    source, target = (_species(table, end, options) for end in (uses.source, uses.target))
    is_alone = source.holds("".__eq__) | target.holds("".__eq__)
    is_dropped = is_alone | _lacks_network(table, uses, ~is_alone, options)
    if is_dropped.any():
        source, target = source.rows(~is_dropped), target.rows(~is_dropped)
        table = table.without(is_alone, "no partner is named")
        table = table.without(is_dropped[~is_alone], "no network is named")
    network = _networks(table, uses, options)
    return Records(table, uses, source, target, network, _weights(table, uses, options))


def _refuse_spilling(table: Table) -> None:
    last = table.columns[-1]
    if not last.title and (spilling := last.holds(bool)).any():
        raise ColsbmError(
            f"line {table.lines[spilling.argmax()]} has more cells than the header. Look for a "
            "label that holds the separator, and put it in quotes; or give the last column a "
            "heading."
        )


def _species(table: Table, indices: list[int], options: ReadOptions) -> Column:
    """The name in each row, or "" if it has none."""
    name = partial(_species_name, missing_words(options) - set(map(str.lower, options.keep)))
    column = joined([table.columns[index] for index in indices], name)
    return _in_one_spelling(column.respelled(respelling(options)), options)


def _species_name(missing: set[str], parts: Sequence[str]) -> str:
    """A column of species may repeat the genus that stands before it."""
    name = ""
    for part in parts:
        if part and part.lower() not in missing:
            repeats = name_key(part.replace(".", " ") + " ").split()[:1] == [name_key(name)]
            name = part if repeats else f"{name} {part}".strip()
    return name


def _in_one_spelling(column: Column, options: ReadOptions) -> Column:
    """If the option repeated asks for it, a name is spelled as in most rows."""
    if options.repeated != "merge":
        return column
    rarest_first = column.texts[np.argsort(-np.bincount(column.codes), kind="stable")[::-1]]
    usual = {spelling_key(text): text for text in rarest_first}
    return column.respelled(lambda text: usual[spelling_key(text)])


def spelling_key(name: str) -> str:
    """The same for names that were only typed differently, as "Bombus sp" and "bombus_sp." are."""
    return name_key(unicodedata.normalize("NFKC", name).removesuffix("."))


def _lacks_network(table: Table, uses: Uses, is_link: Array, options: ReadOptions) -> Array:
    lacking = np.zeros(len(table), bool)
    for column in (table.columns[index] for index in uses.network):
        lacking |= column.holds({"", "NA"}.__contains__) & is_link
        if lacking.any() and options.blank != "missing":
            raise ColsbmError(
                f"line {table.lines[lacking.argmax()]} has nothing in column {column.title!r}. "
                "Complete it, or set the option blank to missing to leave such rows out."
            )
    return lacking


def _networks(table: Table, uses: Uses, options: ReadOptions) -> Column:
    if not uses.network:
        return Column("", np.zeros(len(table), int), np.array([""], object))
    parts = [_in_one_spelling(table.columns[index], options) for index in uses.network]
    column = joined(parts, "_".join)
    return column._replace(texts=np.array(numbered(list(column.texts)), object))


def _weights(table: Table, uses: Uses, options: ReadOptions) -> Array | None:
    if uses.weight is None:
        return None
    column = table.columns[uses.weight]
    weights = table.numbers(column, options, "name another column in the option weight_column")
    blank = column.holds("".__eq__)
    if blank.any() and options.blank is None:
        raise ColsbmError(
            f"{table.place(column, int(blank.argmax()))} is empty. Fill it in, or set the option "
            "blank to zero or missing."
        )
    return np.where(blank & (options.blank == "zero"), 0, weights)
