"""The ways in which a design's labels could have been dealt out."""

from itertools import combinations, product
from math import factorial, prod

import numpy as np

from colsbm.arrays import Array


def relabellings(
    codes: Array, blocks: Array, limit: int, generator: np.random.Generator
) -> tuple[Array, bool]:
    """Rows of label codes exchanged within blocks, and whether they are all that there are.

    If there are more than `limit` others, the observed codes come with `limit` random rows.
    Counting the observed row among them is what makes a p-value from random rows valid.
    """
    places = [np.flatnonzero(blocks == block) for block in np.unique(blocks)]
    is_complete = prod(_n_orders(codes[each]) for each in places) <= limit + 1
    if is_complete:
        orders = product(*(_orders(codes[each]) for each in places))
        rows = np.array([np.concatenate(each) for each in orders])
        return rows[:, np.argsort(np.concatenate(places))], True
    rows = np.tile(codes, (limit + 1, 1))
    for each in places:
        rows[1:, each] = generator.permuted(rows[1:, each], axis=1)
    return rows, False


def _n_orders(codes: Array) -> int:
    return factorial(len(codes)) // prod(map(factorial, np.bincount(codes).tolist()))


def _orders(codes: Array) -> Array:
    """Every distinct order: the places of the lowest code, times the orders of the others."""
    is_lowest = codes == codes.min()
    if is_lowest.all():
        return codes[None]
    others, parts = _orders(codes[~is_lowest]), []
    for places in combinations(range(len(codes)), others.shape[1]):
        part = np.full((len(others), len(codes)), codes.min())
        part[:, places] = others
        parts.append(part)
    return np.concatenate(parts)
