"""A helper process, seen from its parent and from within.

It is a fresh interpreter, so unlike `multiprocessing` it never imports the user's script.
"""

import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from mmap import mmap
from typing import IO, Any, cast

from colsbm.parallel.blas import one_blas_thread
from colsbm.parallel.messages import Memory, receive, send

# Only the pages that messages touch take up memory.
SHARED_BYTES = 256 << 20
# Otherwise glibc hands a batch's memory back after each call, and the next faults it in again.
KEEP_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(32 << 20), "MALLOC_TRIM_THRESHOLD_": str(128 << 20)}


class Helper:
    """A process that says when it is ready, answers calls, and ends when its input does."""

    def __init__(self) -> None:
        path = os.pathsep.join(map(os.path.abspath, sys.path))
        with _memory_files() as files:
            self._memory = _mapped(files)
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__, *map(str, files)],
                pass_fds=files,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                # A call that fails is repeated by the parent, which then shows the error.
                stderr=subprocess.DEVNULL,
                # The threads of OpenBLAS would spin while it loads.
                env=KEEP_MEMORY | dict(os.environ, PYTHONPATH=path, OPENBLAS_NUM_THREADS="1"),
            )
        self._requests = cast(IO[bytes], self.process.stdin)
        self.answers = cast(IO[bytes], self.process.stdout)
        self._arguments: dict[int, Any] = {}

    def call(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        """An argument of the last call is not sent again, so it must not have changed."""
        last, self._arguments = self._arguments, dict(enumerate(arguments))
        new = {
            position: argument
            for position, argument in self._arguments.items()
            if position not in last or argument is not last[position]
        }
        send((function, len(arguments), new), self._requests, self._memory)
        return receive(self.answers, self._memory)

    def close(self) -> None:
        with suppress(OSError):
            self._requests.close()
        self.answers.close()
        self.process.wait()


def serve(requests: IO[bytes], answers: IO[bytes], memory: Memory) -> None:
    import colsbm.inference.engine  # noqa: F401

    send("ready", answers)
    arguments: list[Any] = []
    with suppress(EOFError), one_blas_thread():
        while True:
            function, count, new = receive(requests, memory)
            arguments = [new[each] if each in new else arguments[each] for each in range(count)]
            send(function(*arguments), answers, memory)


@contextmanager
def _memory_files() -> Iterator[list[int]]:
    """A file that lives in memory, or none if the system has no such thing."""
    with ExitStack() as stack:
        files = []
        with suppress(AttributeError, OSError):
            file = os.memfd_create("colsbm")
            stack.callback(os.close, file)
            os.ftruncate(file, SHARED_BYTES)
            files.append(file)
        yield files


def _mapped(files: list[int]) -> Memory:
    return mmap(files[0], 0) if files else b""


if __name__ == "__main__":
    serve(sys.stdin.buffer, sys.stdout.buffer, _mapped([int(each) for each in sys.argv[1:]]))
