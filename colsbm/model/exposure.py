"""What multiplies a dyad's rate besides its blocks: two activities, and its covariates.

The rate is delta alpha u_i v_j W_ij. The activities u and v have gamma priors of mean one, and W is
exp(offset + beta . x - centre).
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import gammaln

from colsbm.arrays import Array
from colsbm.networks import Network
from colsbm.networks.covariates import OFFSET

EVENNESS_BOUNDS = (0.02, 1e4)


class Coefficient(NamedTuple):
    """One that these networks cannot tell from the rest of the model is not estimated.

    Only a fit saved in format 2 has a `stored_error`, which takes dyads as independent.
    """

    name: str
    estimate: float = 0.0
    is_estimated: bool = False
    stored_error: float | None = None


@dataclass(frozen=True)
class Exposure:
    """`evenness` has the gamma shape of the activities at each end of a link, if there are any."""

    evenness: tuple[float, ...] = ()
    effects: tuple[Coefficient, ...] = ()
    centre: float = 0.0

    @property
    def parameter_counts(self) -> dict[str, int]:
        estimated = sum(each.is_estimated for each in self.effects)
        return {"activity": len(self.evenness), "covariates": estimated}

    def of_covariates(self, network: Network) -> Array:
        """W, for every cell."""
        terms = (each.estimate * network.covariates[each.name] for each in self.effects)
        return np.exp(sum(terms, network.covariates.get(OFFSET, 0.0)) - self.centre)


def activity_terms(activity: Array, slope: Array, curvature: Array, evenness: Array) -> Array:
    """What integrating each activity out adds to the log-likelihood at its best value.

    Its posterior is taken as the gamma law with that peak and curvature, as it is under Poisson.
    """

    def beyond_stirling(shape: Array) -> Array:
        return gammaln(shape) - shape * np.log(shape) + shape

    # The two agree at the peak. Where a constraint holds an activity off it, the larger is safe.
    shape = np.maximum(curvature, 0) + np.maximum(evenness * activity, evenness + slope)
    spread = beyond_stirling(shape)
    return spread - beyond_stirling(evenness) + evenness * (np.log(activity) - activity + 1)


def best_evenness(activity: Array, slope: Array, curvature: Array) -> float:
    """Each node counts as the Poisson count whose likelihood has its slope and curvature."""
    seen = np.maximum(curvature + slope, 0)
    expected = np.maximum(seen - slope, 0) / activity

    def loss(logarithm: float) -> float:
        shape = np.exp(logarithm)
        own = gammaln(shape + seen) - gammaln(shape) - seen * logarithm
        return -float((own - (shape + seen) * np.log1p(expected / shape)).sum())

    found = minimize_scalar(
        loss, bounds=np.log(EVENNESS_BOUNDS), method="bounded", options={"xatol": 1e-3}
    )
    return float(np.exp(found.x))
