"""What a network holds and how it was read, as plain values."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from colsbm.errors import some
from colsbm.networks.network import Network

FEW_NETWORKS = 5
ORIENTATIONS = {
    "directed": "rows are resources, columns are consumers",
    "undirected": "undirected",
    "bipartite": "bipartite, rows by columns",
}


def summarise(network: Network) -> dict[str, Any]:
    """Count nodes and links. A basal species is eaten but eats nothing."""
    is_eaten = np.diff(network.links.indptr) > 0
    eats = np.bincount(network.links.indices, minlength=len(network.column_labels)) > 0
    summary: dict[str, Any] = {"name": network.name, "nodes": network.n_nodes}
    if network.kind == "bipartite":
        summary |= {"rows": len(is_eaten), "columns": len(eats)}
    return summary | {
        "links": network.n_links,
        "total_weight": network.total_weight,
        "unobserved": network.unobserved.nnz // (2 if network.kind == "undirected" else 1),
        "connectance": network.n_links / network.n_dyads,
        "self_loops_dropped": network.self_loops,
        "isolated": int((~network.is_linked()).sum()),
        "basal": int((is_eaten & ~eats).sum()) if network.kind == "directed" else None,
        "orientation": ORIENTATIONS[network.kind],
        "assumed": list(network.notes),
        "doubts": list(network.doubts),
    }


def _description(network: Network) -> list[str]:
    """The summary as a few lines of text."""
    facts = summarise(network)
    nodes = " + ".join(map(str, network.side_sizes))
    counts = [
        f"{facts[key]} {key.replace('_', ' ').replace('self ', 'self-')}"
        for key in ("links", "unobserved", "self_loops_dropped", "isolated", "basal")
        if facts[key] is not None
    ]
    lines = [
        f"{network.name}: {nodes} nodes, {', '.join(counts)}",
        f"Orientation: {facts['orientation']}.",
    ]
    if network.trait_columns:
        lines.append(f"Traits: {some(network.trait_columns, 8)}.")
    return [*lines, *network.notes]


def describe_all(networks: Sequence[Network]) -> list[str]:
    """Of many networks, what holds for them all is said once. The metadata's columns come last."""
    parts = list(map(_description, networks))
    common = set.intersection(*map(set, parts)) if len(parts) > FEW_NETWORKS else set()
    texts = ["\n  ".join(line for line in lines if line not in common) for lines in parts]
    if common:
        shared = [line for line in parts[0] if line in common]
        texts.append("\n  ".join([f"In all {len(parts)} networks:", *shared]))
    columns = dict.fromkeys(name for each in networks for name in dict(each.metadata))
    return texts + [f"Metadata of the networks: {some(columns, 20)}."] * bool(columns)


def doubts_of(networks: Iterable[Network]) -> list[str]:
    """Each doubt once, after the names of the networks that raise it."""
    names = defaultdict(list)
    for network in networks:
        for doubt in network.doubts:
            names[doubt].append(network.name)
    return [f"{some(map(repr, each))}: {doubt}" for doubt, each in names.items()]
