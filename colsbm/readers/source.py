"""What a reader is given, and what it returns."""

from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from types import MappingProxyType
from typing import Any, NamedTuple

from colsbm.errors import ColsbmError
from colsbm.networks import Network
from colsbm.readers.options import ReadOptions


class Source(NamedTuple):
    """`side_parts` are the sheets or objects that the options name as traits or metadata."""

    name: str
    suffix: str
    content: bytes
    options: ReadOptions
    side_parts: Collection[str] = ()


class Found(NamedTuple):
    """A network that is built only if selected.

    `place` says where in the file it is. The option select also knows it by `alias`, and by
    `table`, the name of the table that it was cut from. `columns` has that table's values by
    heading. One that is `aside`, such as a table of traits, is read only if that option names it.
    `suggested` holds the options that would probably settle its doubts.
    """

    name: str
    build: Callable[[], Network]
    place: str = ""
    alias: str = ""
    aside: bool = False
    table: str = ""
    columns: Mapping[str, Collection[str]] = MappingProxyType({})
    suggested: Mapping[str, Any] = MappingProxyType({})

    @property
    def names(self) -> tuple[str, str, str]:
        return self.name, self.alias, self.table


def unless_refused(
    find: Callable[[], Iterator[Found]], name: str, place: str, advice: str = ""
) -> list[Found]:
    """A part of a file that cannot be read is no fault if the option select leaves it out."""
    try:
        return list(find())
    except ColsbmError as error:
        message = f"{error} {advice}".strip()

    def build() -> Network:
        raise ColsbmError(message)

    return [Found(name, build, place)]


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
