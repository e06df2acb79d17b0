"""How much was recorded in each network, as a sign of how hard it was sampled."""

from collections.abc import Iterable, Sequence

import numpy as np

from colsbm.arrays import Array
from colsbm.networks import Collection

# Groups whose median amounts differ by this factor may differ by their sampling.
UNEQUAL = 1.25


def amounts(networks: Collection) -> Array:
    """Each network's total count. Without counts, its number of links."""
    if networks.holds_counts:
        return np.array([each.total_weight for each in networks.networks])
    return np.array([each.n_links for each in networks.networks], float)


def amounts_by_group(groups: Sequence[Iterable[str]], networks: Collection) -> list[Array]:
    own = amounts(networks)
    return [own[list(map(networks.position, group))] for group in groups]


def follow_effort(groups: Sequence[Iterable[str]], networks: Collection) -> bool:
    medians = list(map(np.median, amounts_by_group(groups, networks)))
    return bool(max(medians) > UNEQUAL * min(medians))
