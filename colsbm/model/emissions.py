"""Emission laws. A block pair's log-likelihood is `links * per_link + dyads * per_dyad`."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln

from colsbm.arrays import Array
from colsbm.errors import ColsbmError, unknown
from colsbm.model import density
from colsbm.networks import Network

MIN_RATE = 1e-12


class Emission(ABC):
    """The law of one dyad, given its mean (its rate)."""

    name: str
    max_rate: float

    @abstractmethod
    def coefficients(self, rate: Array) -> tuple[Array, Array]:
        """The log-likelihood per link and per dyad."""

    @abstractmethod
    def check(self, network: Network) -> None:
        """Refuse values that this law cannot emit."""

    @abstractmethod
    def sample(self, n_dyads: int, rate: float, rng: np.random.Generator) -> Array:
        """The dyads that get a link, each listed once for every unit of weight."""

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
        """The part of the log-likelihood that no parameter affects."""
        return -float(gammaln(network.links.data + 1).sum()) / (1 + (network.kind == "undirected"))

    def density_step(
        self, links: Array, dyads: Array, has_pair: Array, current: Array
    ) -> tuple[Array, Array]:
        """The connectivity that suits the current densities, and better densities."""
        return density.poisson_step(links, dyads, current)

    def solve_density(self, links: Array, dyads: Array, has_pair: Array) -> tuple[Array, Array]:
        """The connectivity and densities of highest likelihood, for one fit."""
        return density.solve_poisson(links, dyads)


@dataclass(frozen=True)
class Bernoulli(Emission):
    name = "bernoulli"
    max_rate = 1 - 1e-10

    def coefficients(self, rate: Array) -> tuple[Array, Array]:
        per_dyad = np.log(1 - rate)
        return np.log(rate) - per_dyad, per_dyad

    def check(self, network: Network) -> None:
        values = network.links.data
        if (values != 1).any():
            counts = (
                ', or distribution="poisson" to model the counts' * (values % 1 == 0).all().item()
            )
            raise ColsbmError(
                f"Network {network.name!r} has weights, but the Bernoulli model needs 0 or 1: "
                f"{network.cite(values != 1)}. Read it with the option binarise to keep presence "
                f"only{counts}."
            )

    def sample(self, n_dyads: int, rate: float, rng: np.random.Generator) -> Array:
        return rng.choice(n_dyads, rng.binomial(n_dyads, rate), replace=False)

    def density_step(
        self, links: Array, dyads: Array, has_pair: Array, current: Array
    ) -> tuple[Array, Array]:
        return density.bernoulli_step(links, dyads, has_pair, current)

    def solve_density(self, links: Array, dyads: Array, has_pair: Array) -> tuple[Array, Array]:
        return density.solve_bernoulli(links, dyads, has_pair)


@dataclass(frozen=True)
class Poisson(Emission):
    name = "poisson"
    max_rate = np.inf

    def coefficients(self, rate: Array) -> tuple[Array, Array]:
        return np.log(rate), -rate

    def check(self, network: Network) -> None:
        if (fractional := network.links.data % 1 != 0).any():
            raise ColsbmError(
                f"Network {network.name!r} has fractions, but the Poisson model needs counts: "
                f"{network.cite(fractional)}. Round them, or read it with the option binarise."
            )

    def sample(self, n_dyads: int, rate: float, rng: np.random.Generator) -> Array:
        return rng.integers(max(1, n_dyads), size=rng.poisson(n_dyads * rate))


EMISSIONS: dict[str, Emission] = {law.name: law for law in (Bernoulli(), Poisson())}


def emission_named(name: str) -> Emission:
    if name not in EMISSIONS:
        raise unknown("distribution", name, EMISSIONS)
    return EMISSIONS[name]


def suggest_law(networks: Sequence[Network]) -> tuple[str, str]:
    """The law that suits these values, and why."""
    values = np.concatenate([[], *(each.links.data for each in networks)])
    if (values == 1).all():
        return "bernoulli", "the links are presences"
    return "poisson", "the weights are counts"
