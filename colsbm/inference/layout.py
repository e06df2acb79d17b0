"""All networks on one node axis, and the three products that inference needs.

Node arrays are (rows, K, N): blocks or other features first, because reductions over the first
axis are the fast ones.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import DTypeLike
from scipy import sparse

from colsbm.arrays import Array, Kind
from colsbm.inference.buckets import Bucket, buckets_of
from colsbm.inference.held_exposure import HeldExposure
from colsbm.inference.ties import Ties
from colsbm.networks import Network


@dataclass(eq=False)
class Layout:
    """The data of a collection, ready for batched products. Its networks are in order of size.

    A channel sums a node's neighbours. There are, in order: incoming links and incoming
    unobserved dyads (if directed), then outgoing links and outgoing unobserved dyads. The
    channels for unobserved dyads exist only if some network has any.
    """

    kind: Kind
    buckets: list[Bucket]
    order: Array
    node_counts: Array
    connectance: Array
    sparsity: Array
    """The median network's links per node, over each network's own."""
    n_dyads: int
    weight: float
    exposure: HeldExposure | None = None
    ties: Ties | None = None

    @classmethod
    def of(
        cls, networks: Sequence[Network], dtype: DTypeLike, factors: Sequence[sparse.csr_array] = ()
    ) -> Layout:
        """Any `factors` of covariates take the channels of the unobserved dyads."""
        order = np.argsort([network.n_nodes for network in networks], kind="stable")
        networks = [networks[index] for index in order]
        stored = [
            replace(x, unobserved=factors[i])
            for i, x in zip(order, networks, strict=True)
            if factors
        ]
        buckets = list(buckets_of(stored or networks, dtype))
        node_counts = np.array([network.side_sizes for network in networks])
        weights = np.array([network.total_weight for network in networks])
        dyads = np.array([network.n_dyads for network in networks])
        degree = weights / node_counts.sum(1) + 0.1
        connectance, sparsity = (weights + 0.1) / dyads, np.median(degree) / degree
        totals = int(dyads.sum()), float(weights.sum())
        return cls(networks[0].kind, buckets, order, node_counts, connectance, sparsity, *totals)

    def __post_init__(self) -> None:
        operators = self.buckets[0].operators
        self.dtype, self.n_channels = operators[0].dtype, len(operators)
        self.channels_per_direction = self.n_channels // (2 if self.kind == "directed" else 1)
        self.n_networks, self.n_slots = len(self.order), self.buckets[-1].nodes.stop
        self.widths = np.empty(self.n_networks, int)
        for bucket in self.buckets:
            self.widths[bucket.networks] = bucket.width
        self.starts = np.cumsum(self.widths) - self.widths

        position = np.arange(self.n_slots) - self.spread(self.starts)
        side = (position >= self.spread(self.node_counts.cumsum(1).T)).sum(0)
        self.on_side = (side == np.arange(self.node_counts.shape[1])[:, None]).astype(self.dtype)
        self.is_node = self.on_side.sum(0)
        self.is_padding = 1 - self.is_node

    def spread(self, by_network: Array) -> Array:
        """Give each node its network's value, (..., M) to (..., N)."""
        return by_network.repeat(self.widths, axis=-1)

    def total(self, by_node: Array) -> Array:
        """Sum within each network, (..., N) to (..., M)."""
        return np.add.reduceat(by_node, self.starts, axis=-1)

    def propagate(
        self, values: Array, out: Array | None = None, channels: slice = slice(None)
    ) -> Array:
        """Sum over each node's neighbours, (rows, K, N) to (C, rows, K, N)."""
        if out is None:
            out = np.empty((len(range(self.n_channels)[channels]), *values.shape), self.dtype)
        flat = values.reshape(-1, self.n_slots)
        result = out.reshape(len(out), -1, self.n_slots)
        for bucket in self.buckets:
            source, target = flat[:, bucket.nodes], result[..., bucket.nodes]
            if isinstance(bucket.operators, np.ndarray):
                source = source.reshape(len(flat), -1, bucket.width).swapaxes(0, 1)
                target = target.reshape(*target.shape[:2], -1, bucket.width).swapaxes(1, 2)
                np.matmul(source, bucket.operators[channels], out=target)
            else:
                by_node = np.ascontiguousarray(source.T)
                for channel, operator in zip(target, bucket.operators[channels], strict=True):
                    channel[:] = (operator @ by_node).T
        return out

    def follow(self, values: Array, *, outgoing: bool) -> Array:
        """Sum over the links of one direction only."""
        channel = outgoing * (self.n_channels - self.channels_per_direction)
        return self.propagate(values, channels=slice(channel, channel + 1))[0]

    def tally(self, left: Array, right: Array, *, pooled: bool = False) -> Array:
        """Inner products within each network, (A, K, N) and (B, K, N) to (K, M, A, B).

        If `pooled`, all networks count as one.
        """
        if pooled:
            return (left.swapaxes(0, 1) @ right.transpose(1, 2, 0))[:, None].astype(float)
        batch = max(left.shape[1], right.shape[1])
        out = np.empty((batch, self.n_networks, len(left), len(right)), self.dtype)
        for bucket in self.buckets:
            transposed = bucket.view(right).swapaxes(2, 3)
            np.matmul(bucket.view(left), transposed, out=out[:, bucket.networks])
        return out.astype(float)

    def combine(self, weights: Array, values: Array, out: Array | None = None) -> Array:
        """Apply each network's own matrix, (K, M, A, B) and (B, K, N) to (A, K, N).

        If M is 1, that matrix serves all networks.
        """
        if out is None:
            out = np.empty((weights.shape[2], len(weights), self.n_slots), self.dtype)
        weights = weights.astype(self.dtype, copy=False)
        if weights.shape[1] == 1:
            np.matmul(weights[:, 0], values.swapaxes(0, 1), out=out.swapaxes(0, 1))
            return out
        for bucket in self.buckets:
            np.matmul(weights[:, bucket.networks], bucket.view(values), out=bucket.view(out))
        return out

    def pack(self, memberships: Sequence[Array]) -> Array:
        """One (nodes, Q) array a network, in the collection's order, to (Q, 1, N)."""
        stacked = np.concatenate([memberships[index] for index in self.order])
        packed: Array = np.zeros((stacked.shape[1], 1, self.n_slots), self.dtype)
        packed[:, 0, self.is_node > 0] = stacked.T
        return packed

    def unpack(self, packed: Array) -> list[Array]:
        """The inverse of `pack`."""
        stacked = packed[:, 0, self.is_node > 0].T.astype(float)
        parts = np.split(stacked, self.node_counts.sum(1).cumsum()[:-1])
        return [parts[index] for index in np.argsort(self.order)]
