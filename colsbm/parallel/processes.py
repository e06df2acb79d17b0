"""Helper processes for whole searches. Threads do not pay there: small arrays need the interpreter.

A helper is a fresh interpreter, so unlike `multiprocessing` it never imports the user's script.
"""

import os
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from typing import IO, Any, TypeVar, cast

from colsbm.parallel.messages import receive, send
from colsbm.parallel.threads import one_blas_thread

T = TypeVar("T")
U = TypeVar("U")


class Processes:
    """The caller and `count - 1` helpers. Each helper has a thread here, which waits for it.

    `map` shares items among the caller and those threads, and `call` then computes in the helper
    of the thread that it is on. Nothing waits for a helper to start, and the work of one that
    fails is done here, so results never depend on the helpers.
    """

    def __init__(self, count: int = 1) -> None:
        self._count, self._open_maps = count, 0
        self._thread, self._lock = threading.local(), threading.Lock()
        self._helpers: list[Helper] = []
        self._pool = ThreadPoolExecutor(count - 1, initializer=self._hire) if count > 1 else None
        self._closed = False

    @property
    def free_threads(self) -> int:
        """The threads that one piece of work may use."""
        return 1 if self._open_maps else self._count

    def map(self, function: Callable[[T], U], items: Iterable[T]) -> list[U]:
        items = list(items)
        if self._pool is None or len(items) < 2 or hasattr(self._thread, "helper"):
            return [function(item) for item in items]
        self._open_maps += 1
        try:
            futures = {
                index: self._pool.submit(function, items[index]) for index in range(1, len(items))
            }
            own = {
                index: function(item)
                for index, item in enumerate(items)
                if index not in futures or futures[index].cancel()
            }
            return [
                own[index] if index in own else futures[index].result()
                for index in range(len(items))
            ]
        finally:
            self._open_maps -= 1

    def call(self, function: Callable[..., U], *arguments: Any, **local: Any) -> U:
        """The `local` options stay in this process, so they must not change the result."""
        if helper := getattr(self._thread, "helper", None):
            with suppress(EOFError, OSError, ValueError):
                return cast(U, helper.call(function, arguments))
        if self._closed:
            raise InterruptedError
        return function(*arguments, **local)

    @contextmanager
    def at_work(self) -> Iterator[None]:
        """Helpers last until the end of this block."""
        with one_blas_thread(), closing(self):
            yield

    def close(self) -> None:
        with self._lock:
            self._closed = True
        for helper in self._helpers:
            helper.process.kill()
        if self._pool:
            self._pool.shutdown(cancel_futures=True)
        for helper in self._helpers:
            helper.close()

    def _hire(self) -> None:
        self._thread.helper = None
        with suppress(EOFError, OSError):
            with self._lock:
                if self._closed:
                    return
                self._helpers.append(helper := Helper())
            receive(helper.answers)
            self._thread.helper = helper


ALONE = Processes()


class Helper:
    """A process that says when it is ready, answers calls, and ends when its input does."""

    def __init__(self) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            # A call that fails is repeated by the parent, which then shows the error.
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        )
        self._requests = cast(IO[bytes], self.process.stdin)
        self.answers = cast(IO[bytes], self.process.stdout)

    def call(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        send((function, arguments), self._requests)
        return receive(self.answers)

    def close(self) -> None:
        with suppress(OSError):
            self._requests.close()
        self.answers.close()
        self.process.wait()


def serve(requests: IO[bytes], answers: IO[bytes]) -> None:
    import colsbm.inference.estimate  # noqa: F401

    send("ready", answers)
    with suppress(EOFError):
        while True:
            function, arguments = receive(requests)
            send(function(*arguments), answers)


if __name__ == "__main__":
    serve(sys.stdin.buffer, sys.stdout.buffer)
