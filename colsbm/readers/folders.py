"""What a path holds: network files, cheddar communities, or a download from Web of Life."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from colsbm.errors import ColsbmError, located, some
from colsbm.readers import communities
from colsbm.readers.options import ReadOptions
from colsbm.readers.side_files import read_columns

PathLike = str | os.PathLike[str]
Paths = PathLike | Iterable[PathLike]

READERS = {
    **dict.fromkeys([".csv", ".tsv", ".txt", ".tab", ".dat", ".edges", ".edgelist"], "text_table"),
    **dict.fromkeys([".xlsx", ".xlsm", ".xls"], "workbook"),
    **dict.fromkeys([".rda", ".rdata", ".rds"], "r_objects"),
    **dict.fromkeys([".net", ".paj"], "pajek"),
    ".graphml": "graphml",
    ".gml": "gml",
    ".mtx": "matrix_market",
    ".json": "mangal_json",
}
PACKED = (".gz", ".bz2", ".xz")
NOT_DATA = (".", "~$", "readme", "license", "licence")
REFERENCES, INTERACTION_TYPE = "references.csv", "Type of interactions"


class Entry(NamedTuple):
    """A file, or a community's folder. `reference` is its row in Web of Life's references."""

    path: Path
    reference: dict[str, Any] | None = None

    @property
    def is_bipartite(self) -> bool:
        """Whether the references say so."""
        kind = (self.reference or {}).get(INTERACTION_TYPE, "food web")
        return "food" not in kind.casefold()

    @property
    def files(self) -> list[Path]:
        """All that is read for it."""
        if self.path.is_dir():
            parts = (
                self.path / each
                for each in (communities.NODES, communities.LINKS, communities.PROPERTIES)
            )
            return [part for part in parts if part.is_file()]
        return [self.path, self.path.with_name(REFERENCES)] if self.reference else [self.path]


def list_entries(paths: Paths, but: Iterable[str | None] = ()) -> list[Entry]:
    """The files named, and those in the folders named that have a known extension, `but` some."""
    entries = []
    for path in map(Path, [paths] if isinstance(paths, str | os.PathLike) else paths):
        if not path.exists():
            raise ColsbmError(f"{path} does not exist. Check the path.")
        entries += _in_folder(path) if path.is_dir() else [Entry(path)]
    others = {Path(path).resolve() for path in but if path}
    if parts := [
        each.path for each in entries if (each.path / communities.NODES).resolve() in others
    ]:
        # With its node list named, a community is read as a folder of plain files.
        entries = [
            part
            for each in entries
            for part in (map(Entry, each.files[:2]) if each.path in parts else [each])
        ]
    return [entry for entry in entries if entry.path.resolve() not in others]


def name_and_suffix(path: Path) -> tuple[str, str]:
    if path.suffix.lower() in PACKED:
        path = path.with_suffix("")
    return path.stem, path.suffix.lower()


def _in_folder(folder: Path) -> list[Entry]:
    if communities.is_community(folder):
        return [Entry(folder)]
    inside = [
        each for each in sorted(folder.iterdir()) if not each.name.lower().startswith(NOT_DATA)
    ]
    files = [each for each in inside if each.is_file() and name_and_suffix(each)[1] in READERS]
    references = _references(folder / REFERENCES)
    entries = [
        Entry(file, references.get(name_and_suffix(file)[0]))
        for file in files
        if not (references and file.name == REFERENCES)
    ]
    # cheddar saves a collection with its communities in a folder of that name.
    inside += sorted((folder / "communities").glob("*"))
    entries += [Entry(each) for each in inside if communities.is_community(each)]
    if not entries:
        raise ColsbmError(f"{folder} holds no network file. Those end in {some(READERS, 30)}.")
    return entries


def _references(path: Path) -> dict[str, dict[str, Any]]:
    if not path.is_file():
        return {}
    with located(path):
        columns = read_columns(path, ReadOptions())
    names = columns.pop("ID", [])
    return {
        name: {title: cells[row] for title, cells in columns.items()}
        for row, name in enumerate(names)
    }
