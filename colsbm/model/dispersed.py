"""Laws for weights that vary more than Poisson counts do. Each has one dispersion for all dyads."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import betaln, ive

from colsbm.arrays import Array
from colsbm.model import density
from colsbm.model.emissions import (
    MANY_EVENTS,
    Emission,
    Events,
    encounters,
    log_one_plus,
    require_counts,
)
from colsbm.networks import Network


@dataclass(frozen=True)
class Dispersed(Emission):
    dispersion: float = 1.0
    bounds: ClassVar[tuple[float, float]]

    @abstractmethod
    def mean_over_variance(self, rate: Array) -> Array: ...

    def slopes(self, links: Array, dyads: Array, rate: Array) -> tuple[Array, Array]:
        weight = self.mean_over_variance(rate)
        return links * weight, dyads * rate * weight

    @property
    def parameter_counts(self) -> dict[str, int]:
        return {"dispersion": 1}

    @property
    def public_dispersion(self) -> float:
        """In the data's units."""
        return self.dispersion

    def density_step(
        self, links: Array, dyads: Array, has_pair: Array, current: Array
    ) -> tuple[Array, Array]:
        return density.weighted_step(links, dyads, current, self.mean_over_variance)

    def refitted(
        self, networks: Sequence[Network], links: Array, dyads: Array, rate: Array
    ) -> Self:
        """With the best dispersion for these statistics, which count each dyad once, and rates."""
        return self.maximising(networks, lambda law: law.log_likelihood(links, dyads, rate).sum())

    def maximising(
        self, networks: Sequence[Network], score: Callable[[Self], float], precision: float = 1e-4
    ) -> Self:
        """With the dispersion at which `score` and the networks' constants add up to most."""
        weights, cells = np.unique(
            np.concatenate([each.links.data for each in networks]), return_counts=True
        )
        times = cells / networks[0].cells_per_dyad

        def loss(logarithm: float) -> float:
            law = replace(self, dispersion=np.exp(logarithm))
            return -float(score(law) + times @ law.constants(weights))

        best = minimize_scalar(
            loss, bounds=np.log(self.bounds), method="bounded", options={"xatol": precision}
        )
        return replace(self, dispersion=float(np.exp(best.x)))


@dataclass(frozen=True)
class NegativeBinomial(Dispersed):
    """`dispersion` is the size k: the variance is mu + mu^2 / k."""

    name = "negative_binomial"
    bounds = (1e-4, 1e6)

    def coefficients(self, rate: Array) -> tuple[Array, Array]:
        excess = log_one_plus(rate / self.dispersion)
        return np.log(rate) - excess, -self.dispersion * excess

    def constants(self, weights: Array) -> Array:
        """With the -log k of each unit of weight, so that the coefficients near Poisson's."""
        size = self.dispersion
        return -betaln(weights, size) - np.log(weights) - weights * np.log(size)

    def mean_over_variance(self, rate: Array) -> Array:
        return 1 / (1 + rate / self.dispersion)

    def check(self, network: Network) -> None:
        require_counts(network, "negative binomial")

    def curvature(self, links: Array, dyads: Array, rate: Array) -> Array:
        return (links / self.dispersion + dyads) * rate * self.mean_over_variance(rate) ** 2

    def draw(self, rate: Array, rng: np.random.Generator) -> Array:
        return 1.0 * rng.poisson(rng.gamma(self.dispersion, rate / self.dispersion))

    def sample(self, n_dyads: int, rate: float, rng: np.random.Generator) -> Events:
        """Clumps arrive at random, and their sizes follow a log series."""
        if rate > MANY_EVENTS:
            return super().sample(n_dyads, rate, rng)
        size = self.dispersion
        cells = encounters(n_dyads, size * np.log1p(rate / size), rng)
        return cells, rng.logseries(rate / (rate + size), len(cells)) * 1.0 if len(cells) else cells


@dataclass(frozen=True)
class Tweedie(Dispersed):
    """The variance is phi mu^1.5, and zero has a mass of its own.

    The EM sees weights in multiples of `unit`, so that the data's own unit changes nothing.
    """

    unit: float = 1.0
    name = "tweedie"
    bounds = (1e-3, 1e5)

    @property
    def scale(self) -> float:
        return self.unit

    @property
    def public_dispersion(self) -> float:
        return self.dispersion * self.unit**0.5

    def as_fitted(self, network: Network) -> Network:
        return replace(network, links=network.links / self.unit)

    def coefficients(self, rate: Array) -> tuple[Array, Array]:
        root = np.sqrt(rate)
        return -2 / self.dispersion / root, -2 / self.dispersion * root

    def constants(self, weights: Array) -> Array:
        root = np.sqrt(weights / self.unit)
        argument = 4 * root / self.dispersion
        return argument + np.log(ive(1, argument) * 2 / (self.dispersion * root * self.unit))

    def mean_over_variance(self, rate: Array) -> Array:
        return 1 / (self.dispersion * np.sqrt(rate))

    def curvature(self, links: Array, dyads: Array, rate: Array) -> Array:
        return (links + dyads * rate) * self.mean_over_variance(rate) / 2

    def check(self, network: Network) -> None:
        """Any network's weights will do."""

    def draw(self, rate: Array, rng: np.random.Generator) -> Array:
        n_portions = rng.poisson(2 * np.sqrt(rate) / self.dispersion)
        return rng.gamma(n_portions, self.dispersion * np.sqrt(rate) / 2) * self.unit

    def sample(self, n_dyads: int, rate: float, rng: np.random.Generator) -> Events:
        """Portions arrive at random, and their sizes are exponential."""
        if 2 * rate**0.5 / self.dispersion > MANY_EVENTS:
            return super().sample(n_dyads, rate, rng)
        cells = encounters(n_dyads, 2 * rate**0.5 / self.dispersion, rng)
        return cells, rng.exponential(self.dispersion * rate**0.5 / 2, len(cells)) * self.unit
