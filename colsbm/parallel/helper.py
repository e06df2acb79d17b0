"""A helper process, seen from its parent and from within.

It is a fresh interpreter, so unlike `multiprocessing` it never imports the user's script.
"""

import os
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, cast

from colsbm.parallel.blas import one_blas_thread
from colsbm.parallel.memory import NO_FILE, Memory, MemoryFile
from colsbm.parallel.messages import receive, send
from colsbm.parallel.store import Store
from colsbm.parallel.waiting import is_readable, stay_awake_until

MAILBOX_BYTES = 256 << 20
# Otherwise glibc hands a batch's memory back after each call, and the next faults it in again.
KEEP_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(32 << 20), "MALLOC_TRIM_THRESHOLD_": str(128 << 20)}


class Helper:
    """A process that says when it is ready, answers calls, and ends when its input does."""

    def __init__(self, store: Store) -> None:
        path, mailbox = os.pathsep.join(map(os.path.abspath, sys.path)), MemoryFile.new()
        self._store, self._memory = store, mailbox.allocate(MAILBOX_BYTES)
        files = [mailbox.descriptor if self._memory else NO_FILE, store.file.descriptor]
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, *map(str, files)],
            pass_fds=[file for file in files if file != NO_FILE],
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
            position: self._store.ticket_for(argument)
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


def serve(requests: IO[bytes], answers: IO[bytes], memory: Memory, store: Store) -> None:
    import colsbm.inference.engine  # noqa: F401

    send("ready", answers)
    arguments: list[Any] = []
    with suppress(EOFError), one_blas_thread():
        while True:
            stay_awake_until(lambda: is_readable(requests))
            function, count, new = receive(requests, memory)
            arguments = [
                store.redeem(new[at]) if at in new else arguments[at] for at in range(count)
            ]
            send(function(*arguments), answers, memory)


if __name__ == "__main__":
    mailbox, stored = (MemoryFile(int(each)) for each in sys.argv[1:])
    serve(sys.stdin.buffer, sys.stdout.buffer, mailbox.mapped(), Store(stored))
