"""GraphML and GML, through networkx."""

import re
import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any

import networkx
import numpy as np

from colsbm.errors import ColsbmError
from colsbm.readers.decoding import decode
from colsbm.readers.grid import clean
from colsbm.readers.numbered import NumberedGraph, network_from_numbered
from colsbm.readers.source import Found, Source, parsing

DECLARED_ENCODING = re.compile(rb"""<\?xml[^>]*encoding=["']([\w-]+)""")
SIDES = {"0": False, "false": False, "0.0": False, "1": True, "true": True, "1.0": True}


def find(source: Source) -> Iterator[Found]:
    declared = DECLARED_ENCODING.match(source.content)
    text, notes = decode(
        source.content, source.options.encoding or (declared and declared[1].decode())
    )
    with parsing("GML" if source.suffix == ".gml" else "GraphML"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        graphs = [_parse_gml(text)] if source.suffix == ".gml" else _parse_graphml(text)
        numbered = [_numbered(graph, notes) for graph in graphs]
    for number, graph in enumerate(numbered, start=1):
        name = source.name if len(graphs) == 1 else f"{source.name}/{number}"
        yield Found(name, partial(network_from_numbered, name, graph, source.options))


def _parse_graphml(text: str) -> list[Any]:
    if "<!ENTITY" in text:
        raise ColsbmError("it declares XML entities, which can expand without limit. Remove them.")
    return list(networkx.readwrite.graphml.GraphMLReader()(string=text.strip()))


def _parse_gml(text: str) -> Any:
    # As a multigraph, a repeated edge is no error.
    text = re.sub(r"\bmultigraph\s+\d", "", text)
    text = re.sub(r"\bgraph\s*\[", "graph [ multigraph 1 ", text, count=1)
    return networkx.parse_gml(text.splitlines(), label="id")


def _numbered(graph: Any, notes: list[str]) -> NumberedGraph:
    nodes = dict(graph.nodes(data=True))
    labels = [str(node) for node in nodes]
    for attribute in ("name", "label"):
        if all(attribute in data for data in nodes.values()):
            labels = [clean(str(data[attribute])) for data in nodes.values()]
            break
    position = {node: index for index, node in enumerate(nodes)}
    edges = list(graph.edges(data=True))
    ends = np.array([(position[a], position[b]) for a, b, _ in edges], int).reshape(-1, 2)
    weights = [data.get("weight", data.get("value")) for *_, data in edges]
    is_weighted = any(weight is not None for weight in weights)
    sides = [
        SIDES.get(str(data.get("bipartite", data.get("type"))).lower()) for data in nodes.values()
    ]
    return NumberedGraph(
        labels,
        ends,
        np.array([1 if each is None else each for each in weights], float) if is_weighted else None,
        graph.is_directed(),
        notes,
        None if None in sides else np.array(sides, bool),
    )
