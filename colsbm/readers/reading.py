"""Read networks from a file, a folder or a list of them."""

import importlib
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from colsbm.errors import ColsbmError, located, some, unknown
from colsbm.io.limits import file_content
from colsbm.networks import Collection, Network
from colsbm.readers.options import ReadOptions
from colsbm.readers.source import Found, Source

PathLike = str | os.PathLike[str]

READERS = {
    **dict.fromkeys([".csv", ".tsv", ".txt", ".tab", ".dat", ".edges", ".edgelist"], "text_table"),
    **dict.fromkeys([".xlsx", ".xlsm", ".xls"], "workbook"),
    **dict.fromkeys([".rda", ".rdata", ".rds"], "r_objects"),
    **dict.fromkeys([".graphml", ".gml"], "graphs"),
    **dict.fromkeys([".net", ".paj"], "pajek"),
    ".mtx": "matrix_market",
    ".json": "mangal_json",
}
PACKED = (".gz", ".bz2", ".xz")
NOT_DATA = (".", "~$", "readme", "license", "licence")


def read(paths: PathLike | Iterable[PathLike], **options: Any) -> Collection:
    """Read a collection. A network is named after its file, sheet, R object or network column.

    Rows are resources, so `X[i, j] != 0` means that j eats i. Where a reading is in doubt, the
    error names the option that settles it. docs/reading.md lists the formats and the options.
    """
    checked = ReadOptions.checked(options)
    found = [
        (path, each) for path in list_files(paths, [checked.nodes]) for each in _find(path, checked)
    ]
    if checked.select:
        by_name = {
            key: (path, each) for path, each in found for key in (each.alias, each.name) if key
        }
        for name in checked.select:
            if name not in by_name:
                raise unknown("network in the option select:", name, by_name)
        found = [by_name[name] for name in checked.select]
    origins: dict[str, Path] = {}
    for path, each in found:
        if each.name in origins:
            raise ColsbmError(
                f"{origins[each.name]} and {path} both hold a network named {each.name!r}. "
                "Rename one of them."
            )
        origins[each.name] = path
    return Collection([_build(path, each) for path, each in found])


def list_files(paths: PathLike | Iterable[PathLike], but: Iterable[str | None] = ()) -> list[Path]:
    """The files named, and those in the folders named that have a known extension, `but` some."""
    files = []
    for path in map(Path, [paths] if isinstance(paths, str | os.PathLike) else paths):
        if not path.exists():
            raise ColsbmError(f"{path} does not exist. Check the path.")
        if not path.is_dir():
            files.append(path)
            continue
        inside = [
            each
            for each in sorted(path.iterdir())
            if each.is_file()
            and _name_and_suffix(each)[1] in READERS
            and not each.name.lower().startswith(NOT_DATA)
        ]
        if not inside:
            raise ColsbmError(f"{path} holds no network file. Those end in {some(READERS, 30)}.")
        files += inside
    others = {Path(path).resolve() for path in but if path}
    return [file for file in files if file.resolve() not in others]


def _name_and_suffix(path: Path) -> tuple[str, str]:
    if path.suffix.lower() in PACKED:
        path = path.with_suffix("")
    return path.stem, path.suffix.lower()


def _find(path: Path, options: ReadOptions) -> list[Found]:
    name, suffix = _name_and_suffix(path)
    with located(path):
        if suffix not in READERS:
            raise ColsbmError(f"its format is unknown. Network files end in {some(READERS, 30)}.")
        reader = importlib.import_module(f"colsbm.readers.{READERS[suffix]}")
        content = file_content(path)
        if not content.strip():
            raise ColsbmError("it is empty. Leave it out.")
        found = list(reader.find(Source(name, suffix, content, options)))
        if not found:
            raise ColsbmError("it holds no matrix and no edge list. Leave it out.")
        return found


def _build(path: Path, found: Found) -> Network:
    with located(f"{path}{found.place}"):
        return found.build()
