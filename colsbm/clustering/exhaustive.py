"""The best of all partitions of a small collection."""

from collections.abc import Iterator
from functools import cache
from itertools import combinations

from colsbm.clustering.groups import GroupFitter, Request
from colsbm.clustering.splitting import score
from colsbm.results.fit import Fit

MAX_NETWORKS = 12


def best_partition(fitter: GroupFitter, n_groups: int | None) -> list[Fit]:
    """Fit all 2^M - 1 sub-collections, and combine them by dynamic programming."""

    @cache
    def best(names: tuple[str, ...], count: int) -> list[Fit]:
        if count == 1:
            return [fitter.fit(names)]
        options = (
            [
                fitter.fit(group),
                *best(tuple(name for name in names if name not in group), count - 1),
            ]
            for group in _groups_with_first(names, len(names) - count + 1)
        )
        return max(options, key=score)

    names = tuple(fitter.networks)
    counts = [n_groups] if n_groups else range(1, len(names) + 1)
    sizes = [len(names)] if n_groups == 1 else range(len(names) - counts[0] + 1, 0, -1)
    fitter.fit_all(
        [Request(frozenset(each)) for size in sizes for each in combinations(names, size)]
    )
    return max((best(names, count) for count in counts), key=score)


def _groups_with_first(names: tuple[str, ...], largest: int) -> Iterator[tuple[str, ...]]:
    for size in range(largest):
        for others in combinations(names[1:], size):
            yield (names[0], *others)
