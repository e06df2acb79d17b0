"""Networks of like size, padded to one width so that one batched product serves them all."""

from collections.abc import Iterator, Sequence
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
MAX_BUCKET_NODES = 6_250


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


def buckets_of(networks: Sequence[Network], dtype: DTypeLike) -> Iterator[Bucket]:
    """The networks must be in order of size."""
    has_unobserved, first = any(network.unobserved.nnz for network in networks), 0
    for group in _groups_of_like_size(np.array([network.n_nodes for network in networks])):
        members = networks[group]
        width = members[-1].n_nodes
        matrices = [_side_by_side(members, "links", width)]
        if has_unobserved:
            matrices.append(_side_by_side(members, "unobserved", width))
        if members[0].kind == "directed":
            matrices = [matrix.T for matrix in matrices] + matrices
        nodes = slice(first, first + len(members) * width)
        yield Bucket(group, nodes, width, _operators(matrices, len(members), width, dtype))
        first = nodes.stop


def _operators(matrices: list[sparse.coo_array], count: int, width: int, dtype: DTypeLike) -> Any:
    filled = max(matrix.nnz for matrix in matrices) / (count * width**2)
    if width > ALWAYS_DENSE_NODES and filled <= DENSE_CONNECTANCE:
        return [matrix.tocsr().astype(dtype) for matrix in matrices]
    operators = np.zeros((len(matrices), count, width, width), dtype)
    for dense, matrix in zip(operators, matrices, strict=True):
        dense[matrix.row // width, matrix.col % width, matrix.row % width] = matrix.data
    return operators


def _groups_of_like_size(sizes: Array) -> list[slice]:
    """Start a new bucket when padding would cost more, or when the last is full."""
    groups, first = [], 0
    for index in range(1, len(sizes)):
        padding = (sizes[index] - sizes[first:index]).sum()
        is_full = (index + 1 - first) * sizes[index] > MAX_BUCKET_NODES
        if padding > max(BUCKET_COST, sizes[first:index].sum() / 6) or is_full:
            groups.append(slice(first, index))
            first = index
    return [*groups, slice(first, len(sizes))]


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
