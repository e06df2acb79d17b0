"""The paper's Algorithm 2: split a collection in two while the score rises."""

from collections.abc import Sequence
from itertools import compress

from colsbm.arrays import Array
from colsbm.clustering.dissimilarity import dissimilarity, two_medoids
from colsbm.clustering.groups import GroupFitter
from colsbm.results.fit import Fit
from colsbm.results.partition import Tree

# The share of its score that a full search may add to a quick fit.
WITHIN_REACH = 0.002


def score(fits: Sequence[Fit]) -> float:
    return sum(fit.bicl for fit in fits)


def halves(fitter: GroupFitter, parent: Fit, distances: Array | None = None) -> list[Fit]:
    """The two sides of 2-medoids, by default on the paper's dissimilarity.

    They get a quick fit, and a full one if the split then looks as if it might gain.
    """
    in_second = two_medoids(dissimilarity(parent) if distances is None else distances)
    sides = [compress(parent.networks, side) for side in (~in_second, in_second)]
    parts = [fitter.part_of(parent, names, quick=True) for names in sides]
    return list(map(fitter.finish, parts)) if is_promising(score(parts), parent.bicl) else parts


def is_promising(quick_score: float, to_beat: float, steps: int = 1) -> bool:
    return quick_score > to_beat - steps * WITHIN_REACH * abs(to_beat)


def split_recursively(
    fitter: GroupFitter, whole: Fit, n_groups: int | None = None
) -> tuple[Tree, list[Fit]]:
    """The tree and its leaves. With `n_groups`, take the best splits, gain or not, to that count."""
    leaves, kept = [whole], {}
    while len(leaves) != n_groups:
        options = {leaf: halves(fitter, leaf) for leaf in leaves if len(leaf.networks) > 1}
        gains = {leaf: score(children) - leaf.bicl for leaf, children in options.items()}
        if not gains or (n_groups is None and max(gains.values()) <= 0):
            break
        parent = max(gains, key=gains.__getitem__)
        kept[parent] = list(map(fitter.finish, options[parent]))
        leaves = [leaf for leaf in leaves if leaf is not parent] + kept[parent]

    def tree(fit: Fit) -> Tree:
        return Tree(fit.networks.names, fit.bicl, tuple(map(tree, kept.get(fit, ()))))

    return tree(whole), leaves
