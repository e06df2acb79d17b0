"""The spare columns of a long table, as metadata of its networks and traits of its species."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from colsbm.arrays import Array
from colsbm.errors import ColsbmError
from colsbm.networks.traits import Value, name_key
from colsbm.readers.options import ReadOptions, bare_label
from colsbm.readers.tables.column_names import describes_sampling, side_name
from colsbm.readers.tables.columns import Column, combined, first_rows
from colsbm.readers.tables.records import Records


class Attribute(NamedTuple):
    """A column with one value for each group of rows, and each row's group.

    `repeats` counts the rows that repeat a value of their group, which is the evidence for it.
    """

    title: str
    values: Array
    groups: Array
    repeats: int

    def at(self, rows: Array) -> list[Value]:
        return list(self.values[self.groups[rows]])


@dataclass
class Attributes:
    """`traits` holds those of the sources, then those of the targets."""

    metadata: list[Attribute] = field(default_factory=list)
    traits: tuple[list[Attribute], list[Attribute]] = field(default_factory=lambda: ([], []))
    used: list[Column] = field(default_factory=list)
    unused: list[Column] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def attributes_of(records: Records, options: ReadOptions) -> Attributes:
    found, network = Attributes(), records.network.codes
    dropped = set(map(bare_label, options.drop_columns))
    ends = records.source, records.target
    groupings = [(side, end.codes) for side, end in enumerate(ends)]
    groupings += [(side, combined(network, end.codes)) for side, end in enumerate(ends)]
    splitting = {records.table.header[index] for index in records.uses.network}
    for column in records.spare:
        if bare_label(column.title) in dropped:
            continue
        if column.title in splitting:
            cells = column.texts[column.codes[first_rows(network)]]
            found.metadata.append(Attribute(column.title, cells, network, 0))
        elif not column.is_missing(options).all():
            try:
                _enter(found, column, records, groupings, options)
            except ColsbmError as error:
                found.notes.append(f"The column {column.title!r} was left out, since on {error}")
    return found


def _enter(
    found: Attributes,
    column: Column,
    records: Records,
    groupings: list[tuple[int, Array]],
    options: ReadOptions,
) -> None:
    is_known = ~column.is_missing(options)
    if _is_constant(column, is_known, records.network.codes):
        found.metadata.append(_attribute(column, is_known, records.network.codes, records, options))
        found.used.append(column)
        return
    ends = records.source, records.target
    fitting = [
        (side, groups)
        for side, groups in groupings
        if _is_constant(column, is_known, groups) and _may_describe(column, ends, side, groups)
    ]
    if not fitting:
        found.unused.append(column)
        return
    # The side that the heading names, or else the one that explains it with the fewest groups.
    side, groups = min(fitting, key=lambda each: (not _names(column, ends[each[0]]), each[1].max()))
    rows = first_rows(groups)
    if (column.texts[column.codes[rows]] != ends[side].texts[ends[side].codes[rows]]).any():
        found.traits[side].append(_attribute(column, is_known, groups, records, options))
        found.used.append(column)


def _is_constant(column: Column, is_known: Array, groups: Array) -> bool:
    """Gaps in a group do not count against it, unless they are most of it, as in remarks."""
    codes, own = column.codes[is_known], groups[is_known]
    usual = np.full(groups.max() + 1, -1)
    usual[own] = codes
    return bool((usual[own] == codes).all() and 2 * len(own) > (usual[groups] >= 0).sum())


def _may_describe(column: Column, ends: tuple[Column, Column], side: int, groups: Array) -> bool:
    """Where no species has two rows, any column would pass for its trait."""
    if describes_sampling(column.title):
        return False
    if _names(column, ends[side]):
        return True
    return not _names(column, ends[1 - side]) and bool(groups.max() + 1 < len(groups))


def _names(column: Column, end: Column) -> bool:
    """Whether a heading such as plant_height names this end."""
    name = side_name(end.title)
    return name is not None and name in name_key(column.title)


def _attribute(
    column: Column, is_known: Array, groups: Array, records: Records, options: ReadOptions
) -> Attribute:
    typed = np.array([*records.table.values(column, options), None], object)
    codes = np.full(groups.max() + 1, -1)
    codes[groups[is_known]] = column.codes[is_known]
    repeats = is_known.sum() - len(pd.unique(groups[is_known]))
    return Attribute(column.title, typed[codes], groups, int(repeats))
