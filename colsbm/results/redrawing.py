"""New networks, drawn from a fit."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from colsbm.arrays import Array, Shape
from colsbm.model.laws import Law
from colsbm.model.simulation import Simulation, draw_like
from colsbm.model.ties import tied_species
from colsbm.model.variants import Variant
from colsbm.networks import Collection, Network
from colsbm.results.memberships import COLUMNS, ROWS, blocks_of

# A network, with the blocks of its rows and of its columns.
Drawn = tuple[Network, tuple[Array, Array]]


class Recipe(NamedTuple):
    """What a fit says of one network."""

    network: Network
    law: Law
    shape: Shape
    rates: Array
    proportions: tuple[Array, Array]
    memberships: Array
    activities: Array

    def with_own_nodes(self, chance: Array, rng: np.random.Generator) -> Drawn:
        """New links for the network's own nodes, whose blocks are drawn by one `chance` a node."""
        tau = self.memberships
        blocks = ((chance[:, None] * tau.sum(1, keepdims=True)) >= tau.cumsum(1)[:, :-1]).sum(1)
        sources, targets = (tau * self.activities).sum(2)
        rows, columns = (blocks_of(self.network.side_sizes, side) for side in (ROWS, COLUMNS))
        sides = blocks[rows], blocks[columns] - (sum(self.shape) - self.shape[COLUMNS])
        activities = sources[rows], targets[columns]
        return draw_like(self.network, sides, self.rates, self.law, activities, rng), sides

    def with_new_nodes(self, rng: np.random.Generator) -> Drawn:
        """A network of the same size, with new nodes in the fitted proportions."""
        like = self.network
        drawn = [
            rng.choice(len(each), count, p=each / each.sum())
            for each, count in zip(self.proportions, like.side_sizes, strict=False)
        ]
        empty = Network.from_matrix(like.name, sparse.coo_array(like.links.shape), like.kind)
        sides, ones = (drawn[0], drawn[-1]), np.ones(1)
        return draw_like(empty, sides, self.rates, self.law, (ones, ones), rng), sides


def simulated(recipes: Sequence[Recipe], variant: Variant, rng: np.random.Generator) -> Simulation:
    if species := tied_species([each.network for each in recipes], variant):
        by_species = rng.random(max(map(np.max, species)) + 1)
        pairs = zip(recipes, species, strict=True)
        drawn = [each.with_own_nodes(by_species[own], rng) for each, own in pairs]
    elif recipes[0].law.exposure:
        drawn = [each.with_own_nodes(rng.random(each.network.n_nodes), rng) for each in recipes]
    else:
        drawn = [each.with_new_nodes(rng) for each in recipes]
    blocks = {
        network.name: (rows + 1, columns + 1) if network.kind == "bipartite" else rows + 1
        for network, (rows, columns) in drawn
    }
    return Simulation(Collection(network for network, _ in drawn), blocks)
