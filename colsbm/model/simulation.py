"""Simulate a collection from any of the models."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from colsbm.arrays import Array, Kind
from colsbm.errors import ColsbmError, require_integer
from colsbm.model.emissions import MANY_EVENTS, Emission
from colsbm.model.laws import Law, law_named
from colsbm.networks import Collection, Network


class Simulation(NamedTuple):
    """Simulated networks and each node's block, counted from 1: a pair of arrays if bipartite."""

    networks: Collection
    blocks: dict[str, Any]


def simulate(
    n_nodes: Sequence[Any] | Mapping[str, Any],
    connectivity: ArrayLike,
    proportions: Any,
    *,
    density: ArrayLike = 1.0,
    distribution: str = "bernoulli",
    dispersion: float = 1.0,
    directed: bool = True,
    bipartite: bool = False,
    seed: int | np.random.Generator = 0,
) -> Simulation:
    """Draw networks from a block model, to try a method where the truth is known.

    Args:
        n_nodes: The number of species of each network, as a list or by name. For a bipartite
            network it is a pair, of rows and columns.
        connectivity: The mean link from each role to each other, as a square table. Give one table
            for each network to make them unrelated.
        proportions: Each role's share of the species, for all networks or for each. For bipartite
            networks it is a pair, of rows and columns.
        density: A factor on the connectivity, for all networks or for each.
        distribution: "bernoulli", "poisson", "negative_binomial" or "tweedie".
        dispersion: The size k of the negative binomial, or phi of the Tweedie law.
        directed: Whether links have a direction.
        bipartite: Whether rows and columns are different kinds of species.
        seed: The same seed gives the same networks.

    Returns:
        The `networks`, and the true `blocks` of their species, counted from 1.

    >>> webs, blocks = simulate({"pond": 30}, [[0.05, 0.6], [0.05, 0.05]], [0.5, 0.5])
    >>> webs["pond"].n_nodes, sorted(set(blocks["pond"].tolist()))
    (30, [1, 2])
    """
    if not isinstance(n_nodes, Mapping):
        n_nodes = {f"simulated_{number}": size for number, size in enumerate(n_nodes, start=1)}
    kind: Kind = "bipartite" if bipartite else "directed" if directed else "undirected"
    law = law_named(distribution).family
    if law.parameter_counts:
        if not isinstance(dispersion, Real) or not 0 < float(dispersion) < np.inf:
            raise ColsbmError(f"dispersion must be a positive number, got {dispersion!r}.")
        law = Law(law).with_dispersion(float(dispersion)).family
    if not isinstance(seed, np.random.Generator):
        seed = require_integer("seed", seed, 0)
    rng = np.random.default_rng(seed)
    rates, shares = _parameters(len(n_nodes), connectivity, proportions, density, kind, law)

    networks, blocks = [], {}
    for index, (name, size) in enumerate(n_nodes.items()):
        if np.shape(size) != (2,) * bipartite:
            raise ColsbmError(
                f"Each entry of n_nodes is a number, or a pair if bipartite: {size!r}."
            )
        sides = [
            rng.choice(share.shape[1], require_integer("n_nodes", count, 1), p=share[index])
            for count, share in zip(np.atleast_1d(size).tolist(), shares, strict=True)
        ]
        matrix = of_kind(_draw_links(sides[0], sides[-1], rates[index], law, rng), kind)
        networks.append(Network.from_matrix(name, matrix, kind).noting("Simulated."))
        blocks[name] = (sides[0] + 1, sides[1] + 1) if bipartite else sides[0] + 1
    return Simulation(Collection(networks), blocks)


def draw_like(
    network: Network,
    blocks: tuple[Array, Array],
    rates: Array,
    law: Law,
    activities: tuple[Array, Array],
    rng: np.random.Generator,
) -> Network:
    """New links for the same nodes, given the blocks and activities of rows and columns."""
    family = law.family
    rates = rates / family.scale
    if not law.exposure:
        matrix = _draw_links(*blocks, rates, family, rng)
    elif family.has_linear_zeros and not network.covariates and rates.max() < MANY_EVENTS:
        matrix = _draw_active(blocks, activities, rates, rng)
    else:
        exposure = np.outer(*activities) * law.covariate_factor(network)
        matrix = sparse.coo_array(family.draw(rates[np.ix_(*blocks)] * exposure, rng))
    links = of_kind(matrix, network.kind)
    links = links.sign() if law.name == "bernoulli" else links
    return replace(
        network,
        links=links - links * network.unobserved,
        self_loops=0,
        doubts=(),
        notes=("Simulated.",),
    )


