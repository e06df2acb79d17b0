"""Emission laws. A block pair's log-likelihood is `links * per_link + dyads * per_dyad`."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.special import gammaln

from colsbm.arrays import Array
from colsbm.errors import ColsbmError
from colsbm.model import density
from colsbm.networks import Network

MIN_RATE = 1e-12
# Above this rate it is cheaper to draw each dyad than each event.
MANY_EVENTS = 100
Events = tuple[Array, Array]
"""Dyads, and the weight that each gains. A dyad may be listed several times."""


class Emission(ABC):
    """The law of one dyad, given its rate. A search holds the law's own parameters fixed."""

    name: ClassVar[str]
    max_rate: ClassVar[float] = np.inf
    has_linear_zeros: ClassVar[bool] = False
    """Whether a zero costs just its rate, so that all zeros can be summed without listing them."""

    @abstractmethod
    def coefficients(self, rate: Array) -> tuple[Array, Array]:
        """The log-likelihood per link and per dyad."""

    @abstractmethod
    def check(self, network: Network) -> None:
        """Refuse values that this law cannot emit."""

    @abstractmethod
    def draw(self, rate: Array, rng: np.random.Generator) -> Array:
        """One value for each rate."""

    def sample(self, n_dyads: int, rate: float, rng: np.random.Generator) -> Events:
        """The same for many dyads of one rate. Laws do better where most of them stay empty."""
        return np.arange(n_dyads), self.draw(np.full(n_dyads, rate), rng)

    def slopes(self, links: Array, dyads: Array, rate: Array) -> tuple[Array, Array]:
        """What the links gain, and what the dyads lose, as the log of the rate rises."""
        raise NotImplementedError

    def curvature(self, links: Array, dyads: Array, rate: Array) -> Array:
        """Minus the second derivative of the log-likelihood, by the log of the rate."""
        raise NotImplementedError

    @property
    def parameter_counts(self) -> dict[str, int]:
        """The law's own parameters, by family."""
        return {}

    @property
    def scale(self) -> float:
        """The weight that a rate of one stands for."""
        return 1.0

    def mean(self, rate: Array) -> Array:
        """The expected value of a dyad, at a rate in the data's units."""
        return np.minimum(rate, self.max_rate)

    def presence(self, mean: Array) -> Array:
        """The probability of a link, given that expected value."""
        return -np.expm1(self.coefficients(self.clip(mean / self.scale))[1])

    def as_fitted(self, network: Network) -> Network:
        """The network as the EM sees it."""
        return network

    def clip(self, rate: Array) -> Array:
        return np.minimum(np.maximum(rate, MIN_RATE), self.max_rate)

    def log_likelihood(self, links: Array, dyads: Array, rate: Array) -> Array:
        """Sum over block pairs, the last two axes."""
        per_link, per_dyad = self.coefficients(rate)
        return (links * per_link + dyads * per_dyad).sum((-2, -1))

    def best_log_likelihood(self, links: Array, dyads: Array) -> Array:
        """The log-likelihood when each block pair has its own rate."""
        return self.log_likelihood(links, dyads, self.clip(links / (dyads + MIN_RATE)))

    def constant(self, network: Network) -> float:
        """The part of the log-likelihood that the blocks do not affect."""
        return float(self.constants(network.links.data).sum()) / network.cells_per_dyad

    def constants(self, weights: Array) -> Array:
        """The same for each link."""
        return -gammaln(weights + 1)

    def density_step(
        self, links: Array, dyads: Array, has_pair: Array, current: Array
    ) -> tuple[Array, Array]:
        """The connectivity that suits the current densities, and better densities."""
        return density.poisson_step(links, dyads, current)

    def solve_density(self, links: Array, dyads: Array, has_pair: Array) -> tuple[Array, Array]:
        """The connectivity and densities of highest likelihood, for one fit."""
        return density.solve_by_steps(
            lambda now: self.density_step(links, dyads, has_pair, now), len(links)
        )


