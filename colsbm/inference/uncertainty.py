"""Standard errors of coefficients that allow for the dyads of one species being alike.

An estimate's error is a sum of small influences, one for each dyad. They are added up within each
species, across networks, and only those totals are taken as independent. A covariate of whole
networks has its influences added up by network.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg

from colsbm.arrays import Array
from colsbm.inference.regression import Regression
from colsbm.inference.solution import Solution
from colsbm.model.blocks import BlockModel
from colsbm.model.ties import tied_species
from colsbm.networks import Network
from colsbm.networks.species import species_codes

# With fewer clusters, or fewer that carry the estimate, its error cannot be told.
MIN_CLUSTERS, MIN_FREEDOM = 5, 2.0
# Uncertain blocks are allowed to take at most this share of what is known of a coefficient.
MAX_LOST = 0.75


class Uncertainty(NamedTuple):
    """`error` is NaN if the clusters are too few. `freedom` is that of Student's t."""

    error: float
    freedom: float
    clustered_by: str
    n_clusters: int


def uncertainties(
    networks: Sequence[Network], model: BlockModel, memberships: Sequence[Array], found: Solution
) -> Iterator[Uncertainty]:
    """One for each coefficient that was estimated."""
    family = model.law.family
    data = Regression(list(map(family.as_fitted, networks)), model, memberships)
    point = data.at(_unknowns(data, found))
    gain, loss = family.slopes(data.links, data.times, point.rate)
    scores, weights = gain - loss, family.curvature(data.links, data.times, point.rate)
    evenness, activity = _priors(data, found)
    added = np.full(data.size, 1e-8)
    added[data.activity] += evenness * activity
    diagonal = data.curvatures(weights, point) + added
    size = (data.size, data.size)
    hessian = LinearOperator(
        size, lambda x: data.curved(weights, point, x) + added * x, dtype=float
    )
    species = np.concatenate(species_codes(networks))
    members = np.concatenate(tied_species(networks, model.variant) or [np.arange(len(species))])

    for index, spread in enumerate(data.spreads):
        own = np.arange(data.size) == data.effects.start + index
        direction = cg(hessian, 1.0 * own, rtol=1e-7, M=sparse.diags_array(1 / diagonal))[0]
        pull, on_activity = data.by_entry(direction), direction[data.activity]
        # Rows: the influence, the share of information, and the pull of an effect of the cluster.
        by_entry = np.array([scores * pull, weights * pull**2, weights * pull])
        by_dyad = np.array([np.bincount(data.dyad, each, len(data.offset)) for each in by_entry])
        by_activity = (
            evenness * on_activity * np.array([1 - activity, activity * on_activity, 0 * activity])
        )
        by_node = by_activity.reshape(3, -1, len(species)).sum(1)
        is_of_networks = _is_constant_within(data.covariates[:, index], data.dyads.network)
        clusters = data.node_network if is_of_networks else species
        variance, freedom = _clustered(by_dyad, by_node, clusters, data.ends)
        count = int(clusters.max()) + 1
        is_told = count >= MIN_CLUSTERS and freedom >= MIN_FREEDOM
        # Each further block is a mean that the species were free to choose, as a parameter is.
        left = max(freedom - (max(model.shape) - 1) * (not is_of_networks), MIN_FREEDOM)
        variance, freedom = variance * freedom / left, left
        lost = min(MAX_LOST, _lost_to_blocks(data, by_entry[0], members) / direction[own].item())
        error = np.sqrt(variance) / (1 - lost) / spread if is_told else np.nan
        yield Uncertainty(float(error), freedom, "network" if is_of_networks else "species", count)


def _clustered(
    by_dyad: Array, by_node: Array, clusters: Array, ends: tuple[Array, Array]
) -> tuple[float, float]:
    """The variance from totals by cluster, and its degrees of freedom (Bell and McCaffrey, 2002).

    A dyad belongs to the clusters of both its nodes, so pairs of clusters are taken out once.
    """
    low, high = np.sort([clusters[ends[0]], clusters[ends[1]]], axis=0)
    count, is_across = clusters.max() + 1, low != high
    influence, information, exposure = (
        np.bincount(low, dyads, count)
        + np.bincount(high, dyads * is_across, count)
        + np.bincount(clusters, nodes, count)
        for dyads, nodes in zip(by_dyad, by_node, strict=True)
    )
    pairs = np.unique(low * count + high, return_inverse=True)[1]
    twice = (np.bincount(pairs, by_dyad[0] * is_across) ** 2).sum()
    # A fit comes close to the clusters that it leans on, so their residuals are too small.
    leverage = np.minimum(information / (by_dyad[1].sum() + by_node[1].sum()), 0.9)
    total = (influence**2 / (1 - leverage)).sum()
    expected = information + exposure**2
    freedom = min(expected.sum() ** 2 / (expected**2).sum(), count - 2)
    return float(max(total - twice, total / 2)), float(freedom)


def _lost_to_blocks(data: Regression, influence: Array, members: Array) -> float:
    """The information that is lost because nodes may change blocks (Louis, 1982)."""
    by_block = np.zeros((members.max() + 1, data.model.n_blocks))
    for end, blocks in zip(data.ends, data.blocks, strict=True):
        np.add.at(by_block, (members[end[data.dyad]], blocks), influence)
    tau = data.memberships[np.unique(members, return_index=True)[1]]
    return float((by_block**2 / np.maximum(tau, 1e-300)).sum() - (by_block.sum(1) ** 2).sum())


def _is_constant_within(values: Array, groups: Array) -> bool:
    means = np.bincount(groups, values) / np.bincount(groups)
    return bool(np.abs(values - means[groups]).max() < 1e-9)


def _priors(data: Regression, found: Solution) -> tuple[Array, Array]:
    """The evenness and the value of each activity."""
    if not found.activities:
        return np.empty(0), np.empty(0)
    activity = np.hstack(found.activities).ravel()
    return np.array(found.law.evenness)[data.priors], activity


def _unknowns(data: Regression, found: Solution) -> Array:
    assert found.law.exposure
    slopes = np.array([each.estimate for each in found.law.effects])[data.is_estimated]
    level = slopes @ data.means - found.law.exposure.centre
    connectivity, density = found.parameters.connectivity, found.parameters.density
    return np.concatenate(
        [
            np.log(connectivity.ravel() + 1e-300) + level,
            np.log(density) if data.model.variant.free_density else [],
            slopes * data.spreads,
            np.log(_priors(data, found)[1]),
        ]
    )
