"""Edge lists: one network, or many in a long table."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from colsbm.arrays import Array
from colsbm.errors import ColsbmError, some
from colsbm.networks import Network
from colsbm.networks.traits import Records
from colsbm.readers.column_names import (
    NETWORK,
    PLAIN_ENDS,
    TROPHIC_ENDS,
    WEIGHT,
    chosen_column,
    columns_named,
)
from colsbm.readers.doubts import looks_like_weight, unused_weights
from colsbm.readers.grid import Grid
from colsbm.readers.links import Links, network_from_links
from colsbm.readers.node_list import read_node_list
from colsbm.readers.numbers import kinds_of, to_numbers
from colsbm.readers.options import ReadOptions
from colsbm.readers.source import Found
from colsbm.readers.verbs import oriented_by_verb

HEADER_WITHIN = 10


class Columns(NamedTuple):
    source: int
    target: int
    weight: int | None
    network: int | None
    oriented: bool


def header_row(grid: Grid, options: ReadOptions) -> int | None:
    """The row that names both ends of a link, unless they are species that head a matrix."""
    named = {each.casefold() for each in (options.source_column, options.target_column) if each}
    for index, row in enumerate(grid.cells[:HEADER_WITHIN] if options.header is not False else ()):
        ends = _usual_ends(list(row))
        if ends:
            # A heading that spans several columns belongs to the labels of a matrix.
            if any(
                len(found := columns_named(list(row), words)) > len(set(row[found]))
                for words in ends
            ):
                return None
            below = grid.cells[index + 1 : index + 200]
            heads_matrix = not kinds_of(below[:, 1:], options).text.any() and (
                (row[0] == "" and not (below[:, 0] == "1").any())
                or np.isin(row[1:], below[:, 0]).any()
            )
            return None if heads_matrix else index
        if named and named <= {cell.casefold() for cell in row}:
            return index
    return None


def find_in_edge_list(name: str, grid: Grid, options: ReadOptions) -> Iterator[Found]:
    header, grid = _split_header(grid, options)
    columns = _columns(header, grid, options)
    if not columns.oriented and (turned := oriented_by_verb(grid, header, *columns[:2])):
        grid, columns = turned, columns._replace(oriented=True)
    cells, notes = grid.cells, list(grid.notes)
    source, target = header[columns.source], header[columns.target]
    if not columns.oriented and not options.bipartite and options.directed is not False:
        notes.append(
            f"Links run from column {source!r} (resource) to column {target!r} (consumer)."
        )
    if unused := [
        repr(cell) for index, cell in enumerate(header) if index not in columns[:4] and cell
    ]:
        notes.append(f"Columns not used: {some(unused)}.")
    _require_whole_rows(grid, header, columns)

    weights, doubts = None, []
    if columns.weight is not None:
        weights = _weights(grid, columns.weight, header[columns.weight], options)
    elif not options.count_repeats:
        numeric = (
            title
            for title, column in zip(header, cells.T, strict=True)
            if _may_weigh(title, column, options)
        )
        doubts = unused_weights(numeric, options)
    if columns.network is None:
        codes, names = np.zeros(len(cells), int), [name]
    else:
        codes, names = pd.factorize(cells[:, columns.network])
    node_list = read_node_list(options)
    members = np.split(np.argsort(codes, kind="stable"), np.bincount(codes).cumsum()[:-1])
    for key, rows in zip(names, members, strict=False):
        # A network column with one value is a caption, and the file's name serves better.
        network = key if len(names) > 1 or options.network_column else name
        sources, targets = cells[rows, columns.source], cells[rows, columns.target]
        nodes = node_list.nodes_of((key, network), sources, targets)
        own_weights = None if weights is None else weights[rows]
        links = Links(
            sources, targets, own_weights, *nodes, notes, oriented=columns.oriented, doubts=doubts
        )
        traits = node_list.traits_of((key, network))
        yield Found(network, partial(_build, network, links, traits, options))


def _build(name: str, links: Links, traits: Records, options: ReadOptions) -> Network:
    return network_from_links(name, links, options).with_traits(traits)


def _may_weigh(title: str, column: Array, options: ReadOptions) -> bool:
    return (
        looks_like_weight(title)
        and len(set(column)) > 1
        and not kinds_of(column, options).text.any()
    )


def _usual_ends(header: list[str]) -> tuple[set[str], set[str]] | None:
    for ends in TROPHIC_ENDS + PLAIN_ENDS:
        if all(columns_named(header, words) for words in ends):
            return ends
    return None


def _split_header(grid: Grid, options: ReadOptions) -> tuple[list[str], Grid]:
    """The column names, or their numbers if there are none, and the rows below."""
    index = header_row(grid, options)
    if index is None and options.header:
        index = 0
    if index is None:
        first, rest = grid.cells[0], grid.cells[1:]
        is_link = np.isin(first[:2], rest[:, :2]).any() or not kinds_of(first, options).text.all()
        if options.header is None and not is_link:
            raise ColsbmError(
                f"line {grid.lines[0]} ({some(first)}) does not say which column eats which. "
                "Set the options source_column and target_column. "
                "If that line is a link, set header to false."
            )
        return [str(number) for number in range(1, len(first) + 1)], grid
    grid = grid.skipping(np.arange(len(grid.cells)) < index, "a heading")
    header = list(grid.cells[0])
    if header[0] and not header[-1] and (grid.lengths[1:] == grid.lengths[0] + 1).all():
        # R's write.table puts row names under no heading.
        header = ["", *header[:-1]]
    is_link = (grid.cells != grid.cells[0]).any(1)
    filled = (grid.cells != "").sum(1)
    is_footnote = np.arange(len(filled)) > np.flatnonzero(filled > 1).max(initial=0)
    kept = is_link & ~is_footnote
    notes = grid.notes + [f"Skipped line {line} as a footnote." for line in grid.lines[is_footnote]]
    return header, Grid(
        grid.cells[kept], grid.lines[kept], grid.lengths[kept], notes, grid.dot_is_decimal
    )


def _columns(header: list[str], grid: Grid, options: ReadOptions) -> Columns:
    ends = _usual_ends(header)
    source = chosen_column(
        header, "source_column", options.source_column, ends[0] if ends else set()
    )
    target = chosen_column(
        header, "target_column", options.target_column, ends[1] if ends else set()
    )
    weight = chosen_column(header, "weight_column", options.weight_column, WEIGHT)
    network = chosen_column(header, "network_column", options.network_column, NETWORK)
    oriented = bool(options.source_column) or ends in TROPHIC_ENDS
    if source is None or target is None:
        has_weight = len(header) == 3 and not kinds_of(grid.cells[:, 2], options).text.any()
        if (source, target) != (None, None) or len(header) != 2 + has_weight:
            raise ColsbmError(
                f"it is not clear which of its columns ({some(header)}) are the ends of a link. "
                "Set the options source_column and target_column, or layout to matrix."
            )
        source, target, weight = 0, 1, 2 if has_weight else None
    if source == target:
        raise ColsbmError("the options source_column and target_column name the same column.")
    return Columns(source, target, weight, network, oriented)


def _require_whole_rows(grid: Grid, header: list[str], columns: Columns) -> None:
    for column in (columns.source, columns.target, columns.network):
        if column is not None and (lacking := np.isin(grid.cells[:, column], ["", "NA"])).any():
            raise ColsbmError(
                f"line {grid.lines[lacking.argmax()]} has nothing in column {header[column]!r}. "
                "Complete or remove it. Nodes without links go in the node list (option nodes)."
            )
    if not header[-1] and (spilling := grid.cells[:, -1] != "").any():
        raise ColsbmError(
            f"line {grid.lines[spilling.argmax()]} has more cells than the header. "
            "Look for a label that holds the separator, and put it in quotes."
        )


def _weights(grid: Grid, column: int, name: str, options: ReadOptions) -> Array:
    def place(row: int) -> str:
        return f"line {grid.lines[row]}, column {name!r}"

    cells = grid.cells[:, column]
    weights = to_numbers(cells, options, grid.dot_is_decimal, place)
    blank = cells == ""
    if blank.any() and options.blank is None:
        raise ColsbmError(
            f"{place(int(blank.argmax()))} is empty. Fill it in, or set the option blank to zero "
            "or missing."
        )
    return np.where(blank & (options.blank == "zero"), 0, weights)