@dataclass(frozen=True)
class Bernoulli(Emission):
    name = "bernoulli"
    max_rate = 1 - 1e-10

    def coefficients(self, rate: Array) -> tuple[Array, Array]:
        per_dyad = np.log(1 - rate)
        return np.log(rate) - per_dyad, per_dyad

    def presence(self, mean: Array) -> Array:
        return mean

    def check(self, network: Network) -> None:
        values = network.links.data
        if (values != 1).any():
            law = 'negative_binomial" or "poisson' if (values % 1 == 0).all() else "tweedie"
            raise ColsbmError(
                f"Network {network.name!r} has weights, but the Bernoulli model needs 0 or 1: "
                f"{network.cite(values != 1)}. Read it with the option binarise to keep presence "
                f'only, or set distribution="{law}" to model the weights.'
            )

    def draw(self, rate: Array, rng: np.random.Generator) -> Array:
        return 1.0 * (rng.random(rate.shape) < rate)

    def sample(self, n_dyads: int, rate: float, rng: np.random.Generator) -> Events:
        cells = rng.choice(n_dyads, rng.binomial(n_dyads, rate), replace=False)
        return cells, np.ones(len(cells))

    def density_step(
        self, links: Array, dyads: Array, has_pair: Array, current: Array
    ) -> tuple[Array, Array]:
        return density.bernoulli_step(links, dyads, has_pair, current)

    def solve_density(self, links: Array, dyads: Array, has_pair: Array) -> tuple[Array, Array]:
        return density.solve_bernoulli(links, dyads, has_pair)


@dataclass(frozen=True)
class Poisson(Emission):
    name = "poisson"
    has_linear_zeros = True

    def coefficients(self, rate: Array) -> tuple[Array, Array]:
        return np.log(rate), -rate

    def check(self, network: Network) -> None:
        require_counts(network, "Poisson")

    def draw(self, rate: Array, rng: np.random.Generator) -> Array:
        return 1.0 * rng.poisson(rate)

    def sample(self, n_dyads: int, rate: float, rng: np.random.Generator) -> Events:
        if rate > MANY_EVENTS:
            return super().sample(n_dyads, rate, rng)
        cells = encounters(n_dyads, rate, rng)
        return cells, np.ones(len(cells))

    def slopes(self, links: Array, dyads: Array, rate: Array) -> tuple[Array, Array]:
        return links, dyads * rate

    def curvature(self, links: Array, dyads: Array, rate: Array) -> Array:
        return dyads * rate


@dataclass(frozen=True)
class AnyEncounter(Emission):
    """A presence is at least one Poisson encounter, so its rate may pass one."""

    name = "bernoulli"
    has_linear_zeros = True

    def coefficients(self, rate: Array) -> tuple[Array, Array]:
        return rate + np.log(self.mean(rate)), -rate

    def mean(self, rate: Array) -> Array:
        return _held_to_series(1 - np.exp(-np.minimum(rate, 40)), rate)

    def presence(self, mean: Array) -> Array:
        return mean

    def check(self, network: Network) -> None:
        Bernoulli().check(network)

    def draw(self, rate: Array, rng: np.random.Generator) -> Array:
        return Bernoulli().draw(self.mean(rate), rng)

    def slopes(self, links: Array, dyads: Array, rate: Array) -> tuple[Array, Array]:
        return links * rate / self.mean(rate), dyads * rate

    def curvature(self, links: Array, dyads: Array, rate: Array) -> Array:
        seen = self.mean(rate)
        behind_a_link = rate / seen
        return dyads * rate - links * behind_a_link * (1 - behind_a_link * (1 - seen))


def log_one_plus(value: Array) -> Array:
    return _held_to_series(np.log(1 + value), value)


def _held_to_series(result: Array, value: Array) -> Array:
    """Keeps small results precise, in a fraction of the time that log1p and expm1 take."""
    return np.minimum(np.maximum(result, value * (1 - value / 2)), value)


def encounters(n_dyads: int, rate: float, rng: np.random.Generator) -> Array:
    """The dyad of each event of a Poisson process."""
    return rng.integers(max(1, n_dyads), size=rng.poisson(n_dyads * rate))


def require_counts(network: Network, law: str) -> None:
    if (fractional := network.links.data % 1 != 0).any():
        raise ColsbmError(
            f"Network {network.name!r} has fractions, but the {law} model needs counts: "
            f'{network.cite(fractional)}. Set distribution="tweedie", '
            "or read it with the option binarise."
        )
