"""Benchmarks on simulated networks with planted blocks."""

import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.measure import Row, measure
from benchmarks.peers import graph_tool
from colsbm import fit, read, simulate
from colsbm.model.scores import adjusted_rand_index
from colsbm.model.simulation import Simulation
from colsbm.networks.collection import Collection, as_collection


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
            yield _fit_once(data, partial(read, folder), n_blocks)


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
    yield _fit_once(data, partial(as_collection, data.networks), None)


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


def _write_edge_lists(data: Simulation, folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    for network in data.networks.networks:
        rows, columns = network.links.nonzero()
        links = pd.DataFrame({"resource": rows + 1, "consumer": columns + 1})
        links.to_csv(folder / f"{network.name}.csv", index=False)


def _read_and_fit(networks: Callable[[], Collection], n_blocks: int | None) -> Any:
    return fit(networks(), "pi", n_blocks=n_blocks)


def _fit_once(data: Simulation, networks: Callable[[], Collection], n_blocks: int | None) -> Row:
    run = measure(_read_and_fit, networks, n_blocks)
    blocks = n_blocks or f"selected: {run.result.n_blocks}"
    return {
        "n_blocks": blocks,
        "BIC-L": run.result.bicl,
        "ARI": _ari(run.result, data),
        **run.costs,
    }


def _ari(result: Any, data: Simulation) -> float:
    """Over all networks at once. Nodes are labelled with their number."""
    truth = [
        data.blocks[name][table.index.astype(int) - 1] for name, table in result.memberships.items()
    ]
    return adjusted_rand_index(result.blocks["block"], np.concatenate(truth))
