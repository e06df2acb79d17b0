"""What a path holds: network files, cheddar communities, or a download from Web of Life."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from colsbm.errors import ColsbmError, located, some
from colsbm.readers.graphs import communities
from colsbm.readers.options import ReadOptions, composed
from colsbm.readers.paths import R_FILES, READERS, WORKBOOKS, name_and_suffix, on_disk
from colsbm.readers.tables.files import read_columns

PathLike = str | os.PathLike[str]
Paths = PathLike | Iterable[PathLike]

NOT_DATA = (".", "~$", "readme", "license", "licence")
REFERENCES, INTERACTION_TYPE = "references.csv", "Type of interactions"


class Entry(NamedTuple):
    """A file, or a community's folder. `reference` is its row in Web of Life's references."""

    path: Path
    reference: dict[str, Any] | None = None

    @property
    def key(self) -> str:
        """Its name in the options per_file and exclude."""
        return composed(self.path.name)

    @property
    def place(self) -> str:
        return str(self.path)

    @property
    def names(self) -> tuple[str, ...]:
        return self.path.absolute().as_posix(), name_and_suffix(self.path)[0]

    @property
    def is_bipartite(self) -> bool:
        """Whether the references say so."""
        kind = (self.reference or {}).get(INTERACTION_TYPE) or "food web"
        return "food" not in str(kind).casefold()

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
    """The files named, and those in the folders named that have a known extension, `but` some.

    A workbook or an R file may hold networks beside its side tables. So it stays if it is named
    itself, or if nothing else is left.
    """
    entries, named = [], []
    for given in [paths] if isinstance(paths, str | os.PathLike) else paths:
        named.append(path := on_disk(Path(given)))
        if not path.exists():
            raise ColsbmError(f"{path} does not exist. Check the path.")
        entries += _in_folder(path) if path.is_dir() else [Entry(path)]
    others = {on_disk(Path(path)).resolve() for path in but if path}
    if parts := [
        each.path for each in entries if (each.path / communities.NODES).resolve() in others
    ]:
        # With its node list named, a community is read as a folder of plain files.
        entries = [
            part
            for each in entries
            for part in (map(Entry, each.files[:2]) if each.path in parts else [each])
        ]
    kept = [each for each in entries if each.path.resolve() not in others]
    books = [each for each in entries if name_and_suffix(each.path)[1] in WORKBOOKS + R_FILES]
    kept_paths = {each.path for each in kept} | {
        e.path for e in books if e.path in named or not kept
    }
    if entries and not kept_paths:
        raise ColsbmError(
            "No file is left to read networks from. Name one besides the side tables."
        )
    return [each for each in entries if each.path in kept_paths]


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
        columns = read_columns(path, ReadOptions(), as_text=("ID",))
    names = columns.pop("ID", [])
    return {
        composed(name): {title: cells[row] for title, cells in columns.items()}
        for row, name in enumerate(names)
    }
