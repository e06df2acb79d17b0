"""GraphML, read from its XML: networkx drops defaults, nested graphs and the order of ends."""

import re
from collections.abc import Iterator
from functools import partial
from xml.etree.ElementTree import Element, fromstring

from colsbm.errors import ColsbmError
from colsbm.readers.decoding import decode
from colsbm.readers.graphs.attributed import AttributedGraph, network_from_attributed
from colsbm.readers.source import Found, Source, parsing

DECLARED_ENCODING = re.compile(rb"""<\?xml[^>]*encoding=["']([\w-]+)""")


def find(source: Source) -> Iterator[Found]:
    declared = DECLARED_ENCODING.match(source.content)
    text, notes = decode(
        source.content, source.options.encoding or (declared and declared[1].decode())
    )
    if "<!ENTITY" in text:
        raise ColsbmError("it declares XML entities, which can expand without limit. Remove them.")
    with parsing("GraphML"):
        root = fromstring(text.strip())
        for element in root.iter():
            element.tag = element.tag.rpartition("}")[2]
        if root.find(".//hyperedge") is not None:
            raise ColsbmError("it has hyperedges, which join more than two nodes. Remove them.")
        graphs = [_graph(each, _Keys(root), notes) for each in root.findall("graph")]
    for number, graph in enumerate(graphs, start=1):
        name = source.name if len(graphs) == 1 else f"{source.name}/{number}"
        yield Found(name, partial(network_from_attributed, name, graph, source.options))


class _Keys:
    """The declared attributes, and their defaults."""

    def __init__(self, root: Element) -> None:
        keys = root.findall("key")
        self._titles = {key.attrib["id"]: key.get("attr.name", key.attrib["id"]) for key in keys}
        self._defaults = {
            tag: {
                self._titles[key.attrib["id"]]: default
                for key in keys
                if key.get("for", "all") in (tag, "all") and (default := key.findtext("default"))
            }
            for tag in ("graph", "node", "edge")
        }

    def values(self, element: Element) -> dict[str, str]:
        values = dict(self._defaults[element.tag])
        for data in element.findall("data"):
            if not len(data):
                values[self._titles[data.attrib["key"]]] = data.text or ""
            elif label := data.findtext(".//NodeLabel"):
                # yEd keeps a node's name among its drawing instructions.
                values["label"] = label
        return {title: value for title, value in values.items() if value.strip()}


def _graph(top: Element, keys: _Keys, notes: list[str]) -> AttributedGraph:
    edges = [(graph, edge) for graph in top.iter("graph") for edge in graph.findall("edge")]
    ends = [(edge.attrib["source"], edge.attrib["target"]) for _, edge in edges]
    linked = dict.fromkeys(end for pair in ends for end in pair)
    nodes = {
        node.attrib["id"]: keys.values(node)
        for node in top.iter("node")
        if node.find("graph") is None or node.attrib["id"] in linked
    }
    nodes |= {key: {} for key in linked if key not in nodes}
    position = {key: index for index, key in enumerate(nodes)}

    def is_directed(graph: Element) -> bool:
        return graph.get("edgedefault", top.get("edgedefault")) == "directed"

    links = [
        (
            position[a],
            position[b],
            edge.get("directed", str(is_directed(graph))).lower() == "true",
            keys.values(edge),
        )
        for (a, b), (graph, edge) in zip(ends, edges, strict=True)
    ]
    nested = ["Nested graphs were read as part of the whole."] * (top.find(".//graph") is not None)
    return AttributedGraph(
        list(nodes), list(nodes.values()), links, is_directed(top), keys.values(top), notes + nested
    )
