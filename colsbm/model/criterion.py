"""The variational bound, ICL and BIC-L at given memberships and parameters."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import entr, xlogy

from colsbm.arrays import Array, Shape
from colsbm.model.blocks import BlockModel, pairs_met
from colsbm.model.emissions import MIN_RATE
from colsbm.model.laws import Law
from colsbm.model.ties import count_species, node_shares
from colsbm.model.variants import Variant
from colsbm.networks import Network


class Statistics(NamedTuple):
    """Expected links and observed dyads (..., M, Q, Q), and block sizes (..., M, Q)."""

    links: Array
    dyads: Array
    sizes: Array


@dataclass(frozen=True)
class Parameters:
    """Connectivity (alpha, Q x Q), proportions (pi, M x Q), density (delta, M), support (M x Q)."""

    connectivity: Array
    proportions: Array
    density: Array
    support: Array


class Criterion(NamedTuple):
    """Three measures of a fit. Higher is better."""

    bound: float
    icl: float
    bicl: float


def block_model(
    networks: Sequence[Network], variant: Variant, law: Law, shape: Shape
) -> BlockModel:
    node_counts = np.array([network.side_sizes for network in networks])
    n_dyads = sum(network.n_dyads for network in networks)
    n_species = count_species(networks, variant)
    return BlockModel(networks[0].kind, variant, law, shape, node_counts, n_dyads, n_species)


def sizes_and_entropy(
    networks: Sequence[Network], variant: Variant, memberships: Sequence[Array]
) -> tuple[Array, Array]:
    """The block sizes (M, Q) and entropies (M), with each membership counted once."""
    pairs = list(zip(node_shares(networks, variant), memberships, strict=True))
    sizes = [share @ each for share, each in pairs]
    return np.array(sizes), np.array([share @ entr(each).sum(1) for share, each in pairs])


def statistics_of(networks: Sequence[Network], memberships: Sequence[Array]) -> Statistics:
    """The sufficient statistics, from one (nodes x Q) array a network."""
    each = map(_network_statistics, networks, memberships)
    return Statistics(*map(np.array, zip(*each, strict=True)))


def _network_statistics(network: Network, memberships: Array) -> Statistics:
    n_rows, n_columns = network.links.shape
    rows, columns = memberships[:n_rows], memberships[-n_columns:]
    links = rows.T @ (network.links @ columns)
    dyads = np.outer(rows.sum(0), columns.sum(0)) - rows.T @ (network.unobserved @ columns)
    if network.kind == "bipartite":
        links, dyads = links + links.T, dyads + dyads.T
    else:
        dyads -= rows.T @ columns
    return Statistics(links, np.maximum(dyads, 0), memberships.sum(0))


def best_parameters(model: BlockModel, statistics: Statistics, support: Array) -> Parameters:
    """The exact M step. Pairs that meet in no network get connectivity zero."""
    links, dyads, sizes = statistics
    has_pair = pairs_met(support) & model.is_pair
    has_links = links.sum((1, 2)) > 0
    if model.variant.free_density and len(links) > 1 and has_links.any():
        connectivity, density = model.emission.solve_density(links, dyads, has_pair)
        reference = density[has_links.argmax()]
        connectivity = np.maximum(connectivity * reference, MIN_RATE)
        density = density / reference
    else:
        connectivity = model.emission.clip(links.sum(0) / (dyads.sum(0) + MIN_RATE))
        density = np.ones(len(links))
    if model.kind != "directed":
        connectivity = (connectivity + connectivity.T) / 2
    return Parameters(connectivity * has_pair.any(0), model.proportions(sizes), density, support)


def evaluate(
    model: BlockModel,
    networks: Sequence[Network],
    memberships: Sequence[Array],
    parameters: Parameters,
    statistics: Statistics | None = None,
    latent: float = 0.0,
) -> Criterion:
    """`latent` is what the bound has beyond the likelihood of the statistics."""
    family = model.law.family
    links, dyads, _ = statistics or statistics_of(
        list(map(family.as_fitted, networks)), memberships
    )
    sizes, entropy = sizes_and_entropy(networks, model.variant, memberships)
    rate = model.emission.clip(parameters.density[:, None, None] * parameters.connectivity)
    complete = (
        model.dyad_weight * model.emission.log_likelihood(links, dyads, rate).sum()
        + sum(map(family.constant, networks))
        + xlogy(sizes, parameters.proportions).sum()
        + latent
    )
    bound = complete + entropy.sum()
    penalty = model.penalty(parameters.support)
    return Criterion(float(bound), float(complete - penalty), float(bound - penalty))
