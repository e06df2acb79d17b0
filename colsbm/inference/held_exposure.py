"""Activities and covariates as a search sees them: one fixed factor on each dyad's rate."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from colsbm.arrays import Array
from colsbm.model.dyads import Dyads
from colsbm.model.laws import Law
from colsbm.networks import Network

# The terms of this many dyads, for all pairs of blocks, still fit the cache.
CHUNK = 1024


class Chunk(NamedTuple):
    """Consecutive dyads. Those of `networks[i]` begin at `edges[i]`."""

    span: slice
    network: Array
    networks: Array
    edges: Array
    sources: Array
    targets: Array
    values: Array
    times: Array
    exposure: Array


class HeldExposure:
    """`activities` is (ends, N). `chunks` list the dyads whose likelihood is not Poisson's."""

    def __init__(
        self, networks: Sequence[Network], law: Law, activities: Array, starts: Array
    ) -> None:
        """The networks are in the layout's order, and begin at its `starts`."""
        self.activities, self.has_covariates = activities, bool(networks[0].covariates)
        dtype, n_slots = activities.dtype, activities.shape[1]
        dyads = (Dyads.linked if law.family.has_linear_zeros else Dyads.observed)(networks)
        sources, targets = dyads.ends(networks, starts)
        exposure = activities[0, sources] * activities[-1, targets]
        exposure = exposure * dyads.pick(list(map(law.covariate_factor, networks))) + 1e-12
        self.of_links = np.bincount(dyads.network, dyads.values * np.log(exposure), len(networks))
        """What the exposure of its links adds to each network's Poisson likelihood."""

        self.n_dyads = 0 if law.family == law.working else len(sources)
        numbers = [each.astype(dtype) for each in (dyads.values, dyads.times, exposure)]
        self.chunks = []
        for first in range(0, self.n_dyads, CHUNK):
            span = slice(first, first + CHUNK)
            network = dyads.network[span]
            parts = (each[span] for each in (sources, targets, *numbers))
            self.chunks.append(Chunk(span, network, *np.unique(network, return_index=True), *parts))
        listed, size = np.arange(len(sources)), (n_slots, len(sources))
        self.incidence = [
            sparse.csr_array((np.ones(len(end), dtype), (end, listed)), size)
            for end in (sources, targets)
        ]
