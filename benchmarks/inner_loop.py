"""The cost of starting up, and of one EM iteration."""

import subprocess
import sys
import timeit
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from benchmarks.measure import Row, measure
from benchmarks.simulated import small_webs, sparse_webs
from colsbm.inference.candidates import Candidates
from colsbm.inference.em import run_em
from colsbm.inference.layout import Layout
from colsbm.inference.mean_field import observe
from colsbm.inference.objectives import Joint
from colsbm.model.criterion import block_model
from colsbm.model.emissions import emission_named
from colsbm.model.simulation import Simulation
from colsbm.model.variants import variant_named

ITERATIONS = 20


def startup(peer_seconds: float) -> Iterator[Row]:
    commands = {
        "import colsbm": ["-c", "import colsbm"],
        "colsbm --help": ["-m", "colsbm", "--help"],
    }
    for name, command in commands.items():
        run = partial(subprocess.run, [sys.executable, *command], capture_output=True, check=True)
        yield {"command": name, "wall s": _fastest(run)}


def scaling(peer_seconds: float) -> Iterator[Row]:
    cases: dict[str, Callable[[int], Simulation]] = {
        "links, from 2 x 50,000, on the same nodes": lambda k: sparse_webs(2, 10_000, k * 50_000),
        "links and nodes, from 2 x 5,000 nodes": lambda k: sparse_webs(2, k * 5_000, k * 50_000),
        "networks of 10,000 nodes, from 2": lambda k: sparse_webs(k * 2, 10_000, 100_000),
        "networks of 50 nodes, from 200": lambda k: small_webs(k * 200),
        "networks of 50 nodes, from 1,000": lambda k: small_webs(k * 1000),
    }
    for name, data in cases.items():
        small, large = (measure(_iteration_costs, data(k), 8, 1).result for k in (1, 10))
        yield {
            "ten times the": name,
            "time ratio": large[0] / small[0],
            "memory ratio": large[2] / small[2],
        }


def kernel(peer_seconds: float) -> Iterator[Row]:
    """An iteration, against its three matrix products and its exponential alone."""
    cases = {
        "3 x 78 nodes, 6 blocks, 8 candidates": (sparse_webs(3, 78, 200), 6, 8),
        "67 x 50 nodes, 16 blocks, 4 candidates": (small_webs(67), 16, 4),
        "1,000 x 50 nodes, 6 blocks": (small_webs(1000), 6, 1),
        "10 x 10,000 nodes, 8 blocks": (sparse_webs(10, 10_000, 100_000), 8, 1),
    }
    for name, case in cases.items():
        whole, bare, _ = measure(_iteration_costs, *case).result
        yield {
            "case": name,
            "iteration ms": 1e3 * whole,
            "bare ms": 1e3 * bare,
            "ratio": whole / bare,
        }


def _iteration_costs(data: Simulation, n_blocks: int, count: int) -> tuple[float, float, int]:
    """Seconds for an iteration, seconds for its bare arithmetic, and bytes at the peak."""
    networks = data.networks.networks
    tracemalloc.start()
    layout = Layout(networks, np.float32)
    model = block_model(
        layout.networks, variant_named("pi", "directed"), emission_named("bernoulli"), (n_blocks,)
    )
    memberships = (
        np.random.default_rng(0).random((n_blocks, count, layout.n_slots), np.float32) ** 4
    )
    starts = Candidates.starting((n_blocks,), memberships, np.array(True), np.ones(len(networks)))
    iterate = partial(run_em, layout, Joint(model), starts, ITERATIONS, tolerance=0)
    iterate()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()

    field, out = observe(layout, model, memberships)[0], np.empty_like(memberships)
    weights = np.ones((count, 1, n_blocks, len(field.features)), np.float32)

    def bare() -> None:
        for _ in range(ITERATIONS):
            layout.propagate(field.memberships, out=field.neighbours)
            layout.tally(field.memberships, field.features[n_blocks:], pooled=True)
            layout.combine(weights, field.features, out=out)
            np.exp(memberships, out=out)

    return _fastest(iterate) / ITERATIONS, _fastest(bare) / ITERATIONS, peak


def _fastest(call: Callable[[], object]) -> float:
    return min(timeit.repeat(call, number=1, repeat=7))
