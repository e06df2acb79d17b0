"""Encounters whose rate also depends on the two nodes' activities and on covariates.

A dyad has Poisson encounters with mean delta alpha u_i v_j W_ij. The activities u and v have gamma
priors of mean one, and W is exp(offset + beta . x - centre). A presence is at least one encounter.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from colsbm.arrays import Array
from colsbm.model.emissions import Bernoulli, Poisson
from colsbm.networks import Network
from colsbm.networks.covariates import OFFSET


class Coefficient(NamedTuple):
    """One that these networks cannot tell from the rest of the model has no standard error."""

    name: str
    estimate: float = 0.0
    standard_error: float | None = None


@dataclass(frozen=True)
class ExposedCounts(Poisson):
    """`evenness` has the gamma shape of each end's activities, if there are any."""

    evenness: tuple[float, ...] = ()
    effects: tuple[Coefficient, ...] = ()
    centre: float = 0.0

    @property
    def parameter_counts(self) -> dict[str, int]:
        estimated = sum(each.standard_error is not None for each in self.effects)
        return {"activity": len(self.evenness), "covariates": estimated}

    def log_exposure(self, network: Network) -> Array:
        """log W, for every cell or as one number."""
        terms = (each.estimate * network.covariates[each.name] for each in self.effects)
        return np.asarray(sum(terms, network.covariates.get(OFFSET, 0.0)) - self.centre)

    def as_fitted(self, network: Network) -> Network:
        """The EM takes unobserved dyads from all dyads. Exposure W counts as 1 - W of one."""
        if not network.covariates:
            return network
        missing = np.where(network.is_observed(), -np.expm1(self.log_exposure(network)), 1)
        if network.kind != "bipartite":
            np.fill_diagonal(missing, 0)
        # A stored value of zero keeps the layout the same, whatever the coefficients.
        return replace(
            network, unobserved=sparse.csr_array(missing + 1e-300 * network.is_observed())
        )

    def link_exposure(self, network: Network) -> Array:
        """log W at each link."""
        return np.broadcast_to(self.log_exposure(network), network.links.shape)[
            network.links.nonzero()
        ]

    def constant(self, network: Network) -> float:
        exposed = network.links.data @ self.link_exposure(network)
        return super().constant(network) + float(exposed) / network.cells_per_dyad


@dataclass(frozen=True)
class ExposedPresences(ExposedCounts):
    """The EM estimates the encounters behind each link, and that term holds their exposure."""

    name = "bernoulli"

    def check(self, network: Network) -> None:
        Bernoulli().check(network)

    def constant(self, network: Network) -> float:
        return 0.0

    def mean(self, rate: Array) -> Array:
        return -np.expm1(-rate)

    def presence(self, mean: Array) -> Array:
        return mean