def of_kind(matrix: Any, kind: Kind) -> sparse.csr_array:
    """Without a diagonal unless bipartite, and symmetric if undirected."""
    if kind != "bipartite":
        upper = sparse.triu(matrix, 1)
        matrix = upper + (sparse.tril(matrix, -1) if kind == "directed" else upper.T)
    links = sparse.csr_array(matrix)
    links.eliminate_zeros()
    return links


def _draw_active(
    blocks: tuple[Array, Array],
    activities: tuple[Array, Array],
    rates: Array,
    rng: np.random.Generator,
) -> sparse.coo_array:
    """Draw the encounters of each pair of blocks, then their ends in proportion to activity."""
    totals = [
        np.bincount(own, weights, count)
        for own, weights, count in zip(blocks, activities, rates.shape, strict=True)
    ]
    counts = rng.poisson(rates * np.outer(*totals))
    ends = []
    for pair_block, own, weights, total in zip(
        np.indices(rates.shape), blocks, activities, totals, strict=True
    ):
        block, order = pair_block.repeat(counts.ravel()), np.argsort(own, kind="stable")
        positions = total.cumsum()[block] - rng.random(len(block)) * total[block]
        ends.append(
            order[np.minimum(np.searchsorted(weights[order].cumsum(), positions), len(own) - 1)]
        )
    return sparse.coo_array((np.ones(counts.sum()), tuple(ends)), tuple(map(len, blocks)))


def _parameters(
    count: int, connectivity: Any, proportions: Any, density: Any, kind: Kind, law: Emission
) -> tuple[Array, list[Array]]:
    """Rates (M, Q, Q), and proportions (M, Q) for each side."""
    try:
        rates = np.broadcast_to(density, count)[:, None, None] * np.array(
            connectivity, float, ndmin=2
        )
        sides = proportions if kind == "bipartite" else [proportions] * 2
        shares = [
            np.broadcast_to(np.asarray(side, float), (count, n_blocks))
            for side, n_blocks in zip(sides, rates.shape[1:], strict=True)
        ]
    except (TypeError, ValueError):
        raise ColsbmError(
            f"The shapes do not agree. For M = {count} networks and Q blocks, connectivity is "
            "Q x Q, proportions is Q or M x Q (a pair if bipartite), and density has M values."
        ) from None
    if not all((each >= 0).all() and np.allclose(each.sum(1), 1) for each in shares):
        raise ColsbmError("Each network's proportions must be non-negative and sum to 1.")
    if not ((rates >= 0) & (rates <= law.max_rate + 1e-9) & np.isfinite(rates)).all():
        raise ColsbmError(
            f"density x connectivity runs from {rates.min():g} to {rates.max():g}, "
            f"which the {law.name} law does not allow."
        )
    if kind == "undirected" and not np.allclose(rates, rates.swapaxes(1, 2)):
        raise ColsbmError("Undirected networks need a symmetric connectivity.")
    shares = [each / each.sum(1, keepdims=True) for each in shares]
    return np.minimum(rates, law.max_rate), shares[: 2 if kind == "bipartite" else 1]


def _draw_links(
    row_blocks: Array, column_blocks: Array, rates: Array, law: Emission, rng: np.random.Generator
) -> sparse.coo_array:
    rows, columns, weights = [], [], []
    for (row_block, column_block), rate in np.ndenumerate(rates):
        sources = np.flatnonzero(row_blocks == row_block)
        targets = np.flatnonzero(column_blocks == column_block)
        cells, gains = law.sample(len(sources) * len(targets), rate, rng)
        weights.append(gains)
        rows.append(sources[cells // max(1, len(targets))])
        columns.append(targets[cells % max(1, len(targets))])
    coordinates = np.concatenate(rows), np.concatenate(columns)
    shape = len(row_blocks), len(column_blocks)
    return sparse.coo_array((np.concatenate(weights, dtype=float), coordinates), shape)
