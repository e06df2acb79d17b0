"""The cost of starting up, and of one EM iteration."""

import subprocess
import sys
import time
import timeit
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from benchmarks.measure import Row, measure
from benchmarks.simulated import small_webs, sparse_webs
from colsbm.arrays import Array
from colsbm.inference.candidates import Candidates
from colsbm.inference.em import run_em
from colsbm.inference.fields import observe
from colsbm.inference.layout import Layout
from colsbm.inference.objectives import Joint
from colsbm.model.criterion import block_model
from colsbm.model.laws import law_named
from colsbm.model.simulation import Simulation
from colsbm.model.variants import variant_named

ITERATIONS, TURNS = 20, 9


class Loops(NamedTuple):
    """EM iterations, their bare arithmetic, and the memory of the first with its data."""

    whole: Callable[[], object]
    bare: Callable[[], object]
    peak_bytes: int


def startup(peer_seconds: float) -> Iterator[Row]:
    commands = {
        "import colsbm": ["-c", "import colsbm"],
        "colsbm --help": ["-m", "colsbm", "--help"],
    }
    for name, command in commands.items():
        run = partial(subprocess.run, [sys.executable, *command], capture_output=True, check=True)
        yield {"command": name, "wall s": min(timeit.repeat(run, number=1, repeat=7))}


def scaling(peer_seconds: float) -> Iterator[Row]:
    cases: dict[str, Callable[[int], Simulation]] = {
        "links, from 2 x 50,000, on the same nodes": lambda k: sparse_webs(2, 10_000, k * 50_000),
        "links and nodes, from 2 x 5,000 nodes": lambda k: sparse_webs(2, k * 5_000, k * 50_000),
        "networks of 10,000 nodes, from 2": lambda k: sparse_webs(k * 2, 10_000, 100_000),
        "networks of 50 nodes, from 200": lambda k: small_webs(k * 200),
        "networks of 50 nodes, from 1,000": lambda k: small_webs(k * 1000),
    }
    for name, data in cases.items():
        yield {"ten times the": name} | measure(_growth, data(1), data(10)).result


def kernel(peer_seconds: float) -> Iterator[Row]:
    """An iteration, against its three matrix products and its exponential alone."""
    cases = {
        "3 x 78 nodes, 6 blocks, 8 candidates": (sparse_webs(3, 78, 200), 6, 8),
        "67 x 50 nodes, 16 blocks, 4 candidates": (small_webs(67), 16, 4),
        "1,000 x 50 nodes, 6 blocks": (small_webs(1000), 6, 1),
        "10 x 10,000 nodes, 8 blocks": (sparse_webs(10, 10_000, 100_000), 8, 1),
    }
    for name, case in cases.items():
        yield {"case": name} | measure(_overhead, *case).result


def _growth(*sizes: Simulation) -> Row:
    small, large = (_loops(data, 8, 1) for data in sizes)
    seconds = _in_turns((small.whole, 10), (large.whole, 1))
    return {
        "time ratio": np.median(seconds[1] / seconds[0]),
        "memory ratio": large.peak_bytes / small.peak_bytes,
    }


def _overhead(data: Simulation, n_blocks: int, count: int) -> Row:
    loops = _loops(data, n_blocks, count)
    whole, bare = 1e3 * np.median(_in_turns((loops.whole, 3), (loops.bare, 3)), axis=1)
    return {"iteration ms": whole, "bare ms": bare, "ratio": whole / bare}


def _in_turns(*timed: tuple[Callable[[], object], int]) -> Array:
    """CPU seconds an iteration, (loops, TURNS). Turns cancel drift in the machine's speed."""
    turns = [
        [timeit.timeit(loop, timer=time.process_time, number=runs) / runs for loop, runs in timed]
        for _ in range(TURNS)
    ]
    return np.transpose(turns) / ITERATIONS


def _loops(data: Simulation, n_blocks: int, count: int) -> Loops:
    networks = data.networks.networks
    tracemalloc.start()
    layout = Layout.of(networks, np.float32)
    model = block_model(
        networks, variant_named("pi", "directed"), law_named("bernoulli"), (n_blocks,)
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

    return Loops(iterate, bare, peak)
