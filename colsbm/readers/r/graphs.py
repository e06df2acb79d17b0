"""The graphs of the R packages igraph and statnet."""

from typing import Any

from colsbm.errors import ColsbmError
from colsbm.io.limits import MAX_NODES, require_within
from colsbm.readers.graphs.attributed import AttributedGraph
from colsbm.readers.r.values import RValue

STATNET_SETTINGS = {"n", "mnext", "directed", "hyper", "loops", "multiple", "bipartite"}


def from_igraph(graph: RValue) -> AttributedGraph:
    """Its items are the size, the direction, the two ends of each link, indexes, and attributes."""
    size, is_directed, first, second = (item.values for item in graph.items[:4])
    require_within(count := int(size[0]), MAX_NODES, "nodes")
    _, own, of_nodes, of_links = graph.items[8].items
    directed, values = bool(is_directed[0]), _records(of_links, len(first))
    # An undirected link is stored with its higher end first.
    ends = zip(first, second, strict=True) if directed else zip(second, first, strict=True)
    links = [(int(a), int(b), directed, each) for (a, b), each in zip(ends, values, strict=True)]
    if any(not 0 <= end < count for link in links for end in link[:2]):
        raise ValueError("a link has no node")
    return AttributedGraph(
        _numbers(count), _records(of_nodes, count), links, directed, scalars(own)
    )


def from_statnet(network: RValue) -> AttributedGraph:
    settings = scalars(network["gal"])
    if settings.get("hyper"):
        raise ColsbmError("it has hyperedges, which join more than two nodes. Leave it out.")
    nodes, directed = [scalars(each) for each in network["val"].items], bool(settings["directed"])
    for index, node in enumerate(nodes):
        node.pop("na", None)
        if n_rows := settings.get("bipartite"):
            node["bipartite"] = index >= n_rows
    links: list[tuple[int, int, bool, dict[str, Any]]] = []
    unobserved = []
    for link in (each for each in network["mel"].items if each.items):
        values = scalars(link["atl"])
        is_unobserved = values.pop("na", False)
        a, b = (int(link[end].values[0]) - 1 for end in ("outl", "inl"))
        if not 0 <= min(a, b) <= max(a, b) < len(nodes):
            raise ValueError("a link has no node")
        if is_unobserved:
            unobserved.append(len(links))
        links.append((a, b, directed, values))
    return AttributedGraph(
        _numbers(len(nodes)),
        nodes,
        links,
        directed,
        {key: value for key, value in settings.items() if key not in STATNET_SETTINGS},
        weight_titles=("weight", "value", "flow"),
        unobserved=unobserved,
    )


def scalars(values: RValue) -> dict[str, Any]:
    """The single values of a named list."""
    return {name: item.cells()[0] for name, item in values.children if len(item.values) == 1}


def _records(columns: RValue, count: int) -> list[dict[str, Any]]:
    cells = {name: item.cells() for name, item in columns.children if len(item.values) == count}
    return [{name: column[row] for name, column in cells.items()} for row in range(count)]


def _numbers(count: int) -> list[str]:
    return [str(number) for number in range(1, count + 1)]
