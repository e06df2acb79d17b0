"""All networks on one node axis, and the three products that inference needs.

Networks are sorted by size and padded to a common width within a bucket, so that one batched
matrix product serves a whole bucket. Node arrays are (rows, K, N): blocks or other features
first, because reductions over the first axis are the fast ones.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import DTypeLike
from scipy import sparse

from colsbm.arrays import Array
from colsbm.networks import Network

ALWAYS_DENSE_NODES = 256
DENSE_CONNECTANCE = 0.04
# What one more bucket costs in interpreter time, counted in padded nodes.
BUCKET_COST = 60
# A bucket of this many nodes still fits the cache.
MAX_BUCKET_NODES = 12_500


@dataclass(frozen=True)
class Bucket:
    """Consecutive networks of one width. `operators` is (C, count, width, width), or C matrices."""

    networks: slice
    nodes: slice
    width: int
    operators: Any

    def view(self, values: Array) -> Array:
        """(rows, K, N) as (K, count, rows, width), without a copy."""
        part = values[..., self.nodes]
        return part.reshape(*part.shape[:2], -1, self.width).transpose(1, 2, 0, 3)


class Layout:
    """The data of a collection, ready for batched products. Its networks are in order of size.

    A channel sums a node's neighbours. There are, in order: incoming links and incoming
    unobserved dyads (if directed), then outgoing links and outgoing unobserved dyads. The
    channels for unobserved dyads exist only if some network has any.
    """

    def __init__(self, networks: Sequence[Network], dtype: DTypeLike) -> None:
        self.order = np.argsort([network.n_nodes for network in networks], kind="stable")
        self.networks = [networks[index] for index in self.order]
        self.kind, self.dtype = networks[0].kind, np.dtype(dtype)
        self.node_counts = np.array([network.side_sizes for network in self.networks])
        self.n_dyads = sum(network.n_dyads for network in networks)
        self.has_unobserved = any(network.unobserved.nnz for network in networks)
        self.channels_per_direction = 1 + self.has_unobserved
        self.n_channels = self.channels_per_direction * (2 if self.kind == "directed" else 1)

        sizes = self.node_counts.sum(1)
        groups = _groups_of_like_size(sizes)
        self.widths = np.concatenate([np.full(len(group), sizes[group[-1]]) for group in groups])
        self.starts = np.cumsum(self.widths) - self.widths
        self.n_slots = int(self.widths.sum())
        self.buckets = [self._bucket(group) for group in groups]

        position = np.arange(self.n_slots) - self.spread(self.starts)
        side = (position >= self.spread(self.node_counts.cumsum(1).T)).sum(0)
        self.on_side = (side == np.arange(self.node_counts.shape[1])[:, None]).astype(dtype)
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
        out = np.empty((batch, len(self.networks), len(left), len(right)), self.dtype)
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

    def _bucket(self, group: range) -> Bucket:
        members, width = self.networks[group.start : group.stop], int(self.widths[group.start])
        matrices = [_side_by_side(members, "links", width)]
        if self.has_unobserved:
            matrices.append(_side_by_side(members, "unobserved", width))
        if self.kind == "directed":
            matrices = [matrix.T for matrix in matrices] + matrices
        filled = max(matrix.nnz for matrix in matrices) / (len(members) * width**2)
        operators: Any
        if width <= ALWAYS_DENSE_NODES or filled > DENSE_CONNECTANCE:
            operators = np.zeros((len(matrices), len(members), width, width), self.dtype)
            for dense, matrix in zip(operators, matrices, strict=True):
                dense[matrix.row // width, matrix.col % width, matrix.row % width] = matrix.data
        else:
            operators = [matrix.tocsr().astype(self.dtype) for matrix in matrices]
        first = int(self.starts[group.start])
        nodes = slice(first, first + len(members) * width)
        return Bucket(slice(group.start, group.stop), nodes, width, operators)


def _groups_of_like_size(sizes: Array) -> list[range]:
    """Start a new bucket when padding would cost more, or when the last is full."""
    groups, first = [], 0
    for index in range(1, len(sizes)):
        padding = (sizes[index] - sizes[first:index]).sum()
        is_full = (index + 1 - first) * sizes[index] > MAX_BUCKET_NODES
        if padding > max(BUCKET_COST, sizes[first:index].sum() / 6) or is_full:
            groups.append(range(first, index))
            first = index
    return [*groups, range(first, len(sizes))]


def _side_by_side(networks: Sequence[Network], which: str, width: int) -> sparse.coo_array:
    """The block-diagonal matrix of these networks, a bipartite one as a symmetric square."""
    rows, columns, values = [], [], []
    for index, network in enumerate(networks):
        matrix = getattr(network, which)
        row = index * width + np.arange(matrix.shape[0]).repeat(np.diff(matrix.indptr))
        column = index * width + network.n_nodes - matrix.shape[1] + matrix.indices
        mirrored = network.kind == "bipartite"
        rows += [row] + [column] * mirrored
        columns += [column] + [row] * mirrored
        values += [matrix.data] * (1 + mirrored)
    coordinates = (np.concatenate(rows, dtype=np.int32), np.concatenate(columns, dtype=np.int32))
    return sparse.coo_array((np.concatenate(values), coordinates), (len(networks) * width,) * 2)
