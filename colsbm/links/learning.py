"""Learn how to weigh the clues, by hiding links and finding them again."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import expit, log_expit

from colsbm.arrays import Array
from colsbm.links.clues import Clues, Records
from colsbm.links.ensemble import Factors, block_factors
from colsbm.model.simulation import of_kind
from colsbm.networks import Network
from colsbm.search.options import SearchOptions

HIDDEN_SHARE = 0.2
# A larger collection is learnt from, and validated on, a random sample of its rows.
MAX_CELLS = 400_000
# The intercept, then a weight for each clue: what the data sets of Mangal teach on average, and
# modest guesses for traits. Small data keep about these; `benchmarks.links.prior` refits them.
PRIOR = np.array([-1.4, 1, 0.7, 0.2, 0.1, 0.1, 0.4, 0.4, 0, 0.7, 1.1, -0.5, 0, 0, 0.2, 0.2])
# About the simple rule "elsewhere", which suits sites that sample one community.
RULE_PRIOR = np.array([-1.6, 1, 0, 1, 1, 0, 0, 0, 0, 1.8, 0, 0, 0, 0, 0.2, 0.2])
PRIOR_PRECISION = 20.0


class Examples(NamedTuple):
    """The zeros of one network after hiding: clues, scores of simple rules, and the truth."""

    clues: Array
    rules: dict[str, Array]
    is_link: Array


def hide_links(networks: Sequence[Network], rng: np.random.Generator) -> list[Network]:
    def hidden(network: Network) -> Network:
        links = network.links.copy()
        links.data = (rng.random(links.nnz) >= HIDDEN_SHARE) * 1.0
        links = of_kind(links, network.kind)
        links.eliminate_zeros()
        return replace(network, links=links)

    return list(map(hidden, networks))


def clues_of(networks: Sequence[Network], factors: Sequence[Factors]) -> list[Clues]:
    records = Records(networks)
    return [
        Clues(each, own, records, index)
        for index, (each, own) in enumerate(zip(networks, factors, strict=True))
    ]


def examples(
    whole: Sequence[Network], seen: Sequence[Network], search: SearchOptions
) -> list[Examples]:
    """Only `seen` reaches the clues and the fits. `whole` gives the truth, and nothing else."""
    rng = np.random.default_rng(search.seed)
    share = min(1, MAX_CELLS / sum(np.prod(each.links.shape) for each in seen))
    found = []
    for truth, clues in zip(whole, clues_of(seen, block_factors(seen, search)), strict=True):
        n_rows = truth.links.shape[0]
        rows = np.sort(rng.permutation(n_rows)[: int(np.ceil(share * n_rows))])
        zeros = _zeros(clues, rows)
        rules = {name: scores[zeros] for name, scores in clues.simple_rules(rows).items()}
        found.append(Examples(clues.of(rows)[zeros], rules, truth.links[rows].toarray()[zeros] > 0))
    return found


def _zeros(clues: Clues, rows: Array) -> Array:
    """Observed zeros between species that a field worker would still have listed."""
    network, columns = clues.network, np.arange(len(clues.column_degrees))
    zeros = sparse.csr_array(network.links[rows] + network.unobserved[rows]).toarray() == 0
    has_row, has_column = clues.row_degrees > 0, clues.column_degrees > 0
    if network.kind != "bipartite":
        has_row = has_column = has_row | has_column
        zeros &= (
            columns > rows[:, None] if network.kind == "undirected" else columns != rows[:, None]
        )
    return zeros & has_row[rows, None] & has_column


def fitted_weights(lessons: Sequence[Examples]) -> Array:
    """A logistic regression, drawn toward the prior that suits the lessons best."""
    is_link = np.concatenate([each.is_link for each in lessons])
    clues = np.concatenate([each.clues for each in lessons])
    design = np.column_stack([np.ones(len(is_link)), clues])
    fits = [_regression(design, is_link, prior) for prior in np.linspace(PRIOR, RULE_PRIOR, 3)]
    return max(fits, key=lambda fit: fit[0])[1]


def _regression(design: Array, is_link: Array, prior: Array) -> tuple[float, Array]:
    """The log posterior at its mode, and that mode."""
    weights = prior.copy()
    for _ in range(50):
        chance = expit(design @ weights)
        gradient = (is_link - chance) @ design - PRIOR_PRECISION * (weights - prior)
        curvature = (design.T * (chance * (1 - chance))) @ design
        step = np.linalg.solve(curvature + PRIOR_PRECISION * np.eye(len(prior)), gradient)
        weights += step / max(1, np.abs(step).max())
        if np.abs(step).max() < 1e-4:
            break
    likelihood = log_expit(np.where(is_link, 1, -1) * (design @ weights)).sum()
    return likelihood - PRIOR_PRECISION / 2 * ((weights - prior) ** 2).sum(), weights


def weighed(clues: Array, weights: Array) -> Array:
    return expit(weights[0] + clues @ weights[1:])
