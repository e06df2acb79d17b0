"""The search on real collections, against the best score ever seen for each.

`best_scores.csv` is that record. It only rises: a run that beats a score writes the new one.
"""

import os
import time
import warnings
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import Row
from benchmarks.published import beside_r, shipped_collection
from colsbm import ColsbmError, OverdispersionWarning, fit
from colsbm.io.atomic import atomic_file
from colsbm.networks import Collection

RECORD = Path(__file__).with_name("best_scores.csv")
SOURCES = {
    "dore": ("pollination", "dore"),
    "hummingbirds": ("hummingbirds", "visits"),
}
SEEDS, NEAR = (0, 1), 2.0


def gaps(peer_seconds: float) -> Iterator[Row]:
    """The search was designed on one set of collections, and is to be judged on the other."""
    runs = pd.concat([_run(seed, 1.0) for seed in SEEDS])
    runs["gap"] = pd.read_csv(RECORD)["best"].reindex(runs.index) - runs["bicl"]
    for (name, data), own in runs.groupby(["set", "data"], sort=False):
        yield {
            "set": name,
            "data": data,
            "fits": len(own),
            "within 2": (own["gap"] <= NEAR).mean(),
            "mean gap": own["gap"].mean(),
            "worst gap": own["gap"].max(),
            "CPU s a fit": own["cpu"].mean(),
        }


def raise_record(peer_seconds: float) -> Iterator[Row]:
    """Longer searches, from a fresh seed, so that the record is not the default's own best."""
    before = pd.read_csv(RECORD)["best"]
    rise = _run(int(np.random.default_rng().integers(100, 2**31)), 4.0)["bicl"] - before
    yield {"collections": len(rise), "records beaten": int((rise > 0.1).sum())}


def mixtures(peer_seconds: float) -> Iterator[Row]:
    """Beside R colSBM, which is slow, so on the two smallest mixtures that were held out."""
    cases = pd.read_csv(RECORD).query("set == 'held out' and data == 'mangal' and model == 'iid'")
    known = [(collection_of(case.data, case.networks), case.best) for case in cases.itertuples()]
    for webs, best in sorted(known, key=lambda each: each[0].table["nodes"].sum())[:2]:
        yield {"networks": len(webs), "best known": best} | beside_r(webs, "iid", 2, peer_seconds)


def _run(seed: int, effort: float) -> pd.DataFrame:
    table, scores, seconds = pd.read_csv(RECORD), [], []
    for case in table.itertuples():
        networks, start = collection_of(case.data, case.networks), time.process_time()
        with warnings.catch_warnings(action="ignore", category=OverdispersionWarning):
            found = fit(
                networks, case.model, distribution=case.distribution, seed=seed, effort=effort
            )
        scores.append(found.bicl)
        seconds.append(time.process_time() - start)
    best = np.maximum(pd.read_csv(RECORD)["best"], np.floor(np.array(scores) * 10) / 10)
    with atomic_file(RECORD) as file:
        file.write(table.assign(best=best).to_csv(index=False).encode())
    return table.assign(bicl=scores, cpu=seconds)


def collection_of(data: str, numbers: str) -> Collection:
    """Mangal's networks go by their identifiers, and others by their position from 1."""
    source = _source(data)
    if data == "mangal":
        return source[numbers.split()]
    return source[[source.names[int(number) - 1] for number in numbers.split()]]


@cache
def _source(data: str) -> Collection:
    return _complete_mangal_webs() if data == "mangal" else shipped_collection(*SOURCES[data])


def _complete_mangal_webs() -> Collection:
    """The paper's snapshot lacks some links, and the record is of webs that have them all."""
    folder = Path(os.environ.get("COLSBM_DATA", "data")).parent / "mangal"
    if not (folder / "edges.csv").exists():
        raise ColsbmError(f"it needs Mangal's nodes.csv and edges.csv in {folder}.")
    nodes, edges = (pd.read_csv(folder / f"{name}.csv", dtype=str) for name in ("nodes", "edges"))
    webs = {}
    for number, own in edges.groupby("network_id"):
        names = nodes.loc[nodes["network_id"] == number, "node"]
        counts = pd.crosstab(own["resource"], own["consumer"])
        webs[number] = counts.reindex(index=names, columns=names, fill_value=0).clip(upper=1)
    return Collection(webs)
