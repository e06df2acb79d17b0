"""Measure a call in a process of its own, so that its peak memory is its own too."""

import multiprocessing
import re
import resource
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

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
    """Imports are not timed."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_timed, function, arguments, options).result()


def _timed(function: Callable[..., Any], arguments: Any, options: Any) -> Measurement:
    cpu, wall = time.process_time(), time.perf_counter()
    result = function(*arguments, **options)
    return Measurement(
        result, time.process_time() - cpu, time.perf_counter() - wall, _peak_megabytes()
    )


def _peak_megabytes() -> int:
    # On Linux, ru_maxrss starts from the parent's size.
    status = Path("/proc/self/status")
    if status.exists():
        return int(re.findall(r"VmHWM:\s+(\d+)", status.read_text())[0]) >> 10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 20
