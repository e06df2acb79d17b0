"""What the workflow's scripts share."""

import shutil
import sys
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from colsbm.errors import ColsbmError
from colsbm.io.tables import read_table
from colsbm.storage import load


@contextmanager
def logged(path: str) -> Iterator[Callable[[str], None]]:
    """Yield a function that writes to the job's log. Our errors end the job without a traceback."""

    def log(message: str) -> None:
        # On a full disk, it is the output's error that should be seen.
        with suppress(OSError), open(path, "a", encoding="utf-8") as file:
            file.write(f"{time.strftime('%H:%M:%S')} {message}\n")

    def tell(message: str) -> None:
        log(message)
        print(message, file=sys.stderr)

    with suppress(OSError):
        Path(path).write_text("")
    warnings.showwarning = lambda message, *_, **__: tell(f"Warning: {message}")
    try:
        yield log
    except ColsbmError as error:
        tell(f"Error: {error}")
        raise SystemExit(1) from None
    except Exception as error:
        log(f"Unexpected {error!r}")
        raise
    log("Done.")


@contextmanager
def checkpoint_folder(output: Path) -> Iterator[Path]:
    """A folder that outlives a killed job, and goes once the job has succeeded."""
    folder = output.with_name(f".{output.stem}.checkpoint")
    yield folder
    shutil.rmtree(folder, ignore_errors=True)


def load_inputs(paths: Iterable[str | Path]) -> list[Any]:

    return [read_table(path) if Path(path).suffix == ".csv" else load(path) for path in paths]
