"""One run at a time for each study."""

import os
import sys
from contextlib import suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from colsbm.errors import ColsbmError
from colsbm.io.atomic import write_text, writing

# A run that was just killed needs a moment to let go.
WAIT_SECONDS = 2
_held: list[BaseFileLock] = []


def hold_lock(path: Path) -> None:
    """Hold the lock until this process ends, however it ends."""
    lock, owner = FileLock(path, thread_local=False), path.with_name(f"{path.name}.pid")
    with writing(path.parent):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire(timeout=WAIT_SECONDS)
        except Timeout:
            process = ""
            with suppress(OSError):
                process = f" (process {owner.read_text()})"
            raise ColsbmError(
                f"Another run{process} is writing to {path.parent}. Wait for it, or stop it."
            ) from None
        except NotImplementedError:
            print(f"{path.parent} has no file locks: start no second run there.", file=sys.stderr)
    _held.append(lock)
    write_text(owner, str(os.getpid()))


def lock_results(folder: Path) -> None:
    hold_lock(folder / ".lock")
