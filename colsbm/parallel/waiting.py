"""Short waits without sleep, on a virtual machine whose host is busy.

A core that sleeps there goes back to the host, and can queue for milliseconds to return.
"""

import os
import select
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import IO, NamedTuple

# Longer than most waits for a batch. Beyond it, a late return matters less than the wasted CPU.
MAX_SECONDS = 0.2
# If the host takes less than this share of the working time, cores come back promptly enough.
BUSY_HOST = 0.01
CPU_TOTALS = Path("/proc/stat")


class Ticks(NamedTuple):
    """The time of all cores since the machine started."""

    working: int
    stolen: int


def stay_awake_until(is_over: Callable[[], bool]) -> None:
    """May return sooner, so the caller must still wait in the usual way."""
    deadline = time.monotonic() + MAX_SECONDS
    while _host_is_busy() and time.monotonic() < deadline and not is_over():
        os.sched_yield()
        # Unlike the line above, this frees the interpreter's lock. Even time.sleep(0) sleeps.
        select.select([], [], [], 0)


def is_readable(stream: IO[bytes]) -> bool:
    return bool(select.select([stream], [], [], 0)[0])


def cpu_ticks() -> Ticks:
    """Zeros, unless Linux tells."""
    try:
        user, nice, system, _, _, _, _, stolen = map(int, CPU_TOTALS.read_text().split()[1:9])
    except (OSError, ValueError):
        return Ticks(0, 0)
    return Ticks(user + nice + system, stolen)


@cache
def _host_is_busy() -> bool:
    working, stolen = cpu_ticks()
    return stolen > BUSY_HOST * working
