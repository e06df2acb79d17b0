"""What a reader is given, and what it returns."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from colsbm.errors import ColsbmError
from colsbm.networks import Network
from colsbm.readers.options import ReadOptions


class Source(NamedTuple):
    name: str
    suffix: str
    content: bytes
    options: ReadOptions


class Found(NamedTuple):
    """A network that is built only if selected.

    `place` says where in the file it is. The option select also knows it by `alias`.
    One that is `aside`, such as a table of traits, is read only if that option names it.
    """

    name: str
    build: Callable[[], Network]
    place: str = ""
    alias: str = ""
    aside: bool = False


@contextmanager
def parsing(form: str) -> Iterator[None]:
    """Turn whatever another library raises on a bad file, a Rust panic too, into our error."""
    try:
        yield
    except (ColsbmError, KeyboardInterrupt, MemoryError, SystemExit):
        raise
    except BaseException as error:
        cause = str(error)[:200] or type(error).__name__
        raise ColsbmError(f"it is not valid {form} ({cause}). Export it again.") from None
