"""The search on planted collections, and what each of its moves adds."""

import time
from collections.abc import Iterator
from contextlib import nullcontext
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np
import pandas as pd

from benchmarks.measure import Row
from benchmarks.record import RECORD, collection_of
from colsbm import fit, simulate
from colsbm.inference.candidates import Candidates
from colsbm.model.simulation import Simulation
from colsbm.model.variants import variants_of
from colsbm.networks import Collection
from colsbm.paper.scenarios import bicl_from_truth
from colsbm.search import search, sweep, tuning

MODELS = list(variants_of("directed"))
PLANTED_SEEDS, MISS = range(1000, 1060), 0.5


def _no_candidates(engine: Any, fit: Candidates, *_: Any, **__: Any) -> Candidates:
    return Candidates.starting(fit.shape, fit.memberships, fit.support, fit.density)[:0]


SWITCHES: dict[str, Any] = {
    "matched starts": patch.object(search, "can_fill", return_value=False),
    "relabelling": patch.object(sweep, "relabellings", _no_candidates),
    "redrawing": patch.object(sweep, "redraws", _no_candidates),
    "dropping empty blocks": patch.object(search, "without_empty_blocks", return_value=None),
    "a population": patch.object(tuning, "POPULATION_NODES", 0),
    "a wider search of few nodes": patch.object(tuning, "FEW_NODES", 0),
    "splits of a small network alone": patch.object(tuning, "OUTWEIGHED", np.inf),
}


class Case(NamedTuple):
    networks: Collection
    model: str
    best: float


def planted(peer_seconds: float) -> Iterator[Row]:
    """How often the search ends below a fit that starts from the planted blocks."""
    for model in MODELS:
        cases = [
            Case(data.networks, model, bicl_from_truth(data, model, 0))
            for data in (planted_collection(model, seed) for seed in PLANTED_SEEDS)
        ]
        run = _run(cases)
        below = [case.best for case in cases] - run["bicl"]
        yield {
            "model": model,
            "collections": len(cases),
            "below the truth": int((below > MISS).sum()),
            "by at most": max(0.0, below.max()),
            "CPU s": run["cpu"].sum(),
        }


def without_each_move(peer_seconds: float) -> Iterator[Row]:
    """The collections that the search was designed on, with one part of it off."""
    record = pd.read_csv(RECORD).query("set == 'design'").itertuples()
    cases = [Case(collection_of(x.data, x.networks), x.model, x.best) for x in record]
    for name, switch in {"nothing": nullcontext(), **SWITCHES}.items():
        with switch:
            run = _run(cases)
        gaps = [case.best for case in cases] - run["bicl"]
        yield {
            "without": name,
            "mean gap": gaps.mean(),
            "worst gap": gaps.max(),
            "CPU s": run["cpu"].sum(),
        }


def _run(cases: list[Case]) -> pd.DataFrame:
    rows = []
    for case in cases:
        start = time.process_time()
        rows.append(
            {"bicl": fit(case.networks, case.model).bicl, "cpu": time.process_time() - start}
        )
    return pd.DataFrame(rows)


def planted_collection(model: str, seed: int) -> Simulation:
    """Two to five networks of 40 to 110 nodes, in three to six blocks."""
    rng, directed = np.random.default_rng(seed), seed % 2 == 0
    n_blocks, n_networks = rng.integers(3, 7), rng.integers(2, 6)
    rates = 0.75 * rng.uniform(0, 1, (n_blocks, n_blocks)) ** 2 + 0.03
    shares = rng.dirichlet([8] * n_blocks, n_networks if "pi" in model else 1)
    if "pi" in model:
        shares[:, 1:] *= rng.random(shares[:, 1:].shape) > 0.2
    return simulate(
        rng.integers(40, 110, n_networks).tolist(),
        rates if directed else np.triu(rates) + np.triu(rates, 1).T,
        shares / shares.sum(1, keepdims=True),
        density=rng.uniform(0.4, 1.2, n_networks) if "delta" in model else 1,
        directed=directed,
        seed=rng,
    )
