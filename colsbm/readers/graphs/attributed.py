"""Graphs whose nodes and links carry attributes: GraphML, GML, igraph and statnet."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from colsbm.arrays import Array
from colsbm.errors import ColsbmError, unknown
from colsbm.networks import Network
from colsbm.networks.traits import as_text, column_of
from colsbm.readers.graphs.numbered import NumberedGraph, network_from_numbered
from colsbm.readers.options import ReadOptions
from colsbm.readers.tables.column_names import columns_named
from colsbm.readers.tables.grid import clean

Attributes = Mapping[str, Any]
NAMES = ("name", "label", "vertex.names")
SIDES = {"0": False, "false": False, "1": True, "true": True}


class AttributedGraph(NamedTuple):
    """A link is its ends, as positions in `ids`, whether it has a direction, and its values.

    `unobserved` gives the positions of the links that only mark a pair as not observed.
    """

    ids: Sequence[str]
    nodes: Sequence[Attributes]
    links: Sequence[tuple[int, int, bool, Attributes]]
    directed: bool
    metadata: Attributes
    notes: Sequence[str] = ()
    weight_titles: Sequence[str] = ("weight", "value")
    oriented: bool = False
    unobserved: Sequence[int] = ()


def network_from_attributed(name: str, graph: AttributedGraph, options: ReadOptions) -> Network:
    links, notes = list(graph.links), list(graph.notes)
    directed = any(link[2] for link in links) if links else graph.directed
    if directed and (
        mutual := [(b, a, True, own) for a, b, is_arc, own in links if not is_arc and a != b]
    ):
        links += mutual
        notes.append(f"{len(mutual)} undirected links count in both directions.")
    ends = np.array([link[:2] for link in links], int).reshape(-1, 2)
    is_column, side_title = _sides(graph.nodes)
    if not directed and not options.bipartite:
        # A link listed from each end is then a repeated link.
        ends.sort(axis=1)
    labels, label_title = _labels(graph)
    weights, unused = _weights([link[3] for link in links], graph.weight_titles, options)
    if graph.unobserved:
        weights = np.ones(len(links)) if weights is None else weights
        weights[list(graph.unobserved)] = np.nan
    traits = [
        {title: value for title, value in node.items() if title not in (label_title, side_title)}
        for node in graph.nodes
    ]
    numbered = NumberedGraph(
        labels, ends, weights, directed, notes, is_column, graph.oriented, traits, unused
    )
    return network_from_numbered(name, numbered, options).with_metadata(graph.metadata)


def _labels(graph: AttributedGraph) -> tuple[list[str], str]:
    """The attribute that names most nodes. A node without it goes by its id."""
    given = {title: [clean(str(node.get(title, ""))) for node in graph.nodes] for title in NAMES}
    title = max(NAMES, key=lambda each: sum(map(bool, given[each])))
    return [label or str(key) for label, key in zip(given[title], graph.ids, strict=True)], title


def _sides(nodes: Sequence[Attributes]) -> tuple[Array | None, str]:
    for title in ("bipartite", "type"):
        sides = [
            SIDES.get(str(as_text(node.get(title))).lower().removesuffix(".0")) for node in nodes
        ]
        if None not in sides:
            return np.array(sides, bool), title
    return None, ""


def _weights(
    links: Sequence[Attributes], usual: Sequence[str], options: ReadOptions
) -> tuple[Array | None, list[str]]:
    """The weights, or else the titles of attributes that might have been weights."""
    titles = list(dict.fromkeys(title for link in links for title in link))
    wanted = [options.weight_column] if options.weight_column else usual
    matching = [title for each in wanted for title in titles if title.casefold() == each.casefold()]
    matching += [
        titles[index] for index in columns_named(titles, {"weight"}) if not options.weight_column
    ]
    if options.weight_column and not matching and links:
        if not titles:
            return None, []
        raise unknown("attribute in the option weight_column:", options.weight_column, titles)
    if not matching:
        columns = {title: set(column_of(link.get(title) for link in links)) for title in titles}
        return None, [
            title
            for title, values in columns.items()
            if len(values) > 1 and not any(isinstance(v, str) for v in values)
        ]
    try:
        return np.array([as_text(link.get(matching[0], 1)) or "nan" for link in links], float), []
    except ValueError as error:
        raise ColsbmError(
            f"its attribute {matching[0]!r} is not all numbers ({error}). Correct it."
        ) from None
