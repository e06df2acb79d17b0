"""A large collection cut into parts, for the steps that treat each network by itself.

A part takes a whole step as one job. Little then passes between processes, and its data stay in
the cache.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from colsbm.inference.buckets import MAX_BUCKET_NODES
from colsbm.inference.candidates import Candidates
from colsbm.inference.layout import Layout
from colsbm.inference.objectives import OneByOne
from colsbm.model.criterion import Statistics

# A part with more of the nodes than this would leave cores idle. Candidates are shared instead.
MAX_SHARE = 0.25


class Part(NamedTuple):
    """Consecutive buckets, and the networks and nodes that they hold."""

    buckets: slice
    networks: slice
    nodes: slice


def parts_of(layout: Layout) -> list[Part]:
    """No parts at all, if the collection is small or a few networks dominate it."""
    parts, buckets = [], layout.buckets
    for _, run in groupby(
        range(len(buckets)), lambda i: buckets[i].nodes.start // MAX_BUCKET_NODES
    ):
        indices = list(run)
        first, last = buckets[indices[0]], buckets[indices[-1]]
        networks = slice(first.networks.start, last.networks.stop)
        nodes = slice(first.nodes.start, last.nodes.stop)
        parts.append(Part(slice(indices[0], indices[-1] + 1), networks, nodes))
    largest = max(part.nodes.stop - part.nodes.start for part in parts)
    return parts if largest <= MAX_SHARE * layout.n_slots else []


def layout_of(part: Part, layout: Layout) -> Layout:
    """Counts networks and nodes from the part's first, and copies no data."""
    buckets = [
        replace(
            bucket,
            networks=_counted_from(part.networks, bucket.networks),
            nodes=_counted_from(part.nodes, bucket.nodes),
        )
        for bucket in layout.buckets[part.buckets]
    ]
    return replace(
        layout,
        buckets=buckets,
        order=layout.order[part.networks],
        node_counts=layout.node_counts[part.networks],
        connectance=layout.connectance[part.networks],
        sparsity=layout.sparsity[part.networks],
    )


def within(part: Part, value: Any) -> Any:
    """What concerns the part's networks. A bare array is one of nodes."""
    networks = part.networks
    match value:
        case np.ndarray():
            return value[..., part.nodes]
        case Candidates(shape, memberships, support, density):
            return Candidates.starting(
                shape, within(part, memberships), support[:, networks], density[:, networks]
            )
        case OneByOne(model, others, pairs_paid_for):
            # A single row serves all networks.
            rows = networks if len(pairs_paid_for) > 1 else slice(None)
            model = replace(model, node_counts=model.node_counts[networks])
            return OneByOne(
                model, Statistics(*(each[rows] for each in others)), pairs_paid_for[rows]
            )
    return value


def side_by_side(parts: Sequence[Candidates]) -> Candidates:
    """The candidates of the whole collection, from those of its parts, scored by network."""
    if len(parts) == 1:
        return parts[0]
    return Candidates(
        parts[0].shape,
        np.concatenate([part.memberships for part in parts], axis=2),
        np.hstack([part.support for part in parts]),
        np.hstack([part.density for part in parts]),
        np.hstack([part.scores for part in parts]),
        np.all([part.converged for part in parts], axis=0),
    )


def _counted_from(origin: slice, span: slice) -> slice:
    return slice(span.start - origin.start, span.stop - origin.start)
