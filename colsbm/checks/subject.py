"""What is being checked, and how much checking its size allows."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from colsbm.errors import ColsbmError
from colsbm.model.variants import SEPARATE, variants_of
from colsbm.networks import Collection
from colsbm.results.comparison import Comparison
from colsbm.results.fit import Fit
from colsbm.results.partition import Partition
from colsbm.results.separate import SeparateFits
from colsbm.search.options import SearchOptions
from colsbm.specification import Specification

SHUFFLES = 19
# Collections of up to so many nodes are checked in full, and then with fewer and shorter searches.
SMALL, MEDIUM = 1500, 10_000
Checkable = Fit | SeparateFits | Comparison | Partition


class Plan(NamedTuple):
    n_shuffles: int
    shuffled: Collection
    null_effort: float
    n_searches: int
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
        shown = result.best if isinstance(result, Comparison) else result
        asked = SearchOptions.checked(seed, effort, n_jobs, progress)
        search = replace(asked, effort=shown.provenance["settings"]["effort"])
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
        return self.result.best if isinstance(self.result, Comparison) else self.result

    @property
    def joint(self) -> Fit | None:
        """The best fit of all networks together, if there is one."""
        if isinstance(self.result, Comparison):
            return self.result.best_joint
        if isinstance(self.result, Partition):
            return self.result.whole
        return self.result if isinstance(self.result, Fit) else None

    @property
    def models(self) -> list[str]:
        """The joint models that a smaller collection may choose from."""
        if isinstance(self.result, Comparison):
            return [model for model in self.result.fits if model != SEPARATE] or ["iid"]
        model = "iid" if self.shown.model == SEPARATE else self.shown.model
        return [each for each in variants_of(self.networks.kind) if each in (model, "iid")]

    @cached_property
    def plan(self) -> Plan:
        nodes = np.array([each.n_nodes for each in self.networks.networks])
        shuffles = max(SHUFFLES, round((SHUFFLES + 1) * self.effort) - 1)
        searches = max(
            3,
            round(
                self.effort * (10 if nodes.sum() <= SMALL else 5 if nodes.sum() <= MEDIUM else 3)
            ),
        )
        if nodes.sum() <= SMALL:
            return Plan(shuffles, self.networks, self.search.effort, searches, 100, [])
        left_out = [
            f"ran {searches} searches on thinned data, and shorter searches for the shuffles"
        ]
        order = np.random.default_rng(self.search.seed).permutation(len(nodes))
        sample = np.sort(
            order[nodes[order].cumsum() <= MEDIUM * (1 if nodes.sum() <= MEDIUM else 0.3)]
        )
        shuffled = (
            self.networks[[self.networks.names[i] for i in sample]]
            if len(sample)
            else self.networks
        )
        if not len(sample):
            shuffles = 0
            left_out.append("ran no shuffles")
        elif len(sample) < len(nodes):
            left_out.append(f"shuffled only {len(sample)} networks, drawn at random")
        return Plan(shuffles, shuffled, self.search.effort / 4, searches, 40, left_out)
