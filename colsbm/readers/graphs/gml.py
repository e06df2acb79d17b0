"""GML, through networkx."""

import re
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import networkx

from colsbm.readers.decoding import decode
from colsbm.readers.graphs.attributed import AttributedGraph, network_from_attributed
from colsbm.readers.source import Found, Source, parsing

# igraph writes numbers that strict GML does not have. Quoted text is matched only to be spared.
LOOSE_TOKEN = re.compile(
    r'"[^"]*"|\b(multigraph|directed)\s+(\d)|(?<=\s)(?:([+-]?\d+)([eE][+-]?\d+)|(NaN|NA|[+-]?Inf))(?=[\s\]])'
)


def find(source: Source) -> Iterator[Found]:
    text, notes = decode(source.content, source.options.encoding)
    switches = {}

    def strict(token: re.Match[str]) -> str:
        if token[1]:
            switches[token[1]] = token[2] == "1"
            return ""
        return f"{token[3]}.0{token[4]}" if token[3] else f'"{token[5]}"' if token[5] else token[0]

    with parsing("GML"):
        # As a directed multigraph, it keeps repeated links and the order of their ends.
        text = re.sub(
            r"\bgraph\s*\[",
            "graph [ multigraph 1 directed 1 ",
            LOOSE_TOKEN.sub(strict, text),
            count=1,
        )
        parsed = networkx.parse_gml(text.splitlines(), label="id")
    position, directed = (
        {node: index for index, node in enumerate(parsed)},
        switches.get("directed", False),
    )
    graph = AttributedGraph(
        list(map(str, parsed)),
        [_plain(values) for _, values in parsed.nodes(data=True)],
        [
            (position[a], position[b], directed, _plain(own))
            for a, b, own in parsed.edges(data=True)
        ],
        directed,
        _plain(parsed.graph),
        notes,
    )
    yield Found(source.name, partial(network_from_attributed, source.name, graph, source.options))


def _plain(values: Mapping[str, Any]) -> dict[str, Any]:
    """Without nested lists, which hold drawing instructions."""
    return {title: value for title, value in values.items() if not isinstance(value, dict | list)}
