"""SCOR flow networks: a title, the size, the names, four vectors, then the flows."""

import re
from collections.abc import Iterator
from functools import partial

import numpy as np

from colsbm.readers.decoding import decode
from colsbm.readers.graphs.numbered import NumberedGraph, network_from_numbered
from colsbm.readers.source import Found, Source, parsing
from colsbm.readers.tables.grid import clean

OPENING = re.compile(rb"[^\r\n]*[\r\n]+ *\d+ +\d+ *[\r\n]+ *[^\s\d]")
END_OF_PART = re.compile(r"^ *-1\b.*$", re.MULTILINE)
VECTORS = ("biomass", "input", "export", "respiration")


def is_scor(content: bytes) -> bool:
    # Without its zero bytes, UTF-16 looks like ASCII.
    if not OPENING.match(content[:2000].replace(b"\0", b"")):
        return False
    return len(re.findall(rb"[\r\n] *-1\b", content.replace(b"\0", b""))) >= len(VECTORS)


def find(source: Source) -> Iterator[Found]:
    text, notes = decode(source.content, source.options.encoding)
    with parsing("SCOR"):
        _, sizes, *lines = filter(str.strip, text.splitlines())
        count = int(sizes.split()[0])
        parts = [
            [line.upper().replace("D", "E") for line in part.splitlines() if line.strip()]
            for part in END_OF_PART.split("\n".join(lines[count:]))
        ]
        traits: list[dict[str, object]] = [{} for _ in lines[:count]]
        for title, part in zip(VECTORS, parts, strict=False):
            for (node,), value in (_fields(line, 1, count) for line in part):
                traits[node][title] = value
        flows = [_fields(line, 2, count) for line in parts[len(VECTORS)]]
    graph = NumberedGraph(
        list(map(clean, lines[:count])),
        np.array([ends for ends, _ in flows], int).reshape(-1, 2),
        np.array([flow for _, flow in flows]),
        True,
        [*notes, "Read as SCOR."],
        oriented=True,
        traits=traits,
    )
    yield Found(source.name, partial(network_from_numbered, source.name, graph, source.options))


def _fields(line: str, n_nodes: int, count: int) -> tuple[list[int], float]:
    """Node numbers take three columns each, so those over 99 touch each other."""
    fields = line.split()
    if len(fields) != n_nodes + 1:
        fields = [*(line[3 * i : 3 * i + 3] for i in range(n_nodes)), line[3 * n_nodes :]]
    nodes = [int(each) - 1 for each in fields[:n_nodes]]
    if not all(0 <= node < count for node in nodes):
        raise ValueError(f"{line.strip()!r} names no compartment")
    return nodes, float(fields[n_nodes])
