"""Graphs whose links refer to a list of nodes, as in GraphML, GML, Pajek and Mangal."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from colsbm.arrays import Array
from colsbm.errors import ColsbmError, some
from colsbm.networks import Network
from colsbm.readers.doubts import unused_weights
from colsbm.readers.links import Links, network_from_links
from colsbm.readers.options import ReadOptions
from colsbm.readers.tables.matrix import numbered


class NumberedGraph(NamedTuple):
    """`ends` is (links, 2) and indexes `labels`. `is_column` gives the sides, if the file does.

    `traits` has the attributes of each node, and `unused` the titles of the links' numeric ones.
    """

    labels: list[str]
    ends: Array
    weights: Array | None
    directed: bool
    notes: list[str]
    is_column: Array | None = None
    oriented: bool = False
    traits: Sequence[Mapping[str, Any]] = ()
    unused: Sequence[str] = ()


def network_from_numbered(name: str, graph: NumberedGraph, options: ReadOptions) -> Network:
    notes, ends = list(graph.notes), graph.ends
    doubts = unused_weights(graph.unused, options)
    labels = np.array(
        graph.labels if options.repeated == "merge" else numbered(graph.labels), object
    )
    if options.repeated != "merge" and list(labels) != graph.labels:
        repeated = (repr(label) for label, times in Counter(graph.labels).items() if times > 1)
        notes.append(f"Different nodes share the label {some(repeated)}, and were numbered.")
    rows, columns = labels, labels[:0]
    if options.bipartite:
        is_column = graph.is_column
        if is_column is None:
            is_column = np.isin(np.arange(len(labels)), ends[:, 1])
            if options.rows is None and options.reverse is None and not graph.oriented:
                doubts.append(
                    "The file marks no sides, so the first end of each link was taken for the row. "
                    "Set the option rows to resources if that is right, or else to consumers."
                )
        if (within := is_column[ends[:, 0]] == is_column[ends[:, 1]]).any():
            raise ColsbmError(
                f"the link {' - '.join(labels[ends[within.argmax()]])} does not join a row to a "
                "column. Give each node the attribute bipartite, 0 or 1, or unset the option."
            )
        ends = np.where(is_column[ends[:, :1]], ends[:, ::-1], ends)
        rows, columns = labels[~is_column], labels[is_column]
    elif graph.directed and not graph.oriented and options.rows is None:
        notes.append("Arcs run from resource to consumer.")
    sources, targets = labels[ends[:, 0]], labels[ends[:, 1]]
    links = Links(sources, targets, graph.weights, list(rows), list(columns), notes, graph.directed)
    network = network_from_links(
        name, links._replace(oriented=graph.oriented, doubts=doubts), options
    )
    return network.with_traits(
        {label: own for label, own in zip(labels, graph.traits, strict=False) if own}
    )
