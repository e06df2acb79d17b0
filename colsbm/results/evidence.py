"""Whether each network belongs with the others, and which networks hold roles in common."""

from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from colsbm.results.answers import FLOOR
from colsbm.results.fit import Fit

# A network holds a role if that has one of its species, and this share of those on its side.
LEAST_SHARE = 0.02
# Two networks have roles in common if those hold this share of the species of one of them.
IN_COMMON = 0.5


class Evidence(NamedTuple):
    """What one network adds to BIC-L by joining the others, against being fitted alone.

    Attributes:
        network: The network's name.
        gain: What it adds. A network with a gain below -3 clearly fits better alone.
        reversed_gain: What it would add with every link turned round. None unless directed.
        fills_one_block: Whether nearly all its species have one role.
        is_reversed: Whether it fits the others well, and much better, once turned round.
        differs_by_sampling: Whether it only stands apart until the counts are rarefied.
    """

    network: str
    gain: float
    reversed_gain: float | None
    fills_one_block: bool
    is_reversed: bool = False
    differs_by_sampling: bool = False

    @property
    def belongs(self) -> bool:
        return self.differs_by_sampling or not self.objection

    @property
    def objection(self) -> str:
        if self.differs_by_sampling:
            return "stands apart, but not once sampling is made equal"
        if self.is_reversed:
            return "fits better reversed"
        if self.gain < -FLOOR:
            return "fits better alone"
        return "fills one role, so it shares little" if self.fills_one_block else ""


def sets_with_common_roles(fit: Fit) -> list[list[str]]:
    """The networks in sets that have no pattern of roles in common, the largest set first.

    A model with free proportions can give each set roles of its own. A pattern takes two roles on
    some side, so a network with a single role is in no set.
    """
    sizes, sides = fit.statistics.sizes, fit.block_model.sides
    shares = sizes / fit.block_model.side_nodes
    holds = ((sizes > 0.5) & (shares >= LEAST_SHARE)).astype(float)
    n_sides = len(fit.shape)
    covered = np.min([(shares * (sides == side)) @ holds.T for side in range(n_sides)], axis=0)
    is_tied = (covered >= IN_COMMON) & (holds @ holds.T > n_sides)
    _, labels = connected_components(is_tied, directed=False)
    names, has_pattern = np.array(fit.networks.names, object), holds.sum(1) > n_sides
    sets = [list(names[labels == label]) for label in np.unique(labels[has_pattern])]
    return sorted(sets, key=len, reverse=True)
