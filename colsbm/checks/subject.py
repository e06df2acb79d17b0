"""What is being checked, and how much checking its size allows."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from colsbm.checks.degrees import Corrected, Shuffles, degree_test
from colsbm.errors import ColsbmError
from colsbm.model.variants import SEPARATE, UNTIED, variant_named
from colsbm.networks import Collection
from colsbm.results.check import Checkable, joint_of, shown_of
from colsbm.results.comparison import Comparison
from colsbm.results.fit import Fit
from colsbm.results.partition import Partition
from colsbm.results.separate import SeparateFits
from colsbm.search.options import SearchOptions
from colsbm.specification import Specification

SHUFFLES = 19
# Collections of up to so many nodes are checked in full, and then with fewer and shorter searches.
SMALL, MEDIUM = 1500, 10_000
# Weights are tested on dense matrices, with at most so many cells in all.
MAX_CELLS = 500_000
# The share of the result's effort that the search of a shuffle gets.
NULL_EFFORT = 0.25


class Plan(NamedTuple):
    n_shuffles: int
    shuffled: Collection
    n_searches: int
    n_rivals: int
    n_simulations: int
    left_out: list[str]


@dataclass(frozen=True)
class Subject:
    """`search` has the result's effort and the check's seed. `effort` multiplies the repeats."""

    result: Checkable
    search: SearchOptions
    effort: float

    @classmethod
    def of(
        cls, result: Any, seed: int, effort: float, n_jobs: int = 1, progress: Any = None
    ) -> Subject:
        if not isinstance(result, Checkable):
            raise ColsbmError(
                f"check takes a fit, a comparison or a partition, got {type(result).__name__}."
            )
        asked = SearchOptions.checked(seed, effort, n_jobs, progress)
        search = replace(asked, effort=shown_of(result).provenance["settings"]["effort"])
        return cls(result, search, asked.effort)

    @property
    def specification(self) -> Specification:
        return Specification.recorded(self.shown.provenance)

    @property
    def networks(self) -> Collection:
        return self.result.networks

    @property
    def shown(self) -> Fit | SeparateFits | Partition:
        """The result whose blocks the user sees."""
        return shown_of(self.result)

    @property
    def joint(self) -> Fit | None:
        return joint_of(self.result)

    @property
    def joint_model(self) -> str:
        return self.joint.model if self.joint else "pi"

    @property
    def models(self) -> list[str]:
        """The joint models that a smaller collection may choose from."""
        if isinstance(self.result, Comparison):
            return [model for model in self.result.fits if model != SEPARATE] or ["iid"]
        return sorted({"iid", self.joint_model})

    @property
    def species_models(self) -> tuple[str, str]:
        """A model with one role for each species, and the same without."""
        has_density = variant_named(self.joint_model, self.networks.kind).free_density
        tied = "deltaspecies" if has_density else "species"
        return tied, UNTIED[tied]

    @cached_property
    def degree_test(self) -> Shuffles | Corrected:
        return self._degree_test(self.plan.shuffled)

    def _degree_test(self, networks: Collection) -> Shuffles | Corrected:
        model = self.joint.model if self.joint else None
        return degree_test(networks, self.specification.distribution, model)

    @cached_property
    def plan(self) -> Plan:
        networks = self.networks
        n_nodes = sum(each.n_nodes for each in networks.networks)
        is_small = n_nodes <= SMALL
        searches = max(3, round(self.effort * (10 if is_small else 5 if n_nodes <= MEDIUM else 3)))
        shuffles = max(SHUFFLES, round((SHUFFLES + 1) * self.effort) - 1)
        left_out = [f"ran only {searches} new searches"] * (not is_small)
        sample = self._sample(MEDIUM if n_nodes <= MEDIUM else 0.3 * MEDIUM)
        if not sample:
            shuffles, sample = 0, networks.names
            left_out.append("ran no test against degrees")
        elif len(sample) < len(networks):
            left_out.append(f"tested only {len(sample)} networks, drawn at random, against degrees")
        n_rivals, n_simulations = (2, 100) if is_small else (1, 40)
        return Plan(shuffles, networks[sample], searches, n_rivals, n_simulations, left_out)

    def _sample(self, max_nodes: float) -> list[str]:
        """As many networks, in a random order, as the test against degrees can afford."""
        networks = self.networks.networks
        order = np.random.default_rng(self.search.seed).permutation(len(networks))
        fits = np.cumsum([networks[index].n_nodes for index in order]) <= max_nodes
        if isinstance(self._degree_test(self.networks), Corrected):
            fits &= np.cumsum([networks[index].n_dyads for index in order]) <= MAX_CELLS
        return [networks[index].name for index in np.sort(order[fits])]
