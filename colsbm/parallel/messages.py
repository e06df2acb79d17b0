"""Values sent between processes: a line of JSON, then the bytes of its arrays.

Arrays go through shared memory while they fit, which costs a quarter of what a pipe does.
Only plain data and this package's own records and functions can be named in a message.
"""

import dataclasses
import inspect
import json
from collections.abc import Callable
from functools import cache
from pkgutil import resolve_name
from typing import IO, Any

import numpy as np
from scipy import sparse

from colsbm.arrays import Array
from colsbm.parallel.memory import ALIGNMENT, Memory, Shelf

Read = Callable[[list[int], str], Array]


def send(value: Any, stream: IO[bytes], memory: Memory = b"") -> None:
    arrays: list[Array] = []
    line, shelf, streamed = json.dumps(_described(value, arrays)), Shelf(memory), []
    for array in arrays:
        if (place := shelf.take(array.shape, array.dtype)) is None:
            streamed.append(array)
        else:
            place[...] = array
    stream.write(line.encode() + b"\n")
    stream.writelines(np.ascontiguousarray(array).data for array in streamed)
    stream.flush()


def receive(stream: IO[bytes], memory: Memory = b"", *, in_place: bool = False) -> Any:
    """Raises EOFError if the stream ends first."""
    line, shelf = stream.readline(), Shelf(memory)
    if not line.endswith(b"\n"):
        raise EOFError

    def read(shape: list[int], dtype: str) -> Array:
        if (place := shelf.take(shape, dtype)) is not None:
            return place if in_place else place.copy()
        array = np.empty(shape, dtype)
        if stream.readinto(array.reshape(-1).view(np.uint8)) < array.nbytes:  # type: ignore[attr-defined]
            raise EOFError
        return array

    return _rebuilt(json.loads(line), read)


def memory_for(value: Any) -> int:
    """Enough bytes for all of its arrays."""
    arrays: list[Array] = []
    _described(value, arrays)
    return sum(array.nbytes + ALIGNMENT for array in arrays)


def _described(value: Any, arrays: list[Array]) -> Any:
    """A scalar as it is, and anything else as a list: its kind, then its parts."""
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, np.ndarray):
        # Sums round by the order in memory, so that order must survive.
        axes = np.argsort([-stride for stride in value.strides], kind="stable")
        arrays.append(value.transpose(axes))
        return ["array", value.dtype.str, arrays[-1].shape, axes.argsort().tolist()]
    if inspect.isfunction(value) or inspect.isclass(value):
        return ["definition", _name(value)]
    if isinstance(value, sparse.csr_array):
        kind, parts = "sparse", [value.shape, value.data, value.indices, value.indptr]
    elif isinstance(value, slice):
        kind, parts = "slice", [value.start, value.stop, value.step]
    elif isinstance(value, dict):
        kind, parts = "dict", list(value.items())
    elif type(value) in (list, tuple):
        kind, parts = type(value).__name__, value
    elif isinstance(value, tuple):
        kind, parts = _name(type(value)), list(value)
    else:
        fields = dataclasses.fields(value)
        kind, parts = _name(type(value)), [getattr(value, field.name) for field in fields]
    return [kind, *(_described(part, arrays) for part in parts)]


def _rebuilt(description: Any, read: Read) -> Any:
    match description:
        case ["array", dtype, shape, axes]:
            return read(shape, dtype).transpose(axes)
        case ["definition", name]:
            return _named(name)
        case [kind, *described]:
            parts = [_rebuilt(part, read) for part in described]
            if kind == "sparse":
                return sparse.csr_array(tuple(parts[1:]), parts[0])
            if kind == "slice":
                return slice(*parts)
            containers = {"list": list, "tuple": tuple, "dict": dict}
            return containers[kind](parts) if kind in containers else _named(kind)(*parts)
    return description


def _name(definition: Any) -> str:
    return f"{definition.__module__}:{definition.__qualname__}"


@cache
def _named(name: str) -> Any:
    if not name.startswith("colsbm.") or _name(definition := resolve_name(name)) != name:
        raise TypeError(f"{name} is not defined in colsbm.")
    return definition
