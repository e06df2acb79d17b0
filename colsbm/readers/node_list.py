"""The optional table of all nodes, which gives an edge list its isolated species and traits."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from colsbm.arrays import Array
from colsbm.errors import ColsbmError, located, some
from colsbm.io.limits import file_content
from colsbm.networks.traits import Records
from colsbm.readers.column_names import NETWORK, NODE, chosen_column, columns_named
from colsbm.readers.delimited import text_grid
from colsbm.readers.options import ReadOptions

ANY_NETWORK = ""


@dataclass
class NodeList:
    """By network: each node, and in a bipartite network whether it is a row or a column."""

    path: str | None = None
    bipartite: bool = False
    nodes: dict[str, list[tuple[str, str]]] = field(default_factory=lambda: defaultdict(list))
    traits: dict[str, dict[str, dict[str, str]]] = field(default_factory=lambda: defaultdict(dict))

    def traits_of(self, names: Sequence[str]) -> Records:
        return next((self.traits[key] for key in (*names, ANY_NETWORK) if key in self.traits), {})

    def nodes_of(
        self, names: Sequence[str], sources: Array, targets: Array
    ) -> tuple[list[str], list[str]]:
        """The row nodes and the column nodes of a network known by one of `names`."""
        if self.path is None:
            return [], []
        listed = next((self.nodes[key] for key in (*names, ANY_NETWORK) if key in self.nodes), [])
        if unlisted := sorted({*sources, *targets} - {label for label, _ in listed}):
            raise ColsbmError(
                f"network {names[0]!r} has links of {some(map(repr, unlisted))}, which {self.path} "
                "does not list for it. Add them there, or correct the spelling."
            )
        if not self.bipartite:
            return [label for label, _ in listed], []
        rows, columns = ([label for label, side in listed if side == s] for s in ("row", "column"))
        if len(rows) + len(columns) < len(listed):
            raise ColsbmError(
                f"{self.path} needs a column side that says row or column for each node."
            )
        return rows, columns


def read_node_list(options: ReadOptions) -> NodeList:
    found = NodeList(options.nodes, options.bipartite)
    if options.nodes is None:
        return found
    with located(f"the node list {options.nodes}"):
        content = file_content(Path(options.nodes))
        cells = text_grid(content, ReadOptions(encoding=options.encoding), lone_column=True).cells
        header = list(cells[0])
        network = chosen_column(header, "network_column", None, NETWORK)
        if options.network_column in header:
            network = header.index(options.network_column)
        node = next(iter(columns_named(header, {"node"}) or columns_named(header, NODE)), None)
        side = next(iter(columns_named(header, {"side"})), None)
        if node is None and len(header) > 1:
            raise ColsbmError("it has no column named node or species. Name one so.")
    others = [i for i, title in enumerate(header) if title and i not in (node or 0, network, side)]
    for row in cells[node is not None :]:
        if row[node or 0]:
            entry = (row[node or 0], "" if side is None else row[side].lower())
            key = ANY_NETWORK if network is None else row[network]
            found.nodes[key].append(entry)
            found.traits[key][entry[0]] = {header[index]: row[index] for index in others}
    return found
