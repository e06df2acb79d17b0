"""Benchmarks on the published data of the shipped studies. They need a network or COLSBM_DATA."""

import itertools
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.measure import Row, measure
from benchmarks.peers import r_colsbm
from colsbm import compare, fit, partition
from colsbm.io.download import fetch, file_name
from colsbm.model.scores import adjusted_rand_index
from colsbm.networks import Collection
from colsbm.study.definition.config import load_study, read_config
from colsbm.study.definition.data import read_collection
from colsbm.study.shipped import EXAMPLE_CONFIG

MEDAN = ["medan2002ld", "medan2002rb"]
EIGHT = [
    *MEDAN,
    "dupont2003",
    "olensen2002aig",
    "olensen2002flo",
    "ramirez1992",
    "small1976",
    "vazquez2002",
]


def stream(peer_seconds: float) -> Iterator[Row]:
    networks = shipped_collection("paper", "stream")
    for model in ("sep", "iid", "pi", "delta", "deltapi"):
        yield beside_r(networks, model, 10, peer_seconds)


def bipartite(peer_seconds: float) -> Iterator[Row]:
    networks = shipped_collection("pollination", "dore")
    for names, model in ((MEDAN, "sep"), (MEDAN, "iid"), (MEDAN, "pirho"), (EIGHT, "iid")):
        yield {"networks": len(names)} | beside_r(networks[names], model, 5, peer_seconds)


def mangal(peer_seconds: float) -> Iterator[Row]:
    networks, runs = shipped_collection("paper", "mangal"), []
    for seed in range(3):
        run = measure(partition, networks, "pi", seed=seed, n_jobs=2)
        runs.append(list(run.result.labels.values()))
        agreement = itertools.starmap(adjusted_rand_index, itertools.product(runs[:-1], runs[-1:]))
        yield {
            "seed": seed,
            "sep": fit(networks, "sep", seed=seed).bicl,
            "one group": run.result.whole.bicl,
            "splits alone": run.result.unrefined_score,
            "refined": run.result.score,
            "groups": _sizes(run.result.groups),
            "ARI with earlier seeds": ", ".join(f"{each:.2f}" for each in agreement),
            **run.costs,
        }


def pollination(peer_seconds: float) -> Iterator[Row]:
    networks = shipped_collection("pollination", "dore")
    run = measure(compare, networks, n_jobs=2)
    yield {
        "task": "compare",
        "best": run.result.best.model,
        "BIC-L": run.result.best.bicl,
        **run.costs,
    }
    run = measure(partition, networks, "pirho", n_jobs=2)
    yield {
        "task": "partition, pirho",
        "best": _sizes(run.result.groups),
        "BIC-L": run.result.score,
        **run.costs,
    }


def mangal_datasets() -> list[Collection]:
    mangal, datasets = shipped_collection("paper", "mangal"), defaultdict(list)
    for network in mangal.networks:
        datasets[dict(network.metadata)["dataset_id"]].append(network.name)
    return [mangal[names] for names in datasets.values()]


def beside_r(networks: Collection, model: str, n_seeds: int, peer_seconds: float) -> Row:
    """Ours is the mean time and the worst fit over the seeds, half run before R and half after."""
    first = measure(_fit_seeds, networks, model, range(0, n_seeds, 2))
    peer = r_colsbm(networks, model, peer_seconds) if model != "sep" else None
    second = measure(_fit_seeds, networks, model, range(1, n_seeds, 2))
    cpu, at_least = (first.cpu + second.cpu) / n_seeds, "over " * bool(peer and peer.bicl is None)
    return {
        "model": model,
        "BIC-L": float(np.min(first.result + second.result)),
        "CPU s": cpu,
        "peak MB": max(first.megabytes, second.megabytes),
        "R: BIC-L": peer and peer.bicl,
        "R: CPU s": peer and f"{at_least}{peer.cpu:.0f}",
        "R: peak MB": peer and peer.megabytes,
        "CPU ratio": peer and f"{at_least}{peer.cpu / cpu:.0f}",
    }


def _fit_seeds(networks: Collection, model: str, seeds: range) -> list[float]:
    return [fit(networks, model, seed=seed).bicl for seed in seeds]


def _sizes(groups: list[list[str]]) -> str:
    return ", ".join(str(len(group)) for group in groups)


def shipped_collection(config: str, name: str, **reading: Any) -> Collection:
    path = EXAMPLE_CONFIG.with_name(f"{config}.yaml")
    collection = load_study(read_config(path), [path])["collections"][name]
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, file_name(collection["download"]["url"]))
        fetch(target=file, **collection["download"])
        return read_collection(
            [str(file)], collection["read"] | reading, collection.get("catalogue")
        )
