"""The container of saved results: a zip of a JSON manifest and the raw bytes of its arrays."""

import json
import math
import os
import zipfile
import zlib
from typing import Any

import numpy as np

from colsbm.errors import ColsbmError
from colsbm.io.atomic import atomic_file

FORMAT, VERSION = "colsbm", 3
MANIFEST, ARRAYS = "manifest.json", "arrays.bin"
DTYPES = {"f": "<f8", "i": "<i8", "b": "|b1"}
MAX_BYTES = {MANIFEST: 2**29, ARRAYS: 2**32}
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, OSError)
NONSENSE = (ValueError, KeyError, TypeError, IndexError, AttributeError, OverflowError)


def write_archive(content: dict[str, Any], path: str | os.PathLike[str]) -> None:
    """`content` is JSON, apart from NumPy arrays. The same content gives the same bytes."""
    arrays = bytearray()

    def reference(array: Any) -> dict[str, Any]:
        dtype, offset = DTYPES[array.dtype.kind], len(arrays)
        arrays.extend(array.astype(dtype).tobytes())
        return {"$array": dtype, "shape": array.shape, "offset": offset}

    manifest = json.dumps({"format": FORMAT, "version": VERSION, **content}, default=reference)
    with atomic_file(path) as file, zipfile.ZipFile(file, "w") as archive:
        for name, data in ((MANIFEST, manifest.encode()), (ARRAYS, bytes(arrays))):
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED, compresslevel=1)


def read_archive(path: str | os.PathLike[str]) -> dict[str, Any]:
    try:
        with open(path, "rb") as file:
            is_zip = file.read(2) == b"PK"
    except OSError as error:
        raise ColsbmError(f"Cannot open {path}: {error.strerror}. Check the path.") from None
    foreign = ColsbmError(f"{path} is not a saved colsbm result. For networks, use colsbm.read.")
    if not is_zip:
        raise foreign
    try:
        with zipfile.ZipFile(path) as archive:
            for each in archive.infolist():
                if each.file_size > (limit := MAX_BYTES.get(each.filename, 0)) > 0:
                    raise ColsbmError(
                        f"{path}: its {each.filename} unpacks to over {limit >> 20} MB."
                    )
            if MANIFEST not in archive.namelist():
                raise foreign
            with archive.open(MANIFEST) as member:
                manifest = member.read(archive.getinfo(MANIFEST).file_size)
            sizes: list[int] = []
            header = json.loads(manifest, object_hook=lambda item: _measured(item, sizes))
            if not isinstance(header, dict) or header.get("format") != FORMAT:
                raise foreign
            if header["version"] > VERSION:
                raise ColsbmError(
                    f"{path} was saved by a newer colsbm, in format {header['version']}; this one "
                    f"reads up to format {VERSION}. Upgrade colsbm."
                )
            listed = sum(sizes)
            if (stored := archive.getinfo(ARRAYS).file_size) != listed:
                raise ValueError(f"it holds {stored:,} bytes of arrays, and lists {listed:,}")
            with archive.open(ARRAYS) as member:
                arrays = member.read(listed)
        return dict(json.loads(manifest, object_hook=lambda item: _resolved(item, arrays)))
    except ColsbmError:
        raise
    except (*DAMAGE, *NONSENSE) as error:
        raise damaged(path, error) from None


def damaged(path: str | os.PathLike[str], cause: Exception) -> ColsbmError:
    return ColsbmError(f"{path} is truncated or damaged ({cause}). Copy it again, or fit again.")


def _measured(item: dict[str, Any], sizes: list[int]) -> dict[str, Any]:
    if item.get("$array") in DTYPES.values():
        sizes.append(math.prod(item["shape"]) * np.dtype(item["$array"]).itemsize)
    return item


def _resolved(item: dict[str, Any], arrays: bytes) -> Any:
    if item.get("$array") not in DTYPES.values():
        return item
    count = int(np.prod(item["shape"]))
    return np.frombuffer(arrays, item["$array"], count, item["offset"]).reshape(item["shape"])
