"""Networks from arrays, data frames, sparse matrices and networkx graphs."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from colsbm.arrays import Kind
from colsbm.errors import ColsbmError
from colsbm.networks.network import Network


def kind_of(directed: bool | None, bipartite: bool) -> Kind | None:
    """The kind that the two public switches ask for, or None if they leave it open."""
    if bipartite:
        return "bipartite"
    if directed is None:
        return None
    return "directed" if directed else "undirected"


def to_network(name: str, data: Any, kind: Kind | None) -> Network:
    """Convert `data`. With no `kind`, a graph keeps its own and a matrix is directed."""
    if isinstance(data, Network):
        if kind not in (None, data.kind):
            raise ColsbmError(f"Network {name!r} is {data.kind}, but the collection is {kind}.")
        return data if data.name == name else replace(data, name=name)
    if hasattr(data, "is_directed") and hasattr(data, "edges"):
        traits = {
            str(node): {str(key): value for key, value in values.items() if key != "bipartite"}
            for node, values in data.nodes(data=True)
        }
        return _from_graph(name, data, kind).with_traits(traits)
    if hasattr(data, "columns") and hasattr(data, "index"):
        return _from_frame(name, data, kind or "directed")
    return Network.from_matrix(name, _numbers(name, data), kind or "directed")


def mangled(label: str) -> str:
    """What is left of a label once R's `make.names` may have rewritten it."""
    return re.sub(r"^X(?=[\d.]|$)", "", re.sub(r"[\W_]", ".", label))


def _numbers(name: str, data: Any) -> Any:
    try:
        if not sparse.issparse(data):
            data = np.ma.filled(np.ma.asarray(data, dtype=float), np.nan)
    except (TypeError, ValueError) as error:
        raise ColsbmError(
            f"Network {name!r} is not a matrix of numbers ({error}). Use colsbm.read for files."
        ) from None
    if data.ndim != 2:
        raise ColsbmError(f"Network {name!r} has {data.ndim} dimensions; a matrix has two.")
    return data


def _from_frame(name: str, frame: Any, kind: Kind) -> Network:
    rows, columns = list(map(str, frame.index)), list(map(str, frame.columns))
    values = _numbers(name, frame.astype(object).where(frame.notna(), np.nan))
    if kind != "bipartite" and len(rows) == len(columns) and rows != columns:
        positions = list(map(str, range(len(rows))))
        if sorted(rows) == sorted(columns):
            values = values[:, np.argsort(columns)[np.argsort(np.argsort(rows))]]
        elif rows == positions:
            rows = columns
        elif columns != positions and list(map(mangled, rows)) != list(map(mangled, columns)):
            row, column = next((a, b) for a, b in zip(rows, columns, strict=True) if a != b)
            raise ColsbmError(
                f"Network {name!r} has different labels on its two axes ({row!r}, {column!r}). "
                "Reindex the frame, pass its values to align by position, or set bipartite=True."
            )
    network = Network.from_matrix(name, values, kind, rows, columns)
    sides = frame.index.name, frame.columns.name
    is_named = kind == "bipartite" and all(isinstance(each, str) and each for each in sides)
    return replace(network, side_names=sides) if is_named else network


def _from_graph(name: str, graph: Any, kind: Kind | None) -> Network:
    import networkx

    nodes = list(graph)
    if not nodes:
        raise ColsbmError(f"Network {name!r} has no nodes. Leave it out.")
    try:
        matrix = networkx.to_scipy_sparse_array(graph, nodes, dtype=float)
    except (TypeError, ValueError) as error:
        raise ColsbmError(f"Network {name!r} has a weight that is no number ({error}).") from None
    if kind != "bipartite":
        own: Kind = "directed" if graph.is_directed() else "undirected"
        return Network.from_matrix(name, matrix, kind or own, nodes)

    sides = np.array([str(graph.nodes[node].get("bipartite")) for node in nodes])
    rows = np.flatnonzero(np.isin(sides, ["0", "False"]))
    columns = np.flatnonzero(np.isin(sides, ["1", "True"]))
    if graph.is_directed():
        matrix = matrix + matrix.T
    between = matrix[rows][:, columns]
    if len(rows) + len(columns) < len(nodes) or 2 * between.nnz < matrix.nnz:
        raise ColsbmError(
            f"Network {name!r} is not marked as bipartite. Give each node the attribute "
            "'bipartite', 0 for rows and 1 for columns, with links only between the two."
        )
    return Network.from_matrix(
        name, between, kind, [nodes[i] for i in rows], [nodes[i] for i in columns]
    )
