"""The quality of the search, and what each of its moves adds."""

import time
from collections.abc import Iterator
from contextlib import nullcontext
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np
import pandas as pd

from benchmarks.measure import Row
from benchmarks.published import EIGHT, MEDAN, mangal_datasets, shipped_collection
from colsbm import fit, simulate
from colsbm.inference.candidates import Candidates
from colsbm.model.simulation import Simulation
from colsbm.model.variants import model_names, variants_of
from colsbm.networks import Collection
from colsbm.paper.scenarios import bicl_from_truth
from colsbm.search import search, sweep, tuning

MODELS = list(variants_of("directed"))
PLANTED_SEEDS, MIXTURES, MISS = range(1000, 1060), 8, 0.5


def _no_candidates(engine: Any, fit: Candidates, *_: Any, **__: Any) -> Candidates:
    return Candidates.starting(fit.shape, fit.memberships, fit.support, fit.density)[:0]


SWITCHES: dict[str, Any] = {
    "matched starts": patch.object(search, "can_fill", return_value=False),
    "relabelling": patch.object(sweep, "relabellings", _no_candidates),
    "redrawing": patch.object(sweep, "redraws", _no_candidates),
    "dropping empty blocks": patch.object(search, "without_empty_blocks", return_value=None),
    "annealing": patch.object(tuning, "ROUNDS", 0),
    "annealing of close rivals": patch.object(tuning, "CLOSE_RIVAL", -1),
    "a wider search of few nodes": patch.object(tuning, "FEW_NODES", 0),
    "splits of a small network alone": patch.object(tuning, "OUTWEIGHED", np.inf),
}


class Case(NamedTuple):
    family: str
    networks: Collection
    model: str
    from_truth: float = -np.inf


def quality(peer_seconds: float) -> Iterator[Row]:
    """Seed 0 against the best of three seeds and, where blocks were planted, a fit from those."""
    cases = list(_cases())
    runs = [_run(cases, seed) for seed in range(3)]
    truth = np.array([case.from_truth for case in cases])
    best = np.max([truth, *(run["bicl"] for run in runs)], axis=0)
    table = runs[0].assign(gap=best - runs[0]["bicl"], below=truth - runs[0]["bicl"])
    for family, own in table.groupby("family", sort=False):
        is_planted = np.isfinite(own["below"]).all()
        yield (
            {"collections": family, "fits": len(own)}
            | _summary(own["gap"], own["cpu"])
            | {
                "below the truth": int((own["below"] > MISS).sum()) if is_planted else None,
                "by at most": max(0.0, own["below"].max()) if is_planted else None,
            }
        )


def without_each_move(peer_seconds: float) -> Iterator[Row]:
    """All cases again with one part of the search off, against the best score of any run."""
    cases, runs = list(_cases()), {}
    for name, switch in {"nothing": nullcontext(), **SWITCHES}.items():
        with switch:
            runs[name] = _run(cases, 0)
    best = np.max([[case.from_truth for case in cases], *(run["bicl"] for run in runs.values())], 0)
    for name, run in runs.items():
        yield {"without": name} | _summary(best - run["bicl"], run["cpu"])


def _summary(gaps: pd.Series, cpu: pd.Series) -> Row:
    return {
        "misses": int((gaps > MISS).sum()),
        "mean gap": gaps.mean(),
        "worst gap": gaps.max(),
        "CPU s": cpu.sum(),
    }


def _run(cases: list[Case], seed: int) -> pd.DataFrame:
    rows = []
    for case in cases:
        start = time.process_time()
        bicl = fit(case.networks, case.model, seed=seed).bicl
        rows.append({"family": case.family, "bicl": bicl, "cpu": time.process_time() - start})
    return pd.DataFrame(rows)


def _cases() -> Iterator[Case]:
    stream = shipped_collection("paper", "stream", select=None)
    for webs in (stream[stream.names[:3]], stream):
        yield from (Case("stream webs", webs, model) for model in model_names("directed"))

    for webs in mangal_datasets():
        models = MODELS if len(webs) > 1 else ["iid"]
        yield from (Case("Mangal data sets", webs, model) for model in models)
    mangal = shipped_collection("paper", "mangal")
    rng = np.random.default_rng(0)
    for _ in range(MIXTURES):
        names = rng.choice(mangal.names, rng.integers(3, 7), replace=False).tolist()
        yield from (Case("Mangal mixtures", mangal[names], model) for model in MODELS)

    dore = shipped_collection("pollination", "dore")
    for names in (MEDAN, EIGHT):
        yield from (Case("pollination", dore[names], model) for model in model_names("bipartite"))

    for model in MODELS:
        for data in (planted_collection(model, seed) for seed in PLANTED_SEEDS):
            yield Case(f"planted {model}", data.networks, model, bicl_from_truth(data, model, 0))
    for seed in range(4):
        communities = simulate([700] * 2, 0.002 + 0.05 * np.eye(4), [0.25] * 4, seed=seed)
        yield Case("planted communities", communities.networks, "iid")
        rates = [0.1 + 0.4 * np.eye(3), np.full((3, 3), 0.25)]
        unequal = simulate([64, 400], rates, [0.4, 0.3, 0.3], seed=seed).networks
        yield from (Case("planted, unequal sizes", unequal, model) for model in MODELS)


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
