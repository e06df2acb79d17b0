"""Work that waits for a core. Whichever thread takes a task first does it."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from typing import Any, TypeVar

from colsbm.parallel.waiting import stay_awake_until

T = TypeVar("T")


class Backlog:
    """Tasks that somebody waits for are urgent. The others only fill time that would be lost."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._urgent: dict[Future[Any], Callable[[], Any]] = {}
        self._spare: dict[Future[Any], Callable[[], Any]] = {}

    def add(self, work: Callable[[], T], *, urgent: bool) -> Future[T]:
        task: Future[T] = Future()
        with self._lock:
            (self._urgent if urgent else self._spare)[task] = work
        return task

    def finish(self, tasks: Sequence[Future[T]]) -> list[T]:
        """Do those that no other thread takes, then spare ones until the others are done."""
        with self._lock:
            self._urgent |= {task: self._spare.pop(task) for task in tasks if task in self._spare}
        for task in tasks:
            self._do(self._urgent, task)
        while not all(task.done() for task in tasks) and self._do(self._spare):
            pass
        stay_awake_until(lambda: all(task.done() for task in tasks))
        return [task.result() for task in tasks]

    def do_next(self) -> bool:
        return self._do(self._urgent) or self._do(self._spare)

    def _do(
        self, queue: dict[Future[Any], Callable[[], Any]], task: Future[Any] | None = None
    ) -> bool:
        """Do this task, or else the oldest. False if it is not in the queue."""
        with self._lock:
            task = task or next(iter(queue), None)
            if task not in queue:
                return False
            work = queue.pop(task)
        try:
            task.set_result(work())
        except BaseException as error:
            task.set_exception(error)
            raise
        return True
