"""The best of everything that a check met, as a result of the kind that was checked."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from colsbm.clustering.partitioning import best_of
from colsbm.results.check import Checkable, groups_of
from colsbm.results.comparison import Comparison
from colsbm.results.fit import Fit
from colsbm.results.partition import Partition
from colsbm.results.questions.degrees import TIE
from colsbm.results.separate import SeparateFits


def fits_in(result: Checkable) -> list[Fit]:
    if isinstance(result, Comparison):
        return [fit for each in result.fits.values() for fit in groups_of(each)]
    return [*groups_of(result), *([result.whole] if isinstance(result, Partition) else [])]


def improved(result: Any, found: Sequence[Fit], groupings: Iterable[list[Fit]] = ()) -> Any:
    """`found` are fits of the same data, and `groupings` whole partitions of them."""
    match result:
        case Comparison():
            return Comparison(improved(each, found) for each in result.fits.values())
        case SeparateFits():
            fits = {name: improved(fit, found) for name, fit in result.fits.items()}
            return replace(result, fits=fits)
        case Partition():
            known = [result.fits, [result.whole], *groupings]
            return best_of(result, [[improved(fit, found) for fit in each] for each in known])
    rivals = [fit for fit in found if _problem_of(fit) == _problem_of(result)]
    best = max([result, *rivals], key=lambda fit: fit.bicl)
    if best.bicl <= result.bicl + TIE:
        return result
    # The better fit keeps the settings that were asked for, and the other block counts tried.
    path = result.estimate.path | {
        shape: max(bicl, result.estimate.path.get(shape, bicl))
        for shape, bicl in best.estimate.path.items()
    }
    n_starts = result.n_starts + best.n_starts
    estimate = replace(best.estimate, path=path, n_starts=n_starts)
    gain = result.provenance.get("improved_by", 0) + best.bicl - result.bicl
    return replace(result, estimate=estimate, provenance=result.provenance | {"improved_by": gain})


def _problem_of(fit: Fit) -> tuple[Any, ...]:
    return fit.model, fit.networks.names, fit.provenance["settings"]["n_blocks"]
