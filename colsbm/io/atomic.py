"""Write a file whole or not at all."""

import errno
import os
import re
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from colsbm.errors import ColsbmError


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn a failure to write into our error."""
    try:
        yield
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            remedy = "the disk is full. Free some space and run again"
        else:
            remedy = f"{error.strerror or error}. Check the path and its permissions"
        raise ColsbmError(f"Cannot write {path}: {remedy}.") from None


@contextmanager
def atomic_file(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Write beside `path` and rename on success, so that a kill or a full disk spoils nothing."""
    path = Path(path)
    partial = path.parent / f".{uuid.uuid4().hex[:12]}.partial"
    try:
        with writing(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            with partial.open("wb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            partial.replace(path)
    finally:
        with suppress(OSError):
            partial.unlink()


def remove_partial_files(files: Iterable[Path]) -> None:
    """Of these, delete what a kill left half written. The caller must be their only writer."""
    for path in files:
        if re.fullmatch(r"\.[0-9a-f]{12}\.partial", path.name):
            path.unlink(missing_ok=True)


def write_bytes(path: str | os.PathLike[str], content: bytes) -> None:
    with atomic_file(path) as file:
        file.write(content)


def write_text(path: str | os.PathLike[str], text: str) -> None:
    write_bytes(path, text.encode())
