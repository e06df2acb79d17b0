"""Run other programs on the same data, and score their memberships with our criterion."""

import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import block_diag

from colsbm.errors import ColsbmError
from colsbm.inference.assignment import Assignment
from colsbm.inference.exact import solve
from colsbm.model.laws import law_named
from colsbm.model.variants import variant_named
from colsbm.networks import Collection

HERE = Path(__file__).parent


class PeerFit(NamedTuple):
    """With no `bicl`, the peer ran out of time and `cpu` is what it had used."""

    cpu: float
    megabytes: int
    bicl: float | None = None
    assignment: Assignment | None = None


def r_colsbm(networks: Collection, model: str, seconds: float) -> PeerFit | None:
    """The R package with its defaults, on one core. None if it is not installed."""
    if not seconds or not _works("Rscript", "-e", "library(colSBM); library(jsonlite)"):
        return None
    matrices = {each.name: each.to_dense().astype(int).tolist() for each in networks.networks}
    request = {"matrices": matrices, "model": model, "bipartite": networks.bipartite, "seed": 0}
    answer, costs = _ask(["Rscript", str(HERE / "fit_colsbm.R")], request, seconds)
    if answer is None:
        return costs
    sides = (
        answer["memberships"] if networks.bipartite else [[each] for each in answer["memberships"]]
    )
    memberships = [block_diag(*each) for each in sides]
    variant = variant_named(model, networks.kind)
    supports = answer["support"] if networks.bipartite else [answer["support"]]
    support = np.hstack(
        [
            np.array(each, bool).T | (not free)
            for each, free in zip(supports, variant.free_proportions, strict=True)
        ]
    )
    shape = tuple(len(side[0]) for side in sides[0])
    assignment = Assignment(shape, memberships, support, np.ones(len(networks)))
    return _scored(networks, model, assignment, costs._replace(cpu=answer["cpu_seconds"]))


def graph_tool(networks: Collection, n_blocks: int, seconds: float) -> PeerFit | None:
    """graph-tool does not install with pip, so it may belong to the system's Python."""
    pythons = (
        each for each in ("python3", "/usr/bin/python3") if _works(each, "-c", "import graph_tool")
    )
    python = next(pythons, None) if seconds else None
    if python is None:
        return None
    (network,) = networks.networks
    request = {
        "nodes": network.n_nodes,
        "links": np.transpose(network.links.nonzero()).tolist(),
        "blocks": n_blocks,
    }
    answer, costs = _ask([python, str(HERE / "fit_graph_tool.py")], request, seconds)
    if answer is None:
        return costs
    blocks = np.unique(answer["blocks"], return_inverse=True)[1]
    count = int(blocks.max()) + 1
    assignment = Assignment(
        (count,), [np.eye(count)[blocks]], np.ones((1, count), bool), np.ones(1)
    )
    return _scored(networks, "iid", assignment, costs._replace(cpu=answer["cpu_seconds"]))


def _works(*command: str) -> bool:
    return (
        bool(shutil.which(command[0]))
        and not subprocess.run(command, capture_output=True, check=False).returncode
    )


def _ask(command: list[str], request: Any, seconds: float) -> tuple[Any, PeerFit]:
    """The limit is on CPU time, so that other load cannot shorten a peer's turn."""
    with tempfile.TemporaryDirectory() as folder:
        question, answer = Path(folder, "request.json"), Path(folder, "answer.json")
        question.write_text(json.dumps(request))
        limited = [
            "sh",
            "-c",
            f'ulimit -t {round(seconds)}; exec "$@"',
            "sh",
            *command,
            question,
            answer,
        ]
        process = subprocess.Popen(list(map(str, limited)), stdout=subprocess.DEVNULL, cwd=folder)
        _, process.returncode, usage = os.wait4(process.pid, 0)
        costs = PeerFit(usage.ru_utime + usage.ru_stime, usage.ru_maxrss >> 10)
        if not answer.exists() and costs.cpu < 0.95 * seconds:
            raise ColsbmError(f"{command[-1]} failed; its message is above.")
        return json.loads(answer.read_text()) if answer.exists() else None, costs


def _scored(networks: Collection, model: str, assignment: Assignment, costs: PeerFit) -> PeerFit:
    variant, law = variant_named(model, networks.kind), law_named("bernoulli")
    return costs._replace(
        bicl=solve(networks.networks, variant, law, assignment).criterion.bicl,
        assignment=assignment,
    )
