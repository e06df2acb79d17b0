"""The multilayer networks of the R package emln. Each layer is a network."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from colsbm.networks import Network
from colsbm.readers.doubts import BASAL
from colsbm.readers.options import ReadOptions, bare_label
from colsbm.readers.r.tables import grid_of
from colsbm.readers.r.values import RValue
from colsbm.readers.source import Found, parsing
from colsbm.readers.tables.attribute_value import widened
from colsbm.readers.tables.columns import Column, Table
from colsbm.readers.tables.long_table import find_in_long_table
from colsbm.readers.tables.matrix import numbered

# emln lists links from either end. Nodes of these types are the resources.
RESOURCE_TYPES = {"plant", "host"}
ENDS, LAYERS = ("node_from", "node_to"), ("layer_from", "layer_to")
GRAZING = {"herbivory", "detritivore"}
NO_DIRECTION = (
    "Nothing in it tells which end of a link is the resource, and emln lists links from either "
    "end. Set the option rows to consumers if node_from eats node_to, or to resources if not."
)
Records = dict[tuple[str, ...], dict[str, Any]]


def find_in_layers(name: str, network: RValue, options: ReadOptions) -> Iterator[Found]:
    """The attributes of layers become metadata, and those of nodes traits."""
    with parsing("as a multilayer network of emln"):
        links = widened(Table.of(grid_of(network["interactions"])))
        layers, nodes, states = (
            _records(network[each], options) for each in ("layers", "nodes", "state_nodes")
        )
        traits = {node["node_name"]: _without(node, "node_name") for node in nodes.values()}
        links = _with_layer_names(links, layers)
        # A link between layers joins a node to itself, and says nothing of the sides.
        within = links.rows(np.equal(*(_column(links, each).cells for each in LAYERS)))
        ends = [_column(within, each) for each in ENDS]
        kinds = [
            Counter(str(traits.get(node, {}).get("type")).lower() for node in end.texts)
            for end in ends
        ]
        is_food_web = "Food-Web" in network["description"]["value"].values
    if options.directed is None and not is_food_web and not set(ends[0].texts) & set(ends[1].texts):
        options = replace(options, bipartite=True)
    if not (options.network_column or options.pool):
        options = replace(options, network_column=("layer",))
    if not (options.source_column or options.target_column):
        options = _oriented(kinds, options)
    is_open = not (options.source_column or options.target_column or options.rows)
    doubts = []
    if is_open and not options.bipartite and options.directed is not False:
        if (end := _resource_end(within)) is not None:
            options = replace(options, source_column=(ENDS[end],), target_column=(ENDS[1 - end],))
            links = links.noting(f"The resources seem to be in the column {ENDS[end]!r}.")
        elif options.reverse is None:
            doubts.append(NO_DIRECTION)

    def described(build: Callable[[], Network]) -> Network:
        built = build().with_traits(traits).doubting(*doubts)
        layer = dict(built.metadata).get("layer_from")
        key = next((key for key, each in layers.items() if _name(key, each) == layer), None)
        own = {
            nodes[node,]["node_name"]: values
            for (*place, node), values in states.items()
            if tuple(place) == key and (node,) in nodes
        }
        metadata = _without(dict(built.metadata), "layer_from", "layer_to", "interaction_id")
        # A layer's type says what it stands for, which the type of its links does not.
        metadata = {
            "interaction_type" if title == "type" else title: value
            for title, value in metadata.items()
        }
        about = _without(layers[key], "name") if key else {}
        return (
            replace(built, metadata=())
            .with_metadata({"layer": layer} | metadata | about)
            .with_traits(own)
        )

    for found in find_in_long_table(name, links, options):
        yield found._replace(build=partial(described, found.build))


def _records(frame: RValue, options: ReadOptions) -> Records:
    """The attributes of each layer or node, by its identifiers."""
    if not frame.items or not len(frame.items[0].values):
        return {}
    table, n_keys = widened(Table.of(grid_of(frame))), len(frame.items) - 2
    names = [*table.header[:n_keys], "name", "node_name"]
    columns = replace(table, columns=table.columns[n_keys:]).typed(
        replace(options, decimal="."), names
    )
    keys = zip(*(each.cells for each in table.columns[:n_keys]), strict=True)
    return {
        key: {title: values[row] for title, values in columns.items()}
        for row, key in enumerate(keys)
    }


def _name(key: tuple[str, ...], layer: dict[str, Any]) -> str:
    return key[0] if layer.get("name", "NA") == "NA" else str(layer["name"])


def _with_layer_names(links: Table, layers: Records) -> Table:
    """Links give their layer by name or by number. Layers that share a name are numbered."""
    for key, name in zip(layers, numbered([_name(*each) for each in layers.items()]), strict=True):
        layers[key]["name"] = name
    names = {key[0]: layer["name"] for key, layer in layers.items()}
    columns = [
        each.respelled(lambda text: names.get(text, text))
        if each.title in LAYERS and not set(each.texts) <= set(names.values())
        else each
        for each in links.columns
    ]
    return replace(links, columns=columns)


def _oriented(kinds: list[Counter[str]], options: ReadOptions) -> ReadOptions:
    """Make plants or hosts the rows, and name each side after the type of its nodes."""
    shares = [sum(each[kind] for kind in RESOURCE_TYPES) / max(1, each.total()) for each in kinds]
    order = np.argsort(np.negative(shares), kind="stable")
    if shares[0] != shares[1]:
        source, target = (ENDS[end] for end in order)
        options = replace(options, source_column=(source,), target_column=(target,))
    names = [next(iter(kinds[end])).replace("_", " ") for end in order if len(kinds[end]) == 1]
    if len(set(names)) == 2 and not (options.side_names or options.reverse or options.rows):
        options = replace(options, side_names=tuple(names))
    return options


def _resource_end(links: Table) -> int | None:
    """What is grazed eats nothing, so it stands at one end only. So do detritus and algae."""
    ends = [_column(links, each) for each in ENDS]
    is_grazing = np.zeros(len(links), bool)
    if "type" in links.header:
        is_grazing = _column(links, "type").holds(GRAZING.__contains__)
    named = [end.holds(lambda name: BASAL.fullmatch(bare_label(name))).sum() for end in ends]
    grazed = [
        (is_grazing & ~np.isin(end.texts, other.texts)[end.codes]).sum()
        for end, other in (ends, ends[::-1])
    ]
    for counts in (named, grazed):
        if max(counts) > 2 * min(counts):
            return int(np.argmax(counts))
    return None


def _column(table: Table, title: str) -> Column:
    return table.columns[table.header.index(title)]


def _without(record: dict[str, Any], *titles: str) -> dict[str, Any]:
    return {title: value for title, value in record.items() if title not in titles}
