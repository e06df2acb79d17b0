"""Measure a call in a process of its own, so that its peak memory is its own too."""

import multiprocessing
import os
import re
import resource
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

from colsbm.parallel.waiting import cpu_ticks

Row = dict[str, Any]
Suite = Callable[[float], Iterator[Row]]
"""Takes the time limit for peers, and yields the rows of a table."""


class Measurement(NamedTuple):
    result: Any
    cpu: float
    wall: float
    megabytes: int
    stolen: float
    """Seconds for which a virtual machine's host kept its cores waiting."""

    @property
    def costs(self) -> Row:
        return {"wall s": self.wall, "CPU s": self.cpu, "peak MB": self.megabytes}


def measure(function: Callable[..., Any], *arguments: Any, **options: Any) -> Measurement:
    """Imports are not timed. CPU time and memory include a helper process, if there is one."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_timed, function, arguments, options).result()


def _timed(function: Callable[..., Any], arguments: Any, options: Any) -> Measurement:
    stolen, cpu, wall = cpu_ticks().stolen, _cpu_seconds(), time.perf_counter()
    result = function(*arguments, **options)
    cpu, wall = _cpu_seconds() - cpu, time.perf_counter() - wall
    megabytes = _peak_megabytes() + _megabytes(resource.getrusage(resource.RUSAGE_CHILDREN))
    stolen_seconds = (cpu_ticks().stolen - stolen) / os.sysconf("SC_CLK_TCK")
    return Measurement(result, cpu, wall, megabytes, stolen_seconds)


def _cpu_seconds() -> float:
    helpers = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + helpers.ru_utime + helpers.ru_stime


def _peak_megabytes() -> int:
    # On Linux, ru_maxrss starts from the parent's size.
    status = Path("/proc/self/status")
    if status.exists():
        return int(re.findall(r"VmHWM:\s+(\d+)", status.read_text())[0]) >> 10
    return _megabytes(resource.getrusage(resource.RUSAGE_SELF))


def _megabytes(usage: resource.struct_rusage) -> int:
    return usage.ru_maxrss >> (20 if sys.platform == "darwin" else 10)
