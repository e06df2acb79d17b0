"""Pajek networks and projects. networkx cannot read projects or comments."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from colsbm.errors import ColsbmError
from colsbm.io.limits import MAX_COLLECTION_NODES, MAX_NODES, require_within
from colsbm.networks import Network
from colsbm.readers.decoding import decode
from colsbm.readers.graphs.numbered import NumberedGraph, network_from_numbered
from colsbm.readers.source import Found, Source
from colsbm.readers.tables.grid import clean
from colsbm.readers.tables.numbers import MISSING, NUMERIC

TOKEN = re.compile(r'"([^"]*)"|(\S+)')
LINK_SECTIONS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
OTHER_SECTIONS = ("partition", "vector", "permutation", "cluster", "hierarchy", "description")
SINGULARS = {"arc": "arcs", "edge": "edges", "vertex": "vertices"}


@dataclass
class Relation:
    arcs: list[tuple[int, int, float]] = field(default_factory=list)
    edges: list[tuple[int, int, float]] = field(default_factory=list)


@dataclass
class PajekNetwork:
    title: str
    n_nodes: int = 0
    n_rows: int = 0
    labels: dict[int, str] = field(default_factory=dict)
    relations: dict[str, Relation] = field(default_factory=lambda: defaultdict(Relation))
    relation_titles: dict[str, str] = field(default_factory=dict)
    current: str = ""
    matrix_rows: int = 0

    def begin_links(self, tokens: list[str]) -> None:
        """A section may name its relation, as in `*Arcs :2 "hosts"`."""
        self.current, self.matrix_rows = tokens[0] if tokens and tokens[0][0] == ":" else "", 0
        if self.current and tokens[1:]:
            self.relation_titles[self.current] = clean(" ".join(tokens[1:]))

    def declare(self, tokens: list[str]) -> None:
        self.n_nodes, self.n_rows = int(tokens[0]), int(tokens[1]) if tokens[1:] else 0
        require_within(self.n_nodes, MAX_NODES, "nodes")

    def add(self, section: str, tokens: list[str]) -> None:
        if section == "vertices":
            self.labels[self._node(tokens[0])] = clean(tokens[min(1, len(tokens) - 1)])
            return
        relation = self.relations[self.current]
        links = relation.edges if section.startswith("edges") else relation.arcs
        if section == "matrix":
            self.matrix_rows += 1
            if len(tokens) != self.n_nodes - self.n_rows:
                raise ValueError(f"{self.n_nodes - self.n_rows} values were expected")
            row, values = (
                self._node(str(self.matrix_rows)),
                enumerate(map(_value, tokens), self.n_rows),
            )
            links += [(row, column, value) for column, value in values if value]
        elif section.endswith("list"):
            links += [(self._node(tokens[0]), self._node(token), 1) for token in tokens[1:]]
        else:
            has_weight = tokens[2:] and (
                NUMERIC.fullmatch(tokens[2]) or tokens[2].lower() in MISSING
            )
            weight = _value(tokens[2]) if has_weight else 1
            links.append((self._node(tokens[0]), self._node(tokens[1]), weight))

    def graph(self, relation: Relation, notes: list[str]) -> NumberedGraph:
        """Beside arcs, an edge counts in both directions."""
        arcs, edges = relation.arcs, relation.edges
        both_ways = [(b, a, weight) for a, b, weight in edges if arcs and a != b]
        links = np.array(arcs + edges + both_ways, float).reshape(-1, 3)
        return NumberedGraph(
            [self.labels.get(index, str(index + 1)) for index in range(self.n_nodes)],
            links[:, :2].astype(int),
            None if (links[:, 2] == 1).all() else links[:, 2],
            bool(arcs or not edges),
            notes,
            np.arange(self.n_nodes) >= self.n_rows if self.n_rows else None,
        )

    def _node(self, token: str) -> int:
        if not 1 <= int(token) <= self.n_nodes:
            raise ValueError(f"there is no vertex {token}")
        return int(token) - 1


def find(source: Source) -> Iterator[Found]:
    text, notes = decode(source.content, source.options.encoding)
    networks = [PajekNetwork("")]
    section, in_network, n_nodes = "", True, 0
    for number, line in enumerate(map(str.strip, text.splitlines()), start=1):
        tokens = [quoted or plain for quoted, plain in TOKEN.findall(line)]
        try:
            if line.startswith("*"):
                section = SINGULARS.get(tokens[0][1:].lower(), tokens[0][1:].lower())
                if section not in ("network", "vertices", *LINK_SECTIONS, *OTHER_SECTIONS):
                    raise ValueError("no such section is known")
                if section == "network":
                    networks.append(PajekNetwork(" ".join(tokens[1:])))
                # Partitions and vectors have vertices too.
                in_network = section == "network" or (
                    in_network and section in ("vertices", *LINK_SECTIONS)
                )
                if in_network and section == "vertices":
                    networks[-1].declare(tokens[1:])
                    n_nodes += networks[-1].n_nodes
                    require_within(n_nodes, MAX_COLLECTION_NODES, "nodes in all")
                elif in_network and section in LINK_SECTIONS:
                    networks[-1].begin_links(tokens[1:])
            elif tokens and in_network and not line.startswith("%"):
                networks[-1].add(section, tokens)
        except ColsbmError:
            raise
        except (ValueError, IndexError) as error:
            raise ColsbmError(
                f"line {number}, {line[:40]!r}, is not Pajek ({error}). Correct it."
            ) from None
    networks = [network for network in networks if network.n_nodes > 0]
    for number, network in enumerate(networks, start=1):
        name = source.name if len(networks) == 1 else network.title or f"{source.name}/{number}"
        relations = network.relations or {"": Relation()}
        for key, relation in relations.items():
            title = name + f"/{network.relation_titles.get(key, key[1:] or 0)}" * (
                len(relations) > 1
            )
            yield Found(
                title, partial(_build, title, partial(network.graph, relation, notes), source)
            )


def _build(name: str, graph: Callable[[], NumberedGraph], source: Source) -> Network:
    return network_from_numbered(name, graph(), source.options)


def _value(token: str) -> float:
    return np.nan if token.lower() in MISSING else float(token)
