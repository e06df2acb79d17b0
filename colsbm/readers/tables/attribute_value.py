"""Tables with the three columns identifier, attribute and value, as the R package emln keeps."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from colsbm.readers.tables.columns import Column, Table, combined, first_rows


def is_attribute_value(header: Sequence[str]) -> bool:
    return len(header) > 2 and [each.casefold() for each in header[-2:]] == ["attribute", "value"]


def widened(table: Table) -> Table:
    """One row an identifier and one column an attribute. Several values of one are joined."""
    *keys, attribute, value = table.columns
    record = combined(*(each.codes for each in keys))
    rows, values = first_rows(record), value.cells
    cells = np.full((len(rows), len(attribute.texts)), "NA", object)
    is_first = np.zeros(len(table), bool)
    is_first[first_rows(combined(record, attribute.codes))] = True
    cells[record[is_first], attribute.codes[is_first]] = values[is_first]
    for row in np.flatnonzero(~is_first):
        cell = record[row], attribute.codes[row]
        if values[row] not in cells[cell].split("; "):
            cells[cell] += f"; {values[row]}"
    columns = [each.rows(rows) for each in keys] + list(map(Column.of, attribute.texts, cells.T))
    return replace(table, columns=columns, lines=table.lines[rows])
