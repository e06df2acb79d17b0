"""A study never presents a fit or a partition that it has seen beaten."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from colsbm.checks.checking import fits_met, gathered
from colsbm.checks.improving import fits_in, improved
from colsbm.checks.subject import Subject
from colsbm.checks.trials import Outcome, groupings_met
from colsbm.clustering.partitioning import best_of, fitter_like, search_partition
from colsbm.clustering.refinement import MIN_GAIN, Refiner
from colsbm.errors import ColsbmError
from colsbm.parallel import one_blas_thread
from colsbm.results.comparison import Comparison
from colsbm.results.fit import Fit
from colsbm.results.partition import Partition
from colsbm.results.separate import SeparateFits


def best_results(
    comparison: Comparison,
    free: Partition | None,
    trials: dict[str, list[Outcome]],
    *,
    n_groups: int | None,
    checking: dict[str, Any] | None,
    checkpoint: Path,
) -> dict[str, Any]:
    """Everything that the report shows, by the stem of its file. `trials` go by their check."""
    met = fits_met([each for outcomes in trials.values() for each in outcomes])
    comparison, results = improved(comparison, met), {}
    if free:
        rivals = [*trials.values(), *comparison.fits.values()]
        rivals = rivals if _is_free(comparison) else [trials.get("check_partition", [])]
        results = _best_partitions(improved(free, met), rivals, n_groups, checkpoint)
        comparison = improved(comparison, [x for each in results.values() for x in fits_in(each)])
    results["comparison"] = comparison
    if checking:
        results["check"] = gathered(Subject.of(comparison, **checking), trials["check"])
    if checking and free:
        subject = Subject.of(results["partition"], **checking)
        results["check_partition"] = gathered(subject, trials["check_partition"], results["check"])
    return results


def _is_free(comparison: Comparison) -> bool:
    """Fits with a set number of roles are no rivals of a partition, which sets none."""
    return not any(comparison.best.provenance["settings"]["n_blocks"])


def _best_partitions(
    free: Partition, rivals: Sequence[Any], n_groups: int | None, checkpoint: Path
) -> dict[str, Any]:
    free = unbeaten(free, rivals)
    if not n_groups:
        return {"partition": free}
    if n_groups > len(free.networks):
        raise ColsbmError(f"n_groups is {n_groups}, but there are {len(free.networks)} networks.")
    settings, fitter = free.provenance["settings"], fitter_like(free, checkpoint)
    fixed = search_partition(fitter, n_groups, settings["refine"], settings["exhaustive"], free)
    fixed = best_of(fixed, _met(free, rivals))
    # Its dendrogram shows what joining its groups scores, so those are rivals too.
    with one_blas_thread():
        joined = Refiner(fitter).mergers(fixed.fits, fixed.whole)
    free = unbeaten(free, [replace(fixed, fits=groups) for groups in joined])
    return {"partition": free, "partition_fixed": best_of(fixed, _met(free, [free]))}


def unbeaten(free: Partition, rivals: Iterable[Any]) -> Partition:
    """Resume the search from the best rival, if that scores higher.

    A rival is a partition, a fit, separate fits, which are groups of one, or the trials of a check.
    """
    best = best_of(free, _met(free, rivals))
    if best.score > free.score + MIN_GAIN and free.provenance["settings"]["refine"]:
        return search_partition(fitter_like(best), None, True, False, best)
    return best


def _met(free: Partition, rivals: Iterable[Any]) -> list[list[Fit]]:
    return [
        groups
        for rival in rivals
        for groups in _groupings(rival)
        if all(fit.model == free.model or len(fit.networks) == 1 for fit in groups)
    ]


def _groupings(rival: Any) -> list[list[Fit]]:
    if isinstance(rival, Fit):
        return [[rival]]
    if isinstance(rival, SeparateFits):
        return [list(rival.fits.values())]
    return [rival.fits] if isinstance(rival, Partition) else groupings_met(rival)
