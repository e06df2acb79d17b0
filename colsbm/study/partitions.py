"""A study never presents a partition that it has seen beaten."""

from collections.abc import Iterable

from colsbm.clustering.partitioning import fitter_like, search_partition, with_groups
from colsbm.results.partition import Partition
from colsbm.results.separate import SeparateFits


def unbeaten(free: Partition, rivals: Iterable[Partition | SeparateFits]) -> Partition:
    """Resume the search from any rival that scores higher. Separate fits are groups of one."""
    for rival in rivals:
        groups = rival.fits if isinstance(rival, Partition) else list(rival.fits.values())
        if sum(group.bicl for group in groups) > free.score:
            free = with_groups(free, groups)
            if free.provenance["settings"]["refine"]:
                free = search_partition(fitter_like(free), None, True, False, free)
    return free
