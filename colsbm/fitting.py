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
    """Sort the species of all networks into roles, under one model.

    Args:
        networks: A `Collection`, or anything that one can be made from.
        model: What the networks have in common. In "iid" they have the same roles in the same
            proportions. "pi" gives each its own proportions, "delta" its own density, and
            "deltapi" both. For bipartite networks "pi" frees the proportions of rows, "rho" those
            of columns, and "pirho" and "deltapirho" both. "species" and "deltaspecies" give a
            species one role in all networks. "sep" fits each network by itself.
        distribution: What a link is: "bernoulli" for presences, "negative_binomial" for field
            counts, "poisson" for counts that vary little, or "tweedie" for continuous weights.
        degree_corrected: Allow for some species being more common than others. Roles then say who
            meets whom, and not who has many partners.
        covariates: Known effects on links, by name. Each is a term made from traits, such as
            `{"log_ratio": "mass"}`, or a dict with a matrix for each network.
        n_blocks: The number of roles, a `range`, or `(lowest, highest)`. Bipartite networks take a
            pair of these, for rows and columns. By default the data choose.
        seed: The same seed gives the same result.
        effort: How hard to search for the best fit. At 2 it takes about twice as long. Below 0.5
            there is a single quick search.
        n_jobs: How many cores to use. It changes no result.
        progress: A function that is called with a short message at each step, such as `print`.

    Returns:
        A `Fit`, or for "sep" a `SeparateFits`.

    >>> import colsbm
    >>> webs, _ = colsbm.simulate([24, 20], [[0.7, 0.05], [0.05, 0.7]], [0.5, 0.5], seed=0)
    >>> colsbm.fit(webs, "iid").n_blocks
    2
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
    """Fit several models, to see what the networks have in common.

    Args:
        networks: A `Collection`, or anything that one can be made from.
        models: The models to fit, as `fit` names them. By default all, apart from "species" and
            "deltaspecies".
        distribution: What a link is: "bernoulli" for presences, "negative_binomial" for field
            counts, "poisson" for counts that vary little, or "tweedie" for continuous weights.
        degree_corrected: Allow for some species being more common than others. Roles then say who
            meets whom, and not who has many partners.
        covariates: Known effects on links, by name. Each is a term made from traits, such as
            `{"log_ratio": "mass"}`, or a dict with a matrix for each network.
        n_blocks: The number of roles, a `range`, or `(lowest, highest)`. Bipartite networks take a
            pair of these, for rows and columns. By default the data choose.
        seed: The same seed gives the same result.
        effort: How hard to search for the best fit. At 2 it takes about twice as long. Below 0.5
            there is a single quick search.
        n_jobs: How many cores to use. It changes no result.
        progress: A function that is called with a short message at each step, such as `print`.

    Returns:
        A `Comparison`. Give it to `check` before you draw a conclusion from it.

    >>> import colsbm
    >>> webs, _ = colsbm.simulate([24, 20], [[0.7, 0.05], [0.05, 0.7]], [0.5, 0.5], seed=0)
    >>> colsbm.compare(webs, ["iid", "sep"]).best.model
    'iid'
    """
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
                    f"The best fit of {subject} has {count} roles, at a limit of n_blocks "
                    f"({span[0]} to {span[1]}). A wider range may fit better.",
                    BlockLimitWarning,
                    stacklevel=3,
                )
