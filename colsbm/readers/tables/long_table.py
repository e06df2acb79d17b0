"""Long tables and edge lists: a row for each record, and one network or many."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from colsbm.arrays import Array
from colsbm.errors import ColsbmError, some
from colsbm.networks import Network
from colsbm.readers.links import Links, Traits, network_from_links, turns
from colsbm.readers.options import ReadOptions
from colsbm.readers.source import Found
from colsbm.readers.tables.attributes import Attribute, Attributes, attributes_of
from colsbm.readers.tables.column_names import side_name
from colsbm.readers.tables.columns import Column, Table
from colsbm.readers.tables.filters import rows_wanted
from colsbm.readers.tables.node_list import read_node_list
from colsbm.readers.tables.records import Records, Uses, records_of, uses_of
from colsbm.readers.tables.table_doubts import doubts_about, pooled_columns
from colsbm.readers.tables.verbs import oriented_by_verb


def find_in_long_table(
    name: str, table: Table, options: ReadOptions, uses: Uses | None = None
) -> Iterator[Found]:
    """Without `uses`, the options and the headings say what each column is for."""
    columns = {column.title: column.texts for column in table.columns}
    uses = uses or uses_of(table, options)
    if len(table) and not len(table := rows_wanted(table, options)):
        yield Found(name, _nothing_kept, aside=True, columns=columns)
        return
    if not uses.oriented and (turned := oriented_by_verb(table, uses.source[0], uses.target[0])):
        table, uses = turned, uses._replace(oriented=True)
    records = records_of(table, uses, options)
    if not len(records.table) and (uses.network or options.nodes is None):
        raise ColsbmError("it lists no nodes that have a partner. Leave it out.")
    attributes = attributes_of(records, options)
    raised = doubts_about(records, attributes, options)
    doubts = [doubt.text for doubt in raised]
    notes = _notes(records, attributes, options)
    node_list = read_node_list(options)
    sides = side_name(records.source.title), side_name(records.target.title)

    def build(name: str, key: str, rows: Array) -> Network:
        sources, targets = (end.texts[end.codes[rows]] for end in (records.source, records.target))
        weights = None if records.weights is None else records.weights[rows]
        if is_split and weights is not None and np.isnan(weights).all() and options.bipartite:
            _require_a_zero(name, records, rows, options)
        links = Links(
            sources,
            targets,
            weights,
            *node_list.nodes_of((key, name), sources, targets),
            notes,
            oriented=uses.oriented,
            doubts=doubts,
            source_traits=_traits(attributes.traits[0], records.source, rows),
            target_traits=_traits(attributes.traits[1], records.target, rows),
            side_names=(sides[0], sides[1]) if sides[0] and sides[1] else None,
        )
        network = network_from_links(name, links, options)
        network = node_list.with_traits(network, (key, name), is_turned=turns(links, options))
        return network.with_metadata(
            {each.title: each.at(rows[:1])[0] for each in attributes.metadata}
        )

    codes, keys = records.network.codes, records.network.texts
    members = np.split(np.argsort(codes, kind="stable"), np.bincount(codes).cumsum()[:-1])
    # A network column with one value is a caption, and the file's name serves better.
    is_split = len(keys) > 1 or bool(options.network_column)
    suggested = {option: value for doubt in raised for option, value in doubt.suggested.items()}
    for key, rows in zip(keys, members, strict=True):
        own = key if is_split else name
        yield Found(
            own,
            partial(build, own, key or name, rows),
            table=name if is_split else "",
            columns=columns,
            suggested=suggested,
        )


def _nothing_kept() -> Network:
    raise ColsbmError("none of its rows has the values asked for. Correct the option where.")


def _require_a_zero(name: str, records: Records, rows: Array, options: ReadOptions) -> None:
    """Without any count, only the pairs that have no row are observed."""
    sources, targets = records.source.codes[rows], records.target.codes[rows]
    n_pairs = len(set(zip(sources, targets, strict=True)))
    if options.nodes is None and n_pairs == len(set(sources)) * len(set(targets)):
        raise ColsbmError(
            f"every count of the network {name!r} is missing, from line "
            f"{records.table.lines[rows[0]]} on. Fill them in, or list that network in the option "
            "exclude."
        )


def _traits(attributes: Sequence[Attribute], end: Column, rows: Array) -> Traits:
    codes, first = np.unique(end.codes[rows], return_index=True)
    return {
        each.title: dict(zip(end.texts[codes], each.at(rows[first]), strict=True))
        for each in attributes
    }


def _notes(records: Records, attributes: Attributes, options: ReadOptions) -> list[str]:
    notes = [*records.table.notes, *attributes.notes]
    if not records.uses.oriented and not options.bipartite and options.directed is not False:
        notes.append(
            f"Links run from column {records.source.title!r} (resource) to column "
            f"{records.target.title!r} (consumer)."
        )
    weights = "" if records.uses.weight is None else records.table.header[records.uses.weight]
    if weights and options.weight_column is None:
        notes.append(f"The weights are in the column {weights!r}.")
    if records.uses.network and (pooled := pooled_columns(records)):
        notes.append(f"A network pools rows that differ in {some(repr(c.title) for c in pooled)}.")
    if attributes.unused:
        notes.append(f"Columns not used: {some((repr(c.title) for c in attributes.unused), 8)}.")
    return notes
