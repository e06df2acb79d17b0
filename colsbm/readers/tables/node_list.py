"""The optional table of all nodes, which gives an edge list its isolated species and traits."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from colsbm.arrays import Array
from colsbm.errors import ColsbmError, located, some
from colsbm.networks import Network
from colsbm.networks.side_tables import SIDES
from colsbm.networks.traits import Value
from colsbm.readers.options import ReadOptions
from colsbm.readers.tables.column_names import (
    NETWORK,
    NODE,
    chosen_column,
    column_titled,
    columns_named,
)
from colsbm.readers.tables.columns import Table, joined
from colsbm.readers.tables.files import read_grid

ANY_NETWORK = ""


class Node(NamedTuple):
    """`side` is 0 for a row and 1 for a column."""

    label: str
    side: int | None
    traits: dict[str, Value]


@dataclass
class NodeList:
    path: str | None = None
    bipartite: bool = False
    by_network: dict[str, list[Node]] = field(default_factory=lambda: defaultdict(list))

    def nodes_of(
        self, names: Sequence[str], sources: Array, targets: Array
    ) -> tuple[list[str], list[str]]:
        """The row nodes and the column nodes of a network known by one of `names`."""
        if self.path is None:
            return [], []
        listed = self._listed(names)
        if unlisted := sorted({*sources, *targets} - {node.label for node in listed}):
            raise ColsbmError(
                f"network {names[0]!r} has links of {some(map(repr, unlisted))}, which {self.path} "
                "does not list for it. Add them there, or correct the spelling."
            )
        if not self.bipartite:
            return [node.label for node in listed], []
        rows, columns = ([node.label for node in listed if node.side == side] for side in (0, 1))
        if len(rows) + len(columns) < len(listed):
            raise ColsbmError(
                f"{self.path} needs a column side that says row or column for each node."
            )
        return rows, columns

    def with_traits(self, network: Network, names: Sequence[str], *, is_turned: bool) -> Network:
        for side in (None, 0, 1):
            records = {node.label: node.traits for node in self._listed(names) if node.side == side}
            network = network.with_traits(records, None if side is None else side ^ is_turned)
        return network

    def _listed(self, names: Sequence[str]) -> list[Node]:
        keys = (key for key in (*names, ANY_NETWORK) if key in self.by_network)
        return next((self.by_network[key] for key in keys), [])


def read_node_list(options: ReadOptions) -> NodeList:
    found = NodeList(options.nodes, options.bipartite)
    if options.nodes is None:
        return found
    with located(f"the node list {options.nodes}"):
        grid = read_grid(options.nodes, "nodes", options)
        header = list(grid.cells[0])
        node = next(iter(columns_named(header, {"node"}) or columns_named(header, NODE)), None)
        if node is None and len(header) > 1:
            raise ColsbmError("it has no column named node or species. Name one so.")
        table = Table.of(grid, None if node is None else 0, footnotes=False)
        header, network = table.header, _network_columns(table.header, options)
        node = next(iter(columns_named(header, {"node"}) or columns_named(header, NODE)), 0)
        keys = [header[index] for index in (node, *network, *columns_named(header, {"side"}))]
        columns = table.typed(options, keys)
    traits = {title: values for title, values in columns.items() if title and title not in keys}
    sides = columns[keys[-1]] if columns_named(header, {"side"}) else [""] * len(table)
    names = joined([table.columns[i] for i in network], "_".join).cells if network else None
    for row, label in enumerate(table.columns[node].cells):
        if label:
            own = {title: values[row] for title, values in traits.items()}
            entry = Node(label, SIDES.get(str(sides[row]).lower()), own)
            found.by_network[ANY_NETWORK if names is None else names[row]].append(entry)
    return found


def _network_columns(header: Sequence[str], options: ReadOptions) -> list[int]:
    """Those that split the main table, if the list has them all."""
    named = [column_titled(header, title) for title in options.network_column]
    if not named or None in named:
        named = [chosen_column(header, "network_column", None, NETWORK)]
    return [index for index in named if index is not None]
