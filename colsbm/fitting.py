"""Fit one model to a collection, or compare them all."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from colsbm.errors import BlockLimitWarning, ColsbmError, ConvergenceWarning
from colsbm.inference.assignment import Assignment
from colsbm.inference.estimate import Estimate, estimate
from colsbm.model.variants import SEPARATE, model_names, variant_named
from colsbm.networks import Collection
from colsbm.networks.collection import as_collection
from colsbm.results.comparison import Comparison
from colsbm.results.fit import Fit
from colsbm.results.separate import SeparateFits
from colsbm.settings import BlockCounts, Progress, Settings


def fit(
    networks: Any,
    model: str = "pi",
    *,
    distribution: str = "bernoulli",
    n_blocks: BlockCounts = None,
    seed: int = 0,
    effort: float = 1.0,
    n_jobs: int = 1,
    progress: Progress | None = None,
) -> Fit | SeparateFits:
    """Fit a colSBM, choosing the number of blocks and their support by BIC-L.

    `model` is "iid", "pi", "delta", "deltapi" or "sep"; for bipartite networks "iid", "pi",
    "rho", "pirho", "delta", "deltapirho" or "sep". `distribution` is "bernoulli" or "poisson".
    `n_blocks` is a number, a range or (lowest, highest), and a pair of those if bipartite.
    `effort` scales the search. `n_jobs` cores speed up long runs and change no result.
    `progress` is called with a short message at each step.
    """
    networks = as_collection(networks)
    settings = Settings.checked(networks, distribution, n_blocks, seed, effort, n_jobs, progress)
    with settings.processes.at_work():
        result = _fit_model(networks, model, settings)
    _warn_of_limits([result], settings)
    return result


def compare(
    networks: Any,
    models: Sequence[str] | None = None,
    *,
    distribution: str = "bernoulli",
    n_blocks: BlockCounts = None,
    seed: int = 0,
    effort: float = 1.0,
    n_jobs: int = 1,
    progress: Progress | None = None,
) -> Comparison:
    """Fit every model, or those in `models`, and say whether the networks share a structure."""
    networks = as_collection(networks)
    settings = Settings.checked(networks, distribution, n_blocks, seed, effort, n_jobs, progress)
    if isinstance(models, str) or (models is not None and not models):
        raise ColsbmError(f"models must be a list of model names, got {models!r}.")
    names = list(dict.fromkeys(models or model_names(networks.kind)))
    for name in set(names) - {SEPARATE}:
        variant_named(name, networks.kind)
    with settings.processes.at_work():
        results = settings.processes.map(lambda name: _fit_model(networks, name, settings), names)
    _warn_of_limits(results, settings)
    return Comparison(results)


def _fit_model(networks: Collection, model: str, settings: Settings) -> Fit | SeparateFits:
    if model != SEPARATE:
        return _fit_jointly(networks, model, settings)

    def alone(name: str) -> Fit:
        settings.progress(f"sep: {name}")
        quiet = replace(settings, progress=lambda message: None)
        return _fit_jointly(networks[[name]], "iid", quiet)

    fits = dict(zip(networks, settings.processes.map(alone, networks), strict=True))
    return SeparateFits(networks, fits, settings.provenance(networks, model))


def _fit_jointly(networks: Collection, model: str, settings: Settings) -> Fit:
    best = search(networks, model, settings)
    return Fit(networks, model, settings.emission.name, best, settings.provenance(networks, model))


def search(
    networks: Collection,
    model: str,
    settings: Settings,
    starts: Sequence[Assignment] = (),
    *,
    from_scratch: bool = True,
) -> Estimate:
    return settings.processes.call(
        estimate,
        settings.problem(networks.networks, model),
        settings.limits(networks.networks),
        starts,
        from_scratch,
        processes=settings.processes,
        report=lambda step: settings.progress(f"{model}: {step}"),
    )


def _warn_of_limits(results: Sequence[Fit | SeparateFits], settings: Settings) -> None:
    parts = (each.fits.values() if isinstance(each, SeparateFits) else [each] for each in results)
    for part in chain.from_iterable(parts):
        networks = part.networks
        if not part._estimate.converged:
            message = "The EM was still rising at its iteration limit. Try a higher effort."
            warnings.warn(message, ConvergenceWarning, stacklevel=3)
        for count, span in zip(part._shape, settings.spans, strict=True):
            if span and span[0] < span[1] and count in span and count > 1:
                subject = repr(networks.names[0]) if len(networks) == 1 else "the collection"
                warnings.warn(
                    f"The best fit of {subject} has {count} blocks, at a limit of n_blocks "
                    f"({span[0]} to {span[1]}). A wider range may fit better.",
                    BlockLimitWarning,
                    stacklevel=3,
                )
