"""What the workflow's scripts share."""

import shutil
import sys
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from colsbm.errors import OUT_OF_MEMORY, ColsbmError
from colsbm.study.running.ledger import record

# Log lines that begin so are for the user. The others are steps, of which the latest is enough.
TOLD = "! "


class Log:
    """Call it with a step of the job."""

    def __init__(self, path: str) -> None:
        self._path = path
        with suppress(OSError):
            Path(path).write_text("")

    def __call__(self, message: str) -> None:
        # On a full disk, it is the output's error that should be seen.
        with suppress(OSError), open(self._path, "a", encoding="utf-8") as file:
            file.write(f"{time.strftime('%H:%M:%S')} {message}\n")

    def tell(self, message: str) -> None:
        for line in message.splitlines():
            self(TOLD + line)
        print(message, file=sys.stderr)


@contextmanager
def job(snakemake: Any, *, is_result: bool = True) -> Iterator[Log]:
    """Our errors end the job without a traceback. A result goes once the config drops it."""
    log = Log(snakemake.log[0])
    warnings.showwarning = lambda message, *_, **__: log.tell(f"Warning: {message}")
    try:
        if is_result:
            record(results_folder(snakemake), snakemake.output)
        yield log
    except (ColsbmError, MemoryError) as error:
        log.tell(f"Error: {OUT_OF_MEMORY if isinstance(error, MemoryError) else error}")
        raise SystemExit(1) from None
    except Exception as error:
        log(f"Unexpected {error!r}")
        raise
    log("Done.")


def results_folder(snakemake: Any) -> Path:
    """As a module, the workflow may have a prefix. So go by the job's log, in `logs/<folder>/`."""
    return Path(snakemake.log[0]).parents[2]


@contextmanager
def checkpoint_folder(output: Path) -> Iterator[Path]:
    """A folder that outlives a killed job, and goes once the job has succeeded."""
    folder = output.with_name(f".{output.stem}.checkpoint")
    yield folder
    shutil.rmtree(folder, ignore_errors=True)
