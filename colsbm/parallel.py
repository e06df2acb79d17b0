"""Share independent pieces of work among processes."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from functools import cache
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController

T = TypeVar("T")


def run_all(tasks: Sequence[Callable[..., T]], n_jobs: int, **here: Any) -> Iterator[T]:
    """The result of each task, in order. Tasks share no random stream, so `n_jobs` changes none.

    A task that runs in this process also gets the options `here`, such as a progress report.
    """
    if n_jobs == 1 or len(tasks) < 2:
        return (_run(task, **here) for task in tasks)
    from joblib import Parallel, delayed

    workers = Parallel(n_jobs, backend="loky", return_as="generator", max_nbytes=None)
    return workers(delayed(_run)(task) for task in tasks)


def one_blas_thread() -> AbstractContextManager[Any]:
    """More are slower on products this small, and would change results."""
    return _libraries().limit(limits=1)


def _run(task: Callable[..., T], **options: Any) -> T:
    with one_blas_thread():
        return task(**options)


@cache
def _libraries() -> ThreadpoolController:
    return ThreadpoolController()
