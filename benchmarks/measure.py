"""Measure a call in a process of its own, so that its peak memory is its own too."""

import multiprocessing
import re
import resource
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

from joblib.externals.loky import get_reusable_executor

Row = dict[str, Any]
Suite = Callable[[float], Iterator[Row]]
"""Takes the time limit for peers, and yields the rows of a table."""


class Measurement(NamedTuple):
    result: Any
    cpu: float
    wall: float
    megabytes: int

    @property
    def costs(self) -> Row:
        return {"wall s": self.wall, "CPU s": self.cpu, "peak MB": self.megabytes}


def measure(function: Callable[..., Any], *arguments: Any, **options: Any) -> Measurement:
    """Imports are not timed. CPU time and memory include any workers."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_timed, function, arguments, options).result()


def _timed(function: Callable[..., Any], arguments: Any, options: Any) -> Measurement:
    cpu, wall = _cpu_seconds(), time.perf_counter()
    result = function(*arguments, **options)
    wall = time.perf_counter() - wall
    # A worker's costs are known only once it has ended.
    get_reusable_executor(reuse=True).shutdown()
    cpu = _cpu_seconds() - cpu
    megabytes = _peak_megabytes() + _megabytes(resource.getrusage(resource.RUSAGE_CHILDREN))
    return Measurement(result, cpu, wall, megabytes)


def _cpu_seconds() -> float:
    workers = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + workers.ru_utime + workers.ru_stime


def _peak_megabytes() -> int:
    # On Linux, ru_maxrss starts from the parent's size.
    status = Path("/proc/self/status")
    if status.exists():
        return int(re.findall(r"VmHWM:\s+(\d+)", status.read_text())[0]) >> 10
    return _megabytes(resource.getrusage(resource.RUSAGE_SELF))


def _megabytes(usage: resource.struct_rusage) -> int:
    return usage.ru_maxrss >> (20 if sys.platform == "darwin" else 10)
