"""Snakemake, ending with its jobs when the process that started it ends, even by `kill -9`."""

import os
import sys
import threading
from contextlib import suppress

import psutil
from snakemake.cli import main


def _end_with_parent(pipe: int) -> None:
    """The parent holds the other end and never writes, so the read returns when it has gone."""
    os.read(pipe, 1)
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            process.kill()
    os._exit(1)


if __name__ == "__main__":
    threading.Thread(target=_end_with_parent, args=[os.dup(0)], daemon=True).start()
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    main(sys.argv[1:])
