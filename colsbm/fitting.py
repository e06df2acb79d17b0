"""Fit one model to a collection, or compare them all."""

import warnings
from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any

from colsbm.errors import BlockLimitWarning, ColsbmError, ConvergenceWarning
from colsbm.model.estimability import require_estimable
from colsbm.model.variants import SEPARATE, model_names, variant_named
from colsbm.networks import Collection
from colsbm.networks.collection import as_collection
from colsbm.networks.covariates import with_covariates
from colsbm.overdispersion import watching_dispersion
from colsbm.results.comparison import Comparison
from colsbm.results.fit import Fit
from colsbm.results.separate import SeparateFits
from colsbm.search.options import Progress, SearchOptions
from colsbm.specification import BlockCounts, Specification
from colsbm.tasks import Task, fit_all


def fit(
    networks: Any,
    model: str = "pi",
    *,
    distribution: str = "bernoulli",
    degree_corrected: bool = False,
    covariates: Mapping[str, Any] | None = None,
    n_blocks: BlockCounts = None,
    seed: int = 0,
    effort: float = 1.0,
    n_jobs: int = 1,
    progress: Progress | None = None,
) -> Fit | SeparateFits:
    """Fit a colSBM, choosing the number of blocks and their support by BIC-L.

    `model` is "iid", "pi", "delta", "deltapi" or "sep"; for bipartite networks "iid", "pi",
    "rho", "pirho", "delta", "deltapirho" or "sep". `distribution` is "bernoulli", "poisson",
    "negative_binomial" or "tweedie". `degree_corrected` gives each node its own activity.
    `covariates` maps names to a matrix for each network, or to a term such as {"log_ratio": "M"}.
    `n_blocks` is a number, a range or (lowest, highest), and a pair of those if bipartite.
    `effort` scales the search. `n_jobs` cores speed up long runs and change no result.
    `progress` is called with a short message at each step.
    """
    networks = prepared(networks, covariates)
    wanted = Specification.checked(networks, distribution, degree_corrected, covariates, n_blocks)
    search = SearchOptions.checked(seed, effort, n_jobs, progress)
    if networks.networks[0].covariates and model != SEPARATE:
        require_estimable(
            networks.networks, free_density=variant_named(model, networks.kind).free_density
        )
    with watching_dispersion(networks, wanted, search) as fits:
        fits += fit_models(networks, [model], wanted, search)
    [result] = fits
    _warn_of_limits([result], wanted)
    return result


def compare(
    networks: Any,
    models: Sequence[str] | None = None,
    *,
    distribution: str = "bernoulli",
    degree_corrected: bool = False,
    covariates: Mapping[str, Any] | None = None,
    n_blocks: BlockCounts = None,
    seed: int = 0,
    effort: float = 1.0,
    n_jobs: int = 1,
    progress: Progress | None = None,
) -> Comparison:
    """Fit every model, or those in `models`, and say whether the networks share a structure."""
    networks = prepared(networks, covariates)
    wanted = Specification.checked(networks, distribution, degree_corrected, covariates, n_blocks)
    search = SearchOptions.checked(seed, effort, n_jobs, progress)
    if isinstance(models, str) or (models is not None and not models):
        raise ColsbmError(f"models must be a list of model names, got {models!r}.")
    names = list(dict.fromkeys(models or model_names(networks.kind)))
    with watching_dispersion(networks, wanted, search) as results:
        results += fit_models(networks, names, wanted, search)
    _warn_of_limits(results, wanted)
    return Comparison(results)


def prepared(networks: Any, covariates: Mapping[str, Any] | None) -> Collection:
    """The collection, each network with its values of the covariates."""
    networks = as_collection(networks)
    networks = networks.replacing(with_covariates(networks.networks, covariates))
    if covariates:
        require_estimable(networks.networks, free_density=False)
    return networks


def fit_models(
    networks: Collection, models: Sequence[str], wanted: Specification, search: SearchOptions
) -> list[Fit | SeparateFits]:
    tasks = {model: Task(networks, model, wanted, search) for model in models}
    alone = [Task(networks[[name]], "iid", wanted, search) for name in networks]
    parts = (alone if model == SEPARATE else [task] for model, task in tasks.items())
    fits = iter(list(fit_all(list(chain.from_iterable(parts)))))
    return [
        SeparateFits(networks, {name: next(fits) for name in networks}, task.provenance)
        if model == SEPARATE
        else next(fits)
        for model, task in tasks.items()
    ]


def _warn_of_limits(results: Sequence[Fit | SeparateFits], wanted: Specification) -> None:
    parts = (each.fits.values() if isinstance(each, SeparateFits) else [each] for each in results)
    for part in chain.from_iterable(parts):
        networks = part.networks
        if not part.estimate.converged:
            message = "The EM was still rising at its iteration limit. Try a higher effort."
            warnings.warn(message, ConvergenceWarning, stacklevel=3)
        for count, span in zip(part.shape, wanted.spans, strict=True):
            if span and span[0] < span[1] and count in span and count > 1:
                subject = repr(networks.names[0]) if len(networks) == 1 else "the collection"
                warnings.warn(
                    f"The best fit of {subject} has {count} blocks, at a limit of n_blocks "
                    f"({span[0]} to {span[1]}). A wider range may fit better.",
                    BlockLimitWarning,
                    stacklevel=3,
                )
