"""A study never presents a partition that it has seen beaten."""

from collections.abc import Iterable
from typing import Any

from colsbm.clustering.partitioning import fitter_like, search_partition, with_groups
from colsbm.clustering.splitting import score
from colsbm.results.fit import Fit
from colsbm.results.partition import Partition
from colsbm.results.separate import SeparateFits


def unbeaten(free: Partition, rivals: Iterable[Any]) -> Partition:
    """Resume the search from the best rival, if that scores higher.

    A rival is a partition, separate fits, which are groups of one, or the searches of a check.
    """
    groups = max(
        (each for rival in rivals for each in _groupings(rival)), key=score, default=free.fits
    )
    if score(groups) <= free.score + 0.1:
        return free
    free = with_groups(free, groups)
    is_refined = free.provenance["settings"]["refine"]
    return search_partition(fitter_like(free), None, True, False, free) if is_refined else free


def _groupings(rival: Any) -> list[list[Fit]]:
    if isinstance(rival, SeparateFits):
        return [list(rival.fits.values())]
    return [rival.fits] if isinstance(rival, Partition) else [each["fits"] for each in rival]
