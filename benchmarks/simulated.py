"""Benchmarks on simulated networks with planted blocks."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.measure import Row, measure
from benchmarks.peers import graph_tool
from colsbm import fit, read, simulate
from colsbm.experiments.scenarios import bicl_from_truth
from colsbm.experiments.scores import adjusted_rand_index
from colsbm.model.simulation import Simulation
from colsbm.networks.collection import Collection, as_collection

PLANTED_COLLECTIONS = 60
TURNS = 5


def sparse_webs(n_networks: int, n_nodes: int, n_links: int) -> Simulation:
    """Eight unequal blocks, with a few strong pairs among many weak ones."""
    rng = np.random.default_rng(1)
    rates, shares = rng.uniform(0, 1, (8, 8)) ** 5 + 0.01, rng.dirichlet([20] * 8)
    rates *= n_links / n_nodes**2 / (shares @ rates @ shares)
    return simulate([n_nodes] * n_networks, rates, shares, seed=rng)


def small_webs(n_networks: int) -> Simulation:
    """Food webs of 50 species in six blocks, each with its own proportions."""
    rng = np.random.default_rng(1)
    rates = 0.9 * np.triu(rng.uniform(0, 1, (6, 6)) ** 2, 1) + 0.01
    return simulate([50] * n_networks, rates, rng.dirichlet([3] * 6, n_networks), seed=rng)


def large(peer_seconds: float) -> Iterator[Row]:
    """Ten networks of 10,000 nodes and 100,000 links. Times include reading the edge lists."""
    data = sparse_webs(10, 10_000, 100_000)
    with tempfile.TemporaryDirectory() as folder:
        _write_edge_lists(data, Path(folder))
        for n_blocks in (8, None):
            yield from _on_cores(data, partial(read, folder), n_blocks)


def report(peer_seconds: float) -> Iterator[Row]:
    """From edge lists to a study's report. A square of 100,000 nodes would take 10 GB or more."""
    for n_networks, n_nodes in ((10, 10_000), (1, 100_000)):
        with tempfile.TemporaryDirectory() as folder:
            _write_edge_lists(sparse_webs(n_networks, n_nodes, 10 * n_nodes), Path(folder, "webs"))
            config = Path(folder, "large.yaml")
            config.write_text("collections: {webs: {files: webs, models: [pi]}}")
            command = [sys.executable, "-m", "colsbm", "run", str(config), "--cores", "1"]
            run = measure(subprocess.run, command, capture_output=True, check=True)
        yield {"networks": n_networks, "nodes": n_nodes, **run.costs}


def many(peer_seconds: float) -> Iterator[Row]:
    data = small_webs(1000)
    yield from _on_cores(data, partial(as_collection, data.networks), None)


def one_large(peer_seconds: float) -> Iterator[Row]:
    data = sparse_webs(1, 10_000, 100_000)
    ours = measure(fit, data.networks, "iid", n_blocks=8)
    row = {"program": "colsbm", "BIC-L": ours.result.bicl, "ARI": _ari(ours.result, data)}
    yield row | {"CPU s": ours.cpu, "peak MB": ours.megabytes}
    if peer := graph_tool(data.networks, 8, peer_seconds):
        found = peer.assignment.memberships[0].argmax(1) if peer.assignment else None
        ari = None if found is None else adjusted_rand_index(found, *data.blocks.values())
        yield {
            "program": "graph-tool",
            "BIC-L": peer.bicl,
            "ARI": ari,
            "CPU s": peer.cpu,
            "peak MB": peer.megabytes,
        }


def planted(peer_seconds: float) -> Iterator[Row]:
    """How often the search ends below a fit that starts from the true blocks."""
    for model in ("iid", "pi", "delta", "deltapi"):
        collections = (
            _random_collection(model, seed) for seed in range(1000, 1000 + PLANTED_COLLECTIONS)
        )
        gaps = np.array(
            [
                bicl_from_truth(data, model, 0) - fit(data.networks, model).bicl
                for data in collections
            ]
        )
        yield {
            "model": model,
            "collections": len(gaps),
            "short by over 0.5": (gaps > 0.5).sum(),
            "worst": max(0.0, gaps.max()),
        }


def _random_collection(model: str, seed: int) -> Simulation:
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


def _write_edge_lists(data: Simulation, folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    for network in data.networks.networks:
        rows, columns = network.links.nonzero()
        links = pd.DataFrame({"resource": rows + 1, "consumer": columns + 1})
        links.to_csv(folder / f"{network.name}.csv", index=False)


def _read_and_fit(networks: Callable[[], Collection], **options: Any) -> tuple[Any, float]:
    """The fit, and its wall time without the reading."""
    collection, start = networks(), time.perf_counter()
    return fit(collection, "pi", **options), time.perf_counter() - start


def _on_cores(
    data: Simulation, networks: Callable[[], Collection], n_blocks: int | None
) -> Iterator[Row]:
    """Speed-ups are those of the fit, since reading takes no `n_jobs`.

    The host's load drifts, so one core, two cores and a pair of fits take turns. The pair shares
    nothing, so it shows the most that two cores give. Costs are means over the turns.
    """
    run_with = partial(measure, _read_and_fit, networks, n_blocks=n_blocks)
    turns, paired = [], []
    for _ in range(TURNS):
        turns.append([run_with(n_jobs=n_jobs) for n_jobs in (1, 2)])
        with ThreadPoolExecutor(2) as pool:
            paired += [run.result[1] for run in pool.map(lambda _: run_with(), range(2))]
    seconds = np.array([[run.result[1] for run in turn] for turn in turns])
    first, one_core = turns[0][0].result[0], seconds[:, 0]
    ceiling = 2 * one_core.mean() / np.mean(paired)
    for n_jobs, runs, times in zip((1, 2), zip(*turns, strict=True), seconds.T, strict=True):
        result, by_turn = runs[0].result[0], one_core / times
        yield {
            "n_blocks": n_blocks or f"selected: {result.n_blocks}",
            "n_jobs": n_jobs,
            "BIC-L": result.bicl,
            "ARI": _ari(result, data),
            **pd.DataFrame([run.costs for run in runs]).mean(),
            "stolen s": np.mean([run.stolen for run in runs]),
            "fit s": times.mean(),
            "speed-up": one_core.sum() / times.sum(),
            "by turn": f"{by_turn.min():.2f} to {by_turn.max():.2f}",
            "of two separate fits": ceiling if n_jobs == 2 else None,
            "identical": all(run.result[0].blocks.equals(first.blocks) for run in runs),
        }


def _ari(result: Any, data: Simulation) -> float:
    """Over all networks at once. Nodes are labelled with their number."""
    truth = [
        data.blocks[name][table.index.astype(int) - 1] for name, table in result.memberships.items()
    ]
    return adjusted_rand_index(result.blocks["block"], np.concatenate(truth))
