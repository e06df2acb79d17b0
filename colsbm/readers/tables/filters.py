"""The option where: keep the rows of a table, or the networks, that have given values."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence

import numpy as np

from colsbm.errors import ColsbmError, some, unknown
from colsbm.networks.traits import name_key
from colsbm.readers.options import ReadOptions
from colsbm.readers.tables.columns import Table
from colsbm.readers.tables.numbers import number_in

# YAML reads a bare yes or no as true or false.
SAME_AS = {"yes": "true", "no": "false"}


def rows_wanted(table: Table, options: ReadOptions) -> Table:
    """Columns that the table lacks are left to the metadata."""
    columns = {name_key(column.title): column for column in table.columns}
    wanted = [
        (columns[key], v) for title, v in options.where if (key := name_key(title)) in columns
    ]
    if not wanted:
        return table
    kept = np.logical_and.reduce([column.holds(is_among(values)) for column, values in wanted])
    rule = _in_words((column.title, values) for column, values in wanted)
    return table.rows(kept).noting(f"Kept the {kept.sum()} of {len(table)} rows that have {rule}.")


def is_wanted(metadata: Mapping[str, str], settled: Iterable[str], options: ReadOptions) -> bool:
    """Judge a network by its metadata, except in the columns that its own table has `settled`."""
    own, done = (
        {name_key(title): value for title, value in metadata.items()},
        set(map(name_key, settled)),
    )
    return all(
        name_key(title) in done or is_among(values)(own.get(name_key(title), "NA"))
        for title, values in options.where
    )


def idle_values(
    held: Sequence[Mapping[str, Collection[str]]], options: ReadOptions, *, is_any_kept: bool
) -> list[str]:
    """Notes on wanted values that are nowhere. `held` has the values of each table by heading."""
    notes, contents = [], []
    for title, values in options.where:
        columns = [
            own for each in held for key, own in each.items() if name_key(key) == name_key(title)
        ]
        if not columns:
            titles = dict.fromkeys(key for each in held for key in each if key)
            raise unknown("column in the option where:", title, titles)
        texts = dict.fromkeys(text for column in columns for text in column)
        contents.append(f"{title!r} holds {some(texts, 8)}")
        if idle := [repr(each) for each in values if not any(map(is_among([each]), texts))]:
            notes.append(f"Nothing has {some(idle)} in {title!r}. Check the option where.")
    if not is_any_kept:
        raise ColsbmError(
            f"Nothing has {_in_words(options.where)} ({'; '.join(contents)}). "
            "Correct the option where."
        )
    return notes


def is_among(values: Iterable[str]) -> Callable[[str], bool]:
    """A test of cells that ignores case, and takes 2, 2.0 and 02 for one number."""
    keys = set(map(_key, values))
    return lambda cell: _key(cell) in keys


def _key(text: str) -> str | float:
    key = SAME_AS.get(name_key(text), name_key(text))
    number = number_in(key.replace(",", "."), ".")
    return key if number is None else number


def _in_words(rule: Iterable[tuple[str, Sequence[str]]]) -> str:
    return " and ".join(f"{title} = {' or '.join(values)}" for title, values in rule)
