"""Short waits without sleep, on a virtual machine that shares its cores.

A core that sleeps there goes back to the host, and can queue for milliseconds to return.
"""

import os
import select
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import IO

# Longer than most waits for a batch. Beyond it, a late return matters less than the wasted CPU.
MAX_SECONDS = 0.2
CPU_TOTALS, STOLEN_COLUMN = Path("/proc/stat"), 8


def stay_awake_until(is_over: Callable[[], bool]) -> None:
    """May return sooner, so the caller must still wait in the usual way."""
    deadline = time.monotonic() + MAX_SECONDS
    while _shares_cores() and time.monotonic() < deadline and not is_over():
        os.sched_yield()
        # Unlike the line above, this frees the interpreter's lock. Even time.sleep(0) sleeps.
        select.select([], [], [], 0)


def is_readable(stream: IO[bytes]) -> bool:
    return bool(select.select([stream], [], [], 0)[0])


def stolen_seconds() -> float:
    """For how long a host has kept this machine's cores waiting. Zero unless Linux tells."""
    try:
        all_cores = CPU_TOTALS.read_text().splitlines()[0].split()
        return int(all_cores[STOLEN_COLUMN]) / os.sysconf("SC_CLK_TCK")
    except (OSError, IndexError, ValueError):
        return 0.0


@cache
def _shares_cores() -> bool:
    return stolen_seconds() > 0
