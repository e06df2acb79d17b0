"""What `read` is given, be it paths or data frames, and the networks that each holds."""

import importlib
import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import pandas as pd

from colsbm.errors import ColsbmError, some
from colsbm.io.limits import file_content
from colsbm.readers.folders import Entry, Paths, list_entries
from colsbm.readers.graphs import communities
from colsbm.readers.options import ReadOptions, composed, file_and_part
from colsbm.readers.paths import READERS, name_and_suffix, on_disk
from colsbm.readers.side_files import part_named
from colsbm.readers.source import Found, Source
from colsbm.readers.tables.frames import frame_grid
from colsbm.readers.tables.layout import find_in_grid


class Frame(NamedTuple):
    """A data frame, which stands where a file would."""

    key: str
    table: pd.DataFrame
    reference: None = None
    is_bipartite: bool = False

    @property
    def place(self) -> str:
        return f"the data frame {self.key!r} (its header is line 1)"

    @property
    def names(self) -> tuple[str, ...]:
        return (self.key,)


Input: TypeAlias = Entry | Frame
Data: TypeAlias = Paths | pd.DataFrame | Iterable[pd.DataFrame] | Mapping[str, pd.DataFrame]


def list_inputs(data: Data, but: Iterable[str | None]) -> list[Input]:
    if isinstance(data, pd.DataFrame):
        return [Frame("table", data)]
    is_several = isinstance(data, Iterable) and not isinstance(data, str)
    items: list[Any] = list(data) if is_several else [data]  # type: ignore[arg-type]
    named = data if isinstance(data, Mapping) else dict(enumerate(items, start=1))
    if all(isinstance(each, pd.DataFrame) for each in named.values()):
        return [Frame(composed(str(name)), table) for name, table in named.items()]
    if not all(isinstance(each, str | os.PathLike) for each in named.values()):
        raise ColsbmError(
            f"read takes paths or data frames, got {type(data).__name__}. For matrices or graphs "
            "in memory, use colsbm.Collection."
        )
    return list(list_entries(items, but))


def find_in(entry: Input, options: ReadOptions) -> list[Found]:
    if isinstance(entry, Frame):
        with_header = replace(options, header=options.header is not False)
        return list(find_in_grid(entry.key, frame_grid(entry.table), with_header))
    if entry.path.is_dir():
        return list(communities.find(entry.path, options))
    name, suffix = name_and_suffix(entry.path)
    if suffix not in READERS:
        raise ColsbmError(f"its format is unknown. Network files end in {some(READERS, 30)}.")
    reader = importlib.import_module(f"colsbm.readers.{READERS[suffix]}")
    content = file_content(entry.path)
    if not content or content.isspace():
        raise ColsbmError("it is empty. Leave it out.")
    side_parts = [
        part_named(path, option, options)
        for option, path in options.named_tables
        if on_disk(Path(file_and_part(path)[0])).resolve() == entry.path.resolve()
    ]
    found = list(reader.find(Source(name, suffix, content, options, side_parts)))
    if not found and not side_parts:
        raise ColsbmError("it holds no matrix and no edge list. Leave it out.")
    return found
