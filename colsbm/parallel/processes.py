"""Share work with helper processes. Threads would wait too often for the interpreter's lock."""

import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from functools import partial
from typing import Any, TypeVar, cast

from colsbm.parallel.backlog import Backlog
from colsbm.parallel.blas import one_blas_thread
from colsbm.parallel.helper import Helper
from colsbm.parallel.memory import MemoryFile
from colsbm.parallel.messages import receive
from colsbm.parallel.store import Store

T = TypeVar("T")
U = TypeVar("U")


class Processes:
    """The caller and `count - 1` helpers. Each helper has a thread here, which waits for it.

    `map` shares items among the caller and those threads, and `call` then computes in the helper
    of the thread that it is on. Nothing waits for a helper to start, and the work of one that
    fails is done here. Work is cut into the same pieces whatever the count, and pieces share no
    random stream, so results never depend on the helpers.
    """

    def __init__(self, count: int = 1) -> None:
        self._thread, self._lock = threading.local(), threading.Lock()
        self._helpers: list[Helper] = []
        self._pool = ThreadPoolExecutor(count - 1, initializer=self._hire) if count > 1 else None
        self._backlog, self._closed = Backlog(), False
        self._store = Store(MemoryFile.new() if self._pool else MemoryFile())

    def map(self, function: Callable[[T], U], items: Iterable[T]) -> list[U]:
        items = list(items)
        if len(items) < 2 or not self._can_share:
            return [function(item) for item in items]
        others = [self._offer(partial(function, item), urgent=True) for item in items[1:]]
        return [function(items[0]), *self._backlog.finish(others)]

    def map_later(self, function: Callable[[T], U], items: Iterable[T]) -> Callable[[], list[U]]:
        """Call the answer for the results. Until then, only idle cores work on them."""
        if not self._can_share:
            return partial(self.map, function, list(items))
        tasks = [self._offer(partial(function, item), urgent=False) for item in items]
        return partial(self._backlog.finish, tasks)

    def in_common(self, value: T) -> T:
        """A large argument of many calls, moved to where helpers need no copy of it."""
        return self._store.put(value) if self._can_share else value

    def call(self, function: Callable[..., U], *arguments: Any, **local: Any) -> U:
        """The `local` options stay in this process, so they must not change the result."""
        if helper := getattr(self._thread, "helper", None):
            with suppress(EOFError, OSError, ValueError):
                return cast(U, helper.call(function, arguments))
            self._thread.helper = None
        if self._closed:
            # Ends a long piece of work soon after Ctrl-C has reached the main thread.
            raise InterruptedError
        return function(*arguments, **local)

    @contextmanager
    def at_work(self) -> Iterator[None]:
        """Helpers last until the end of this block."""
        with one_blas_thread(), closing(self):
            if self._pool:
                # The first helper loads while the caller lays out the data.
                self._pool.submit(self._backlog.do_next)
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
        # The pool refers back to this object, so their memory would wait for a garbage collection.
        self._helpers, self._backlog, self._store = [], Backlog(), Store(MemoryFile())

    @property
    def _can_share(self) -> bool:
        return self._pool is not None and not hasattr(self._thread, "helper")

    def _offer(self, work: Callable[[], U], *, urgent: bool) -> Future[U]:
        task = self._backlog.add(work, urgent=urgent)
        cast(ThreadPoolExecutor, self._pool).submit(self._backlog.do_next)
        return task

    def _hire(self) -> None:
        self._thread.helper = None
        with suppress(EOFError, OSError):
            with self._lock:
                if self._closed:
                    return
                self._helpers.append(helper := Helper(self._store))
            receive(helper.answers)
            self._thread.helper = helper


ALONE = Processes()
