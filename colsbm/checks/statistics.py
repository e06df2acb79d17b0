"""Each network's statistics, against those of networks simulated from the fit."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from colsbm.arrays import Array
from colsbm.model.laws import variance_over_mean
from colsbm.networks import Network
from colsbm.results.fit import Fit

# Nestedness compares all pairs of nodes.
MAX_NESTED_NODES = 3000


def against_simulations(
    fit: Fit, name: str, count: int, rng: np.random.Generator
) -> Iterator[dict[str, Any]]:
    """The nodes keep their memberships, so a network with shared proportions keeps its own."""
    network, has_counts = fit.networks[name], fit.distribution in ("poisson", "negative_binomial")
    recipe = fit.recipe(name)
    simulated = [
        statistics(recipe.with_own_nodes(rng.random(network.n_nodes), rng)[0], has_counts)
        for _ in range(count)
    ]
    for title, observed in statistics(network, has_counts).items():
        values = [each[title] for each in simulated]
        low, high = (
            np.quantile(values, 0.025, method="lower"),
            np.quantile(values, 0.975, method="higher"),
        )
        yield {
            "network": name,
            "statistic": title,
            "observed": observed,
            "low": float(low),
            "median": float(np.median(values)),
            "high": float(high),
            "within": bool(low - 1e-9 <= observed <= high + 1e-9),
        }


def statistics(network: Network, has_counts: bool) -> dict[str, float]:
    links = network.links.sign()
    n_predators, n_prey = links.sum(1), links.sum(0)
    found: dict[str, Any] = {"links": network.n_links}
    if network.kind == "directed":
        is_basal = (n_prey == 0) & (n_predators > 0)
        basal_prey = is_basal @ links
        found |= {
            "spread of degrees": (n_predators + n_prey).std(),
            "basal species": is_basal.sum(),
            "top species": ((n_predators == 0) & (n_prey > 0)).sum(),
            "omnivory": ((basal_prey > 0) & (basal_prey < n_prey)).sum()
            / max(1, np.count_nonzero(n_prey)),
        }
    else:
        found["spread of degrees"] = np.r_[n_predators, n_prey].std()
        if network.n_nodes <= MAX_NESTED_NODES:
            found["nestedness"] = nestedness(links)
    if has_counts:
        found["dispersion"] = variance_over_mean([network])
    return {title: float(value) for title, value in found.items()}


def nestedness(links: sparse.csr_array) -> float:
    """NODF, from 0 to 1: the mean share of a node's partners that a richer node has too."""

    def overlap(cells: Array) -> float:
        degrees = cells.sum(1)
        return float(
            ((cells @ cells.T) * (degrees[:, None] > degrees) / np.maximum(degrees, 1)).sum()
        )

    cells = links.toarray()
    return (overlap(cells) + overlap(cells.T)) / max(1, sum(n * (n - 1) / 2 for n in cells.shape))
