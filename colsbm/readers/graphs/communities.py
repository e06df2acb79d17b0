"""Communities of the R package cheddar: a table of nodes, one of links, and properties."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from colsbm.errors import ColsbmError, located, some
from colsbm.networks import Network
from colsbm.readers.graphs.attributed import AttributedGraph, network_from_attributed
from colsbm.readers.options import ReadOptions, composed
from colsbm.readers.source import Found
from colsbm.readers.tables.files import read_columns

NODES, LINKS, PROPERTIES = "nodes.csv", "trophic.links.csv", "properties.csv"
NAMES = ("node", "resource", "consumer")
Columns = Mapping[str, Sequence[Any]]


def is_community(folder: Path) -> bool:
    return (folder / NODES).is_file() and any(
        (folder / each).is_file() for each in (LINKS, PROPERTIES)
    )


def find(folder: Path, options: ReadOptions) -> Iterator[Found]:
    tables = {}
    for file in (NODES, LINKS, PROPERTIES):
        with located(file):
            path = folder / file
            tables[file] = read_columns(path, options, as_text=NAMES) if path.is_file() else {}
    properties = {title: cells[0] for title, cells in tables[PROPERTIES].items() if cells}
    name = composed(folder.resolve().name)
    yield Found(
        name,
        partial(network_from_community, name, tables[NODES], tables[LINKS], properties, options),
    )


def network_from_community(
    name: str, nodes: Columns, links: Columns, properties: Mapping[str, Any], options: ReadOptions
) -> Network:
    if "node" not in nodes or not {"resource", "consumer"} <= links.keys():
        raise ColsbmError(
            "a community needs nodes in a column node, and links in columns resource and consumer. "
            "Leave it out with the option exclude."
        )
    position = {node: index for index, node in enumerate(nodes["node"])}
    if unlisted := {*links["resource"], *links["consumer"]} - position.keys():
        raise ColsbmError(
            f"it has links of unlisted nodes: {some(sorted(map(repr, unlisted)))}. List them."
        )
    graph = AttributedGraph(
        list(map(str, nodes["node"])),
        [
            {"name": node.pop("node")}
            | {
                f"{title}_" if title in ("name", "label") else title: cell
                for title, cell in node.items()
            }
            for node in _records(nodes)
        ],
        [
            (position[link.pop("resource")], position[link.pop("consumer")], True, link)
            for link in _records(links)
        ],
        True,
        properties,
        oriented=True,
    )
    return network_from_attributed(name, graph, options)


def _records(columns: Columns) -> list[dict[str, Any]]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
