"""How well an estimate matches the truth."""

from itertools import permutations

import numpy as np
from numpy.typing import ArrayLike

from colsbm.arrays import Array


def adjusted_rand_index(first: ArrayLike, second: ArrayLike) -> float:
    """One for the same grouping, about zero for unrelated ones."""
    rows, columns = (np.unique(labels, return_inverse=True)[1] for labels in (first, second))

    def pairs_within(labels: Array) -> float:
        sizes = np.bincount(labels).astype(float)
        return float((sizes * (sizes - 1)).sum() / 2)

    in_first, in_second = pairs_within(rows), pairs_within(columns)
    in_both = pairs_within(rows * (columns.max() + 1) + columns)
    if in_first == in_second == in_both:
        return 1.0
    by_chance = in_first * in_second / pairs_within(np.zeros_like(rows))
    return (in_both - by_chance) / ((in_first + in_second) / 2 - by_chance)


def roc_auc(positives: Array, negatives: Array) -> float:
    """The chance that a positive outscores a negative, a tie counting half. NaN with none."""
    if not len(positives) or not len(negatives):
        return float("nan")
    ordered = np.sort(negatives)
    beaten = np.searchsorted(ordered, positives, "left") + np.searchsorted(
        ordered, positives, "right"
    )
    return float(beaten.mean() / (2 * len(negatives)))


def support_recovered(estimate: Array, truth: Array) -> bool:
    """The paper's Rec: whether two (M, Q) supports are equal up to the order of blocks."""
    return sorted(estimate.T.tolist()) == sorted(truth.T.tolist())


def connectivity_rmse(estimate: Array, truth: Array) -> float:
    """The root mean square error under the best order of blocks."""
    orders = np.array(list(permutations(range(len(truth)))))
    reordered = estimate[orders[:, :, None], orders[:, None, :]]
    return float(np.sqrt(((reordered - truth) ** 2).mean((1, 2)).min()))


def average_precision(hits: Array) -> float:
    """`hits` says of each item, best first, whether it is a positive."""
    return float((hits.cumsum() / np.arange(1, len(hits) + 1))[hits].mean())
