"""One run at a time for each study."""

import os
import sys
from pathlib import Path

from colsbm.errors import ColsbmError
from colsbm.io.atomic import writing


def lock_results(folder: Path) -> None:
    """Hold a lock until this process ends, however it ends."""
    if sys.platform == "win32":
        return
    import fcntl

    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        descriptor = os.open(folder / ".lock", os.O_CREAT | os.O_RDWR)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise ColsbmError(f"Another run is writing to {folder}. Wait for it, or stop it.") from None
    except OSError:
        print(f"This file system has no locks: start no second run in {folder}.", file=sys.stderr)
