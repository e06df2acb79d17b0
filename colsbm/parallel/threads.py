"""Threads for independent pieces of work. NumPy and SciPy release the interpreter's lock."""

import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from functools import cache
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController

T = TypeVar("T")
U = TypeVar("U")


def one_blas_thread() -> AbstractContextManager[Any]:
    """More are slower on products this small, and would change results."""
    return _libraries().limit(limits=1)


@cache
def _libraries() -> ThreadpoolController:
    return ThreadpoolController()


class Workers:
    """The outermost `map` gets the threads; any inside it runs in place.

    Work is cut into the same pieces whatever the number of threads, and pieces share no random
    stream, so results never depend on the threads.
    """

    def __init__(self, count: int = 1) -> None:
        self._thread = threading.local()
        self._pool = ThreadPoolExecutor(count, initializer=self._enlist) if count > 1 else None
        self._closed = False

    def map(self, function: Callable[[T], U], items: Iterable[T]) -> list[U]:
        items = list(items)
        if self._closed:
            # Ends a long piece of work soon after Ctrl-C has reached the main thread.
            raise InterruptedError
        if self._pool is None or len(items) < 2 or hasattr(self._thread, "is_worker"):
            return [function(item) for item in items]
        return list(self._pool.map(function, items))

    def close(self) -> None:
        self._closed = True
        if self._pool:
            self._pool.shutdown(cancel_futures=True)

    def _enlist(self) -> None:
        self._thread.is_worker = True
