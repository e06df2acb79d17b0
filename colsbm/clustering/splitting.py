"""The paper's Algorithm 2: split a collection in two while the score rises."""

from collections.abc import Sequence
from itertools import compress

from colsbm.arrays import Array
from colsbm.clustering.cuts import two_medoids
from colsbm.clustering.groups import GroupFitter, is_small
from colsbm.results.fit import Fit
from colsbm.results.partition import Tree

# The share of its score that a full search, or moving networks, may add to a quick fit.
REACH, REACH_IF_SMALL = 0.005, 0.001


def score(fits: Sequence[Fit]) -> float:
    return sum(fit.bicl for fit in fits)


def halves(fitter: GroupFitter, parent: Fit, cuts: Sequence[Array]) -> list[list[Fit]]:
    """Quick fits of the two sides of each cut."""
    sides = [(parent, compress(parent.networks, side)) for cut in cuts for side in (~cut, cut)]
    fits = fitter.parts(sides, quick=True)
    return [fits[first : first + 2] for first in range(0, len(fits), 2)]


def is_promising(parts: Sequence[Fit], parents: Sequence[Fit], steps: int = 1) -> bool:
    """Whether so many steps of improvement might lift these quick fits above their parents."""
    reach = REACH_IF_SMALL if all(is_small(each.networks) for each in parents) else REACH
    return score(parts) > score(parents) * (1 + steps * reach)


def split_recursively(
    fitter: GroupFitter, whole: Fit, n_groups: int | None = None
) -> tuple[Tree, list[Fit]]:
    """The tree and its leaves. With `n_groups`, split at the least loss up to that count."""

    def split(parent: Fit) -> list[Fit]:
        [parts] = halves(fitter, parent, [two_medoids(parent.distances)])
        return fitter.finish(parts) if is_promising(parts, [parent]) else parts

    leaves, kept = [whole], {}
    while len(leaves) != n_groups:
        options = {leaf: split(leaf) for leaf in leaves if len(leaf.networks) > 1}
        gains = {leaf: score(children) - leaf.bicl for leaf, children in options.items()}
        if not gains or (n_groups is None and max(gains.values()) <= 0):
            break
        parent = max(gains, key=gains.__getitem__)
        kept[parent] = fitter.finish(options[parent])
        leaves = [leaf for leaf in leaves if leaf is not parent] + kept[parent]

    def tree(fit: Fit) -> Tree:
        return Tree(fit.networks.names, fit.bicl, tuple(map(tree, kept.get(fit, ()))))

    return tree(whole), leaves
