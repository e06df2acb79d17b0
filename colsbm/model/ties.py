"""One role for each species: the nodes of a species share one membership, which counts once."""

from collections.abc import Sequence

import numpy as np

from colsbm.arrays import Array
from colsbm.model.variants import Variant
from colsbm.networks import Network
from colsbm.networks.species import species_codes


def tied_species(networks: Sequence[Network], variant: Variant) -> list[Array] | None:
    """Each node's species, or None if the model ties no two nodes."""
    if not variant.one_role:
        return None
    codes = species_codes(networks)
    return codes if np.bincount(np.concatenate(codes)).max() > 1 else None


def node_shares(networks: Sequence[Network], variant: Variant) -> list[Array]:
    """Each node's part in its membership: one over the number of nodes that share it."""
    if not (codes := tied_species(networks, variant)):
        return [np.ones(each.n_nodes) for each in networks]
    times = np.bincount(np.concatenate(codes))
    return [1 / times[each] for each in codes]


def count_species(networks: Sequence[Network], variant: Variant) -> Array | None:
    """On each side, if the model ties them."""
    if not variant.one_role:
        return None
    sides = np.concatenate([np.arange(x.n_nodes) >= len(x.row_labels) for x in networks])
    return np.bincount(sides, np.concatenate(node_shares(networks, variant))).round()
