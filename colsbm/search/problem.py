"""All that decides the outcome of a search, in a form that another process can be sent."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import DTypeLike
from scipy import sparse

from colsbm.arrays import Array
from colsbm.inference.assignment import Assignment
from colsbm.inference.held_exposure import HeldExposure
from colsbm.inference.layout import Layout
from colsbm.inference.ties import SharedBySpecies
from colsbm.model.laws import Law
from colsbm.model.ties import count_species, tied_species
from colsbm.model.variants import Variant
from colsbm.networks import Network
from colsbm.search import tuning
from colsbm.search.engine import Engine
from colsbm.search.limits import BlockLimits


@dataclass(frozen=True)
class Problem:
    """The search takes up any `starts`, and also climbs from one block if `from_scratch`.

    It holds the law's own parameters fixed, and the `activities` if the law has any.
    """

    networks: Sequence[Network]
    variant: Variant
    law: Law
    limits: BlockLimits
    seed: int
    effort: float
    starts: Sequence[Assignment] = ()
    from_scratch: bool = True
    activities: Sequence[Array] = ()

    @property
    def title(self) -> str:
        first, *others = self.networks
        return f"{self.variant.name}, {len(self.networks)} networks" if others else first.name

    @property
    def is_deep(self) -> bool:
        """Whether the effort pays for several starts, and for scoring every block count."""
        return self.effort >= tuning.POPULATION_EFFORT

    def engine(self) -> Engine:
        layout = self.layout(np.float64 if self._has_large_weights() else np.float32)
        rng, n_species = (
            np.random.default_rng(self.seed),
            count_species(self.networks, self.variant),
        )
        return Engine(layout, self.variant, self.law, rng, self.effort, n_species)

    def layout(self, dtype: DTypeLike) -> Layout:
        networks = list(map(self.law.family.as_fitted, self.networks))
        factors = [self._factors(each) for each in networks if each.covariates]
        layout = Layout.of(networks, dtype, factors)
        if self.law.exposure:
            n_ends = 1 + (layout.kind == "directed")
            activities = np.ones((n_ends, layout.n_slots), dtype)
            if self.activities:
                activities = layout.pack([each[..., 0].T for each in self.activities])[:, 0]
            scaled = [networks[index] for index in layout.order]
            layout.exposure = HeldExposure(scaled, self.law, activities, layout.starts)
        if codes := tied_species(self.networks, self.variant):
            species = -1 - np.arange(layout.n_slots)
            species[layout.is_node > 0] = np.concatenate([codes[index] for index in layout.order])
            layout.ties = SharedBySpecies(species, dtype)
        return layout

    def _factors(self, network: Network) -> sparse.csr_array:
        return sparse.csr_array(
            (self.law.covariate_factor(network) + 1e-12) * network.is_observed()
        )

    def _has_large_weights(self) -> bool:
        """Single precision would round away what sets two fits apart."""
        total = sum(each.total_weight for each in self.networks) / self.law.family.scale
        return total > max(tuning.LARGE_TOTAL, 10 * sum(each.n_links for each in self.networks))
