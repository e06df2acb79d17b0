"""Choose a law by its name and options, or from the data."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from colsbm.errors import ColsbmError, unknown
from colsbm.model.dispersed import NegativeBinomial, Tweedie
from colsbm.model.emissions import Bernoulli, Emission, Poisson
from colsbm.model.exposure import Coefficient, ExposedCounts, ExposedPresences
from colsbm.networks import Network
from colsbm.networks.covariates import OFFSET

PLAIN: dict[str, Any] = {law.name: law for law in (Bernoulli, Poisson, NegativeBinomial, Tweedie)}
EXPOSED: dict[str, Any] = {law.name: law for law in (ExposedPresences, ExposedCounts)}
# Counts whose variance is more than this many times their mean may well be overdispersed.
CLUMPED = 3.0


def emission_named(name: str) -> Emission:
    if name not in PLAIN:
        raise unknown("distribution", name, PLAIN)
    return PLAIN[name]()


def law_for(networks: Sequence[Network], distribution: str, degree_corrected: bool) -> Emission:
    """The law before any fit. The networks carry their covariates."""
    law, first = emission_named(distribution), networks[0]
    if degree_corrected or first.covariates:
        if distribution not in EXPOSED:
            option = "degree_corrected" if degree_corrected else "covariates"
            raise ColsbmError(
                f"The distribution {distribution} is not offered with {option}. Use poisson for "
                "counts, or bernoulli with the option binarise."
            )
        n_ends = degree_corrected * (1 if first.kind == "undirected" else 2)
        effects = tuple(Coefficient(name) for name in first.covariates if name != OFFSET)
        return EXPOSED[distribution]((2.0,) * n_ends, effects)
    if isinstance(law, Tweedie):
        weights = np.concatenate([each.links.data for each in networks])
        return Tweedie(unit=float(weights.mean()) if len(weights) else 1.0)
    return law


def suggest_law(networks: Sequence[Network]) -> tuple[str, str]:
    """The law that suits these values, and why."""
    values = np.concatenate([[], *(each.links.data for each in networks)])
    if (values == 1).all():
        return "bernoulli", "the links are presences"
    if (values % 1).any():
        return "tweedie", "the weights are not whole numbers"
    if (ratio := variance_over_mean(networks)) > CLUMPED:
        return "negative_binomial", f"the counts have a variance of {ratio:.0f} times their mean"
    return "poisson", "the weights are counts that vary little"


def variance_over_mean(networks: Sequence[Network]) -> float:
    """Over all observed dyads."""
    total = sum(each.total_weight for each in networks)
    squares = sum(each.links.data @ each.links.data / each.cells_per_dyad for each in networks)
    return float(squares / total - total / sum(each.n_dyads for each in networks)) if total else 0.0


def law_record(law: Any) -> dict[str, Any]:
    """The law's own parameters as plain values."""
    return asdict(law)


def law_from(distribution: str, record: dict[str, Any]) -> Emission:
    if "effects" not in record:
        return PLAIN[distribution](**record)
    effects = tuple(Coefficient(*each) for each in record["effects"])
    return EXPOSED[distribution](tuple(record["evenness"]), effects, record["centre"])
