"""Warn when counts vary too much for the Poisson law, which spends blocks on the noise."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from colsbm.errors import OverdispersionWarning
from colsbm.model.dispersed import NegativeBinomial
from colsbm.model.laws import CLUMPED, variance_over_mean
from colsbm.networks import Collection
from colsbm.results.fit import Fit
from colsbm.results.separate import fit_of
from colsbm.search.options import SearchOptions
from colsbm.specification import Specification
from colsbm.tasks import Task

# A variance within blocks of more than this many times the mean deserves a warning.
EXCESS = 2.0
TRIAL_EFFORT = 0.05


@contextmanager
def watching_dispersion(
    networks: Collection, wanted: Specification, search: SearchOptions
) -> Iterator[list[Any]]:
    """Clumped counts get a quick trial before the search. Others are judged by the fits listed."""
    results: list[Any] = []
    is_poisson, excess = wanted.distribution == "poisson", 0.0
    is_plain = not (wanted.degree_corrected or wanted.covariates)
    is_tried = is_poisson and is_plain and variance_over_mean(networks.networks) > 2 * CLUMPED
    if is_tried:
        excess = _excess_in_trial(networks, search)
        _warn_if_large(excess)
    yield results
    if is_poisson and not is_tried and results:
        best = max(results, key=lambda each: each.bicl)
        squares = sum(_pearson(fit_of(best, name), name) for name in networks)
        _warn_if_large(squares / sum(each.n_dyads for each in networks.networks))


def _excess_in_trial(networks: Collection, search: SearchOptions) -> float:
    """Variance over mean, in a negative binomial fit, at the dyad of a typical encounter."""
    model = "delta" if len(networks) > 1 else "iid"
    quick = SearchOptions(search.seed, TRIAL_EFFORT)
    trial = Task(networks, model, Specification("negative_binomial"), quick).fit()
    links, dyads, _ = trial.statistics
    typical = (links**2 / (dyads + 1e-9)).sum() / links.sum()
    size = trial.dispersion or np.inf
    # A size at its upper bound stands for an infinite one, however large the counts.
    return 1.0 if size > 0.5 * NegativeBinomial.bounds[1] else float(1 + typical / size)


def _pearson(fit: Fit, name: str) -> float:
    """Squared residuals over means. The means add up to the counts, so links suffice."""
    network = fit.networks[name]
    counts, means = network.links.data, fit.prediction(name).at(*network.links.nonzero())
    return float((counts**2 / np.maximum(means, 0.05) - counts).sum()) / network.cells_per_dyad


def _warn_if_large(excess: float) -> None:
    if excess > EXCESS:
        warnings.warn(
            f"The counts are overdispersed: within roles their variance is about {excess:.0f} "
            "times their mean, so a Poisson fit will find too many roles. Set "
            'distribution="negative_binomial", or binarise.',
            OverdispersionWarning,
            stacklevel=5,
        )
