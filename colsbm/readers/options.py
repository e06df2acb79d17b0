"""The options of `colsbm.read`. The command line and the config schema are built from them."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from colsbm.errors import ColsbmError, unknown


def _option(form: str, text: str, default: Any = None, choices: tuple[str, ...] = ()) -> Any:
    """`form` is flag, switch (on, off or left open), text, path or list."""
    return field(default=default, metadata={"form": form, "help": text, "choices": choices})


@dataclass(frozen=True)
class ReadOptions:
    directed: bool | None = _option(
        "switch", "Whether links have a direction. Graph files say so; tables are directed."
    )
    bipartite: bool = _option("flag", "Rows and columns are different kinds of node.", False)
    rows: str | None = _option(
        "text",
        "What the rows of a matrix, or the sources of arcs, are. Resources unless set.",
        choices=("resources", "consumers"),
    )
    align: str | None = _option(
        "text",
        "How columns are matched to rows: by exact name, by position, or by nearest name.",
        choices=("name", "position", "nearest"),
    )
    binarise: bool = _option("flag", "Keep presence only: every weight becomes 1.", False)
    missing: tuple[str, ...] = _option("list", "Spellings of an unobserved dyad besides NA.", ())
    blank: str | None = _option("text", "What an empty cell means.", choices=("zero", "missing"))
    negative: str | None = _option(
        "text", "What a negative cell means.", choices=("absent", "present", "missing")
    )
    repeated: str | None = _option(
        "text",
        "Whether rows or columns with one label are one node, or several, told apart by order.",
        choices=("merge", "number"),
    )
    drop_rows: tuple[str, ...] = _option("list", "Labels of matrix rows to leave out.", ())
    drop_columns: tuple[str, ...] = _option("list", "Labels of matrix columns to leave out.", ())
    keep: tuple[str, ...] = _option("list", "Labels that look like a margin but are nodes.", ())
    layout: str | None = _option("text", "What a table holds.", choices=("matrix", "edges"))
    header: bool | None = _option("switch", "Whether a table's first row names its columns.")
    source_column: str | None = _option("text", "An edge list's column of resources, or row nodes.")
    target_column: str | None = _option(
        "text", "An edge list's column of consumers, or column nodes."
    )
    weight_column: str | None = _option("text", "An edge list's column of weights.")
    network_column: str | None = _option("text", "An edge list's column of network names.")
    count_repeats: bool = _option("flag", "Count an edge list's repeated rows as a weight.", False)
    nodes: str | None = _option(
        "path", "A table of all nodes of the edge lists, isolated ones too."
    )
    select: tuple[str, ...] = _option("list", "The networks, sheets or R objects to read.", ())
    encoding: str | None = _option("text", "The text encoding, such as cp1250.")
    separator: str | None = _option("text", "The character between cells, or 'tab' or 'space'.")
    decimal: str | None = _option("text", "The decimal mark.", choices=(".", ","))

    @classmethod
    def checked(cls, given: Mapping[str, Any]) -> ReadOptions:
        known = {option.name: option.metadata for option in fields(cls)}
        values = {}
        for name, value in given.items():
            if name not in known:
                raise unknown("reading option", name, known)
            if value is not None:
                values[name] = _value(name, value, known[name]["form"], known[name]["choices"])
        return cls(**values)


def _value(name: str, value: Any, form: str, choices: tuple[str, ...]) -> Any:
    if choices and value not in choices:
        raise unknown(f"value of {name}:", value, choices)
    if form in ("flag", "switch"):
        if not isinstance(value, bool):
            raise ColsbmError(f"The option {name} is true or false, got {value!r}.")
        return value
    if form == "list":
        is_many = isinstance(value, Iterable) and not isinstance(value, str)
        return tuple(map(str, value if is_many else [value]))
    return os.fspath(value) if isinstance(value, os.PathLike) else str(value)
