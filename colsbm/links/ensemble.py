"""Predictions of block models, averaged over block counts."""

from collections.abc import Sequence

import numpy as np

from colsbm.arrays import Array
from colsbm.inference.assignment import Assignment
from colsbm.model.criterion import statistics_of
from colsbm.networks import Collection, Network
from colsbm.search.options import SearchOptions, silent
from colsbm.search.search import Search
from colsbm.specification import Specification
from colsbm.tasks import Task

# Added to each side beyond the best count. Finer blocks rank well, though BIC-L rejects them.
EXTRA_BLOCKS = 4
# A pair of blocks is drawn toward its network's connectance by this many dyads.
SHRINKAGE = 2.0

Factors = tuple[Array, Array]
"""Two thin matrices whose product is a network's prediction."""


def block_factors(networks: Sequence[Network], options: SearchOptions) -> list[Factors]:
    problem = Task(Collection(networks), "iid", Specification(), options).problem()
    search = Search(problem.engine(), problem.limits, silent)
    fits = [Assignment.of(search.engine.layout, each) for each in search.ladder(EXTRA_BLOCKS)]
    parts = [_factors(networks, each) for each in fits]
    return [
        (np.hstack([left for left, _ in own]) / len(own), np.hstack([right for _, right in own]))
        for own in zip(*parts, strict=True)
    ]


def _factors(networks: Sequence[Network], fit: Assignment) -> list[Factors]:
    links, dyads, _ = (part.sum(0) for part in statistics_of(networks, fit.memberships))
    rates = (links + SHRINKAGE * links.sum() / dyads.sum()) / (dyads + SHRINKAGE)
    columns = slice(-fit.shape[-1], None)
    return [
        (tau[: each.links.shape[0]] @ rates[:, columns], tau[-each.links.shape[1] :, columns])
        for each, tau in zip(networks, fit.memberships, strict=True)
    ]
