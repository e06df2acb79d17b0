"""One large value that all processes read in place, so that the cache holds it only once."""

import io
from typing import Any, NamedTuple, TypeVar, cast

from colsbm.parallel.memory import MemoryFile
from colsbm.parallel.messages import memory_for, receive, send

T = TypeVar("T")


class Ticket(NamedTuple):
    """Stands for the stored value in a message."""

    description: str


class Store:
    """Holds the first value that it is given. A helper might still be reading that one."""

    def __init__(self, file: MemoryFile) -> None:
        self.file = file
        self._value: Any = None
        self._ticket: Ticket | None = None

    def put(self, value: T) -> T:
        """The stored copy, or the value itself if there is no room."""
        if self._ticket or not (memory := self.file.allocate(memory_for(value))):
            return value
        send(value, stream := io.BytesIO(), memory)
        ticket = Ticket(stream.getvalue().decode())
        self._value, self._ticket = self.redeem(ticket), ticket
        return cast(T, self._value)

    def ticket_for(self, value: Any) -> Any:
        """Any other value stands for itself."""
        return self._ticket if self._ticket and value is self._value else value

    def redeem(self, value: Any) -> Any:
        if not isinstance(value, Ticket):
            return value
        return receive(io.BytesIO(value.description.encode()), self.file.mapped(), in_place=True)
