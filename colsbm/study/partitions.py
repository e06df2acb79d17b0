"""A study never presents a partition that it has seen beaten."""

from collections.abc import Iterable
from typing import Any

from colsbm.checks.trials import groupings_met
from colsbm.clustering.partitioning import best_of, fitter_like, search_partition
from colsbm.clustering.refinement import MIN_GAIN
from colsbm.results.fit import Fit
from colsbm.results.partition import Partition
from colsbm.results.separate import SeparateFits


def unbeaten(free: Partition, rivals: Iterable[Any]) -> Partition:
    """Resume the search from the best rival, if that scores higher.

    A rival is a partition, separate fits, which are groups of one, or the trials of a check.
    """
    groupings = [
        groups
        for rival in rivals
        for groups in _groupings(rival)
        if all(fit.model == free.model or len(fit.networks) == 1 for fit in groups)
    ]
    best = best_of(free, groupings)
    if best.score > free.score + MIN_GAIN and free.provenance["settings"]["refine"]:
        return search_partition(fitter_like(best), None, True, False, best)
    return best


def _groupings(rival: Any) -> list[list[Fit]]:
    if isinstance(rival, SeparateFits):
        return [list(rival.fits.values())]
    return [rival.fits] if isinstance(rival, Partition) else groupings_met(rival)
