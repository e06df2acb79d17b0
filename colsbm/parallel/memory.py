"""Memory that a helper shares with its parent. Where the system has none, it holds nothing."""

from __future__ import annotations

import math
import os
import weakref
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from mmap import mmap

import numpy as np
from numpy.typing import DTypeLike

from colsbm.arrays import Array

ALIGNMENT = 64
NO_FILE = -1

Memory = mmap | bytes


class MemoryFile:
    """A file without a name, which a helper inherits. Only pages in use take up memory."""

    def __init__(self, descriptor: int = NO_FILE) -> None:
        self.descriptor = descriptor

    @classmethod
    def new(cls) -> MemoryFile:
        try:
            file = cls(os.memfd_create("colsbm"))
        except (AttributeError, OSError):
            return cls()
        weakref.finalize(file, os.close, file.descriptor)
        return file

    def allocate(self, size: int) -> Memory:
        with suppress(OSError):
            os.ftruncate(self.descriptor, size)
            return self.mapped()
        return b""

    def mapped(self) -> Memory:
        is_empty = self.descriptor == NO_FILE or not os.fstat(self.descriptor).st_size
        return b"" if is_empty else mmap(self.descriptor, 0)


@dataclass
class Shelf:
    """Hands out memory to one array after another, alike for their writer and their reader."""

    memory: Memory
    used: int = 0

    def take(self, shape: Sequence[int], dtype: DTypeLike) -> Array | None:
        """None if it does not fit."""
        start, size = self.used, math.prod(shape) * np.dtype(dtype).itemsize
        if start + size >= len(self.memory):
            return None
        self.used += size + -size % ALIGNMENT
        return np.ndarray(shape, dtype, self.memory, start)
