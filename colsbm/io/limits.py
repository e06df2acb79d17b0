"""Limits on what a reader takes, checked before anything of that size is built."""

import bz2
import gzip
import io
import lzma
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from colsbm.errors import ColsbmError

MAX_FILE_BYTES = 256 * 2**20
MAX_UNPACKED_BYTES = 512 * 2**20
MAX_NODES = 1_000_000
MAX_COLLECTION_NODES = 5_000_000
MAX_CELLS = 50_000_000

DECOMPRESSORS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
}


def require_within(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise ColsbmError(
            f"it has {count:,} {what}, over the limit of {limit:,}. If that size is right, "
            "load it yourself and pass a sparse matrix to colsbm.Collection."
        )


def file_content(path: Path) -> bytes:
    """The bytes of a file, unpacked if it is gzip, bzip2 or xz."""
    try:
        require_within(path.stat().st_size, MAX_FILE_BYTES, "bytes")
        content = path.read_bytes()
    except OSError as error:
        raise ColsbmError(f"cannot open it ({error.strerror}). Check the path.") from None
    for magic, opener in DECOMPRESSORS.items():
        if content.startswith(magic):
            try:
                # Measure first, so that a bomb is refused without being held in memory.
                with opener(io.BytesIO(content)) as packed:
                    size = packed.seek(MAX_UNPACKED_BYTES + 1)
                    require_within(size, MAX_UNPACKED_BYTES, "or more bytes once unpacked")
                    packed.seek(0)
                    return bytes(packed.read(size))
            except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                raise ColsbmError(f"it is truncated or damaged ({error}). Copy it again.") from None
    return content
