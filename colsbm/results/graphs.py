"""A network as a networkx graph, with its traits and blocks."""

from __future__ import annotations

import json
from typing import Any

from scipy import sparse

from colsbm.lazy import OnFirstUse, pd
from colsbm.networks import Network

networkx = OnFirstUse("networkx")
OURS = ("name", "bipartite", "block", "block_probability", "stability", "group")


def graph_of(network: Network, blocks: pd.DataFrame) -> Any:
    """Arcs run from resource to consumer. The graph's attribute `unobserved` lists those dyads."""
    graph = networkx.DiGraph() if network.kind == "directed" else networkx.Graph()
    nodes, n_rows = list(network.labels), len(network.row_labels)
    is_bipartite = network.kind == "bipartite"
    if is_bipartite:
        rows = set(network.row_labels)
        nodes[n_rows:] = [f"{each} (column)" if each in rows else each for each in nodes[n_rows:]]
    found = blocks.rename(columns={"probability": "block_probability", "node": "name"})
    for index, ours in enumerate(found[found.columns.intersection(OURS)].to_dict("records")):
        traits = {
            f"trait_{title}" if title in OURS else title: values[index]
            for title, values in network.trait_columns.items()
            if values[index] is not None
        }
        side = {"bipartite": int(index >= n_rows)} if is_bipartite else {}
        graph.add_nodes_from([(nodes[index], traits | ours | side)])

    def dyads(matrix: sparse.csr_array) -> list[tuple[str, str, float]]:
        cells = (sparse.triu(matrix) if network.kind == "undirected" else matrix).tocoo()
        ends = zip(cells.row, cells.col + n_rows * is_bipartite, cells.data.tolist(), strict=True)
        return [(nodes[row], nodes[column], weight) for row, column, weight in ends]

    graph.add_weighted_edges_from(dyads(network.links))
    graph.graph |= {
        key: value
        for key, value in network.metadata
        if key.isidentifier() and key not in ("id", "node_default", "edge_default")
    }
    graph.graph["name"] = network.name
    if network.unobserved.nnz:
        graph.graph["unobserved"] = json.dumps([each[:2] for each in dyads(network.unobserved)])
    return graph
