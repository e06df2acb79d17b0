"""Rank the links that sampling may have missed, and measure that ranking on links held out."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from colsbm.arrays import Array
from colsbm.errors import require_integer
from colsbm.io.replicates import random_stream
from colsbm.links.clues import CLUES, Clues
from colsbm.links.ensemble import block_factors
from colsbm.links.learning import Examples, clues_of, examples, fitted_weights, hide_links, weighed
from colsbm.model.scores import average_precision, roc_auc
from colsbm.networks import Collection, Network
from colsbm.networks.collection import as_collection
from colsbm.parallel import run_all
from colsbm.results.links import highest_absent, link_table
from colsbm.results.missing_links import MissingLinks
from colsbm.search.options import Progress, SearchOptions, silent
from colsbm.specification import Specification
from colsbm.tasks import Task

# Validations at effort 1, and the hidings within each from which its weights are learnt.
FOLDS, LESSONS = 3, 2
# Beyond this many nodes, one of each is enough.
MANY_NODES = 5000
# In a larger network, `top` looks only at the rows with most links.
MAX_SCANNED_CELLS = 20_000_000
CELLS_AT_ONCE = 200_000


def missing_links(
    networks: Any,
    *,
    seed: int = 0,
    effort: float = 1,
    n_jobs: int = 1,
    progress: Progress | None = None,
    synonyms: Any = None,
    match_species: bool = True,
) -> MissingLinks:
    """Rank the pairs of species whose link sampling may have missed.

    The ranking is learnt by hiding links of these same networks. Weights count as presences.

    Args:
        networks: A `Collection`, or anything that one can be made from.
        synonyms: A dict or table of names, each with its accepted name, for matching species.
        match_species: Whether a link that was seen in one network counts as a clue in another.
        seed: The same seed gives the same result.
        effort: How hard to search for the best fit. At 2 it takes about twice as long. Below 0.5
            there is a single quick search.
        n_jobs: How many cores to use. It changes no result.
        progress: A function that is called with a short message at each step, such as `print`.

    Returns:
        A `MissingLinks`. Its `top` lists the candidates, and its `verdict` says what to expect.

    >>> import colsbm
    >>> webs, _ = colsbm.simulate([24, 20], [[0.7, 0.05], [0.05, 0.7]], [0.5, 0.5], seed=0)
    >>> colsbm.missing_links(webs, effort=0.1).answers["answer"].item()
    'yes'
    """
    given = as_collection(networks)
    networks = Collection(given, synonyms=synonyms, match_species=match_species, notes=given.notes)
    presences = _presences(networks)
    search = SearchOptions.checked(seed, effort, n_jobs, progress)
    is_small = sum(each.n_nodes for each in presences) <= MANY_NODES
    n_folds, n_lessons = (
        max(1, round(search.effort * (FOLDS if is_small else 1))),
        LESSONS if is_small else 1,
    )

    quiet = replace(search, effort=1 if is_small else 0.25, n_jobs=1, progress=silent)
    tasks: list[Any] = [
        partial(_fold, presences, quiet, fold, n_lessons) for fold in range(n_folds)
    ]
    outcomes = []
    for outcome in run_all([*tasks, partial(block_factors, presences, quiet)], search.n_jobs):
        outcomes.append(outcome)
        search.progress(f"missing links: step {len(outcomes)} of {n_folds + 1}")
    *folds, factors = outcomes
    weights = np.mean([each for each, _ in folds], axis=0)
    provenance = Task(networks, "iid", Specification(), search).provenance | {"folds": n_folds}
    scores = pd.DataFrame(
        [row for _, rows in folds for row in rows],
        columns=["method", "average_precision", "auc", "precision_at_10"],
    )
    validation = scores.groupby("method", sort=False).mean().reset_index()
    return MissingLinks(
        networks,
        dict(zip(("intercept", *CLUES), weights.tolist(), strict=True)),
        validation,
        factors,
        provenance,
    )


def _presences(networks: Collection) -> list[Network]:
    return [replace(each.binarised(), covariates={}) for each in networks.networks]


def _fold(
    networks: Sequence[Network], search: SearchOptions, fold: int, n_lessons: int
) -> tuple[Array, list[Any]]:
    """The links held out here are gone before any others are hidden to learn the weights."""
    rng = random_stream(search.seed, "missing links", fold)

    def fresh() -> SearchOptions:
        return replace(search, seed=int(rng.integers(2**31)))

    seen = hide_links(networks, rng)
    lessons = [
        each for _ in range(n_lessons) for each in examples(seen, hide_links(seen, rng), fresh())
    ]
    weights = fitted_weights(lessons)
    return weights, [
        row for each in examples(networks, seen, fresh()) for row in _scored(each, weights, rng)
    ]


def _scored(
    held_out: Examples, weights: Array, rng: np.random.Generator
) -> Iterator[tuple[str, float, float, float]]:
    is_link = held_out.is_link
    if not is_link.any() or is_link.all():
        return
    tie_breaker = rng.random(len(is_link))
    for method, scores in {"ranking": weighed(held_out.clues, weights), **held_out.rules}.items():
        hits = is_link[np.lexsort((tie_breaker, -scores))]
        yield (
            method,
            average_precision(hits),
            roc_auc(scores[is_link], scores[~is_link]),
            float(hits[:10].mean()),
        )


def scores_of(result: MissingLinks, name: str) -> Array:
    clues = clues_of(_presences(result.networks), result.factors)[result.networks.position(name)]
    return _scores(clues, result, np.arange(clues.network.links.shape[0]))


def top_of(result: MissingLinks, count: int) -> pd.DataFrame:
    count, tables = require_integer("top", count, 1), []
    for clues in clues_of(_presences(result.networks), result.factors):
        network = clues.network
        scanned = (
            np.argsort(np.argsort(-clues.row_degrees, kind="stable"))
            < MAX_SCANNED_CELLS / network.links.shape[1]
        )
        # Looking a little further shows whether the last ones tie with others that are left out.
        rows, columns, scores = highest_absent(
            network, partial(_scores, clues, result), np.where(scanned, 2.0, -1), 2 * count + 50
        )
        ranks, ties = (
            pd.Series(-scores).rank(method="min"),
            pd.Series(scores).groupby(scores).transform("size"),
        )
        table = (
            link_table(network, rows, columns, {"score": scores, "ties": ties - 1})
            .assign(rank=ranks.astype(int))
            .head(count)
        )
        tables.append(table.assign(reason=_reasons(clues, result, rows[:count], columns[:count])))
    return pd.concat(tables, ignore_index=True)


def _scores(clues: Clues, result: MissingLinks, rows: Array) -> Array:
    """Rounding lets dyads with the same clues tie."""
    weights, step = (
        np.array(list(result.weights.values())),
        CELLS_AT_ONCE // clues.network.links.shape[1] + 1,
    )
    parts = [
        weighed(clues.of(rows[first : first + step]), weights)
        for first in range(0, len(rows), step)
    ]
    mantissa, exponent = np.frexp(np.concatenate(parts))
    return np.ldexp(mantissa.round(5), exponent)


def _reasons(clues: Clues, result: MissingLinks, rows: Array, columns: Array) -> list[str]:
    """Records elsewhere are the plainest reason. Failing those, the clues that add most."""
    if not len(rows):
        return []
    cells = np.arange(len(rows)), columns
    added = clues.of(rows)[cells] * [result.weights[name] for name in CLUES]
    seen, chances = (each[cells].astype(int) for each in clues.elsewhere(rows))
    rates, reasons = clues.blocks(rows)[cells], []
    for index, own in enumerate(added):
        part = dict(zip(CLUES, own, strict=True))
        degrees = clues.row_degrees[rows[index]], clues.column_degrees[columns[index]]
        options = {
            f"{rates[index]:.0%} of pairs with these roles are linked": part["blocks"],
            f"they have {degrees[0]:.0f} and {degrees[1]:.0f} other partners": part["row degree"]
            + part["column degree"],
            "species with the same partners have this link": part["paths"]
            + part["like rows"]
            + part["like columns"],
            "species with like traits have this link": part["row traits"] + part["column traits"],
        }
        elsewhere = f"seen in {seen[index]} of the {chances[index]} other networks that have both"
        if chances[index] == 1:
            elsewhere = "seen in the one other network that has both"
        reasons.append(elsewhere if seen[index] else max(options, key=options.__getitem__))
    return reasons
