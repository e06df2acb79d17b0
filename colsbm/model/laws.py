"""The law of a dyad: a family of distributions, and what else multiplies its rate."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from colsbm.arrays import Array
from colsbm.errors import unknown
from colsbm.model.dispersed import Dispersed, NegativeBinomial, Tweedie
from colsbm.model.emissions import AnyEncounter, Bernoulli, Emission, Poisson
from colsbm.model.exposure import Coefficient, Exposure
from colsbm.networks import Network
from colsbm.networks.covariates import OFFSET

FAMILIES: dict[str, Any] = {
    each.name: each for each in (Bernoulli, Poisson, NegativeBinomial, Tweedie)
}
# Counts whose variance is more than this many times their mean may well be overdispersed.
CLUMPED = 3.0


@dataclass(frozen=True)
class Law:
    """Any family goes with any exposure. Without one, all dyads of two blocks have one rate."""

    family: Emission
    exposure: Exposure | None = None

    @property
    def name(self) -> str:
        return self.family.name

    @property
    def working(self) -> Emission:
        """The family whose M step the EM takes. With exposure, its statistics are weighted."""
        return Poisson() if self.exposure else self.family

    @property
    def dispersion(self) -> float | None:
        return self.family.public_dispersion if isinstance(self.family, Dispersed) else None

    @property
    def effects(self) -> tuple[Coefficient, ...]:
        return self.exposure.effects if self.exposure else ()

    @property
    def evenness(self) -> tuple[float, ...]:
        return self.exposure.evenness if self.exposure else ()

    @property
    def parameter_counts(self) -> dict[str, int]:
        """The law's own parameters, by kind."""
        of_exposure = self.exposure.parameter_counts if self.exposure else {}
        return self.family.parameter_counts | of_exposure

    @property
    def is_fixed(self) -> bool:
        """Whether it has nothing of its own to fit."""
        return not self.parameter_counts

    def check(self, network: Network) -> None:
        """Refuse values that this law cannot give."""
        self.family.check(network)

    def covariate_factor(self, network: Network) -> Array:
        """For every cell, without taking memory if there are no covariates."""
        factor = self.exposure.of_covariates(network) if self.exposure else 1.0
        return np.broadcast_to(factor, network.links.shape)

    def with_exposure(self, exposure: Exposure) -> Law:
        return Law(AnyEncounter() if self.name == "bernoulli" else self.family, exposure)

    def with_dispersion(self, dispersion: float) -> Law:
        if not isinstance(self.family, Dispersed):
            return self
        return replace(self, family=replace(self.family, dispersion=dispersion))


def law_named(name: str) -> Law:
    if name not in FAMILIES:
        raise unknown("distribution", name, FAMILIES)
    return Law(FAMILIES[name]())


def law_for(networks: Sequence[Network], distribution: str, degree_corrected: bool) -> Law:
    """The law before any fit. The networks carry their covariates."""
    law, first = law_named(distribution), networks[0]
    if isinstance(law.family, Tweedie):
        weights = np.concatenate([each.links.data for each in networks])
        law = Law(Tweedie(unit=float(weights.mean()) if len(weights) else 1.0))
    if not degree_corrected and not first.covariates:
        return law
    n_ends = degree_corrected * (1 if first.kind == "undirected" else 2)
    effects = tuple(Coefficient(name) for name in first.covariates if name != OFFSET)
    return law.with_exposure(Exposure((2.0,) * n_ends, effects))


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


def law_record(law: Law) -> dict[str, Any]:
    """The law's own parameters as plain values."""
    family: Any = law.family
    return asdict(family) | ({"exposure": asdict(law.exposure)} if law.exposure else {})


def law_from(distribution: str, record: dict[str, Any]) -> Law:
    own = {key: value for key, value in record.items() if key != "exposure"}
    law = Law(FAMILIES[distribution](**own))
    if not (stored := record.get("exposure")):
        return law
    effects = tuple(Coefficient(*each) for each in stored["effects"])
    return law.with_exposure(Exposure(tuple(stored["evenness"]), effects, stored["centre"]))
