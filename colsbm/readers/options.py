"""The options of `colsbm.read`. The command line and the config schema are built from them."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from fnmatch import fnmatchcase
from typing import Any

from colsbm.errors import ColsbmError, located, some, unknown

WHOLE_CALL = {"select", "traits", "metadata", "synonyms", "match_species", "exclude", "per_file"}


def _option(form: str, text: str, default: Any = None, choices: tuple[str, ...] = ()) -> Any:
    """`form` is flag, switch (on, off or left open), text, path, table, list or patterns."""
    return field(default=default, metadata={"form": form, "help": text, "choices": choices})


@dataclass(frozen=True, eq=False)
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
    reverse: bool | None = _option(
        "switch", "Turn every link round, whatever the file says of its direction."
    )
    align: str | None = _option(
        "text",
        "How columns are matched to rows: by exact name, by position, or by nearest name.",
        choices=("name", "position", "nearest"),
    )
    binarise: bool = _option("flag", "Keep presence only: every weight becomes 1.", False)
    missing: tuple[str, ...] = _option("list", "Spellings of an unobserved dyad besides NA.", ())
    blank: str | None = _option("text", "What an empty cell means.", choices=("zero", "missing"))
    na: str | None = _option(
        "text", "What NA means. Missing unless set.", choices=("zero", "missing")
    )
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
    drop_nodes: tuple[str, ...] = _option("list", "Nodes to leave out, with their links.", ())
    rename: tuple[str, ...] = _option("list", "Labels of a matrix to respell, as old=new.", ())
    keep: tuple[str, ...] = _option("list", "Labels in doubt that are nodes of their own.", ())
    layout: str | None = _option("text", "What a table holds.", choices=("matrix", "edges"))
    header: bool | None = _option("switch", "Whether a table's first row names its columns.")
    source_column: str | None = _option("text", "An edge list's column of resources, or row nodes.")
    target_column: str | None = _option(
        "text", "An edge list's column of consumers, or column nodes."
    )
    weight_column: str | None = _option("text", "The column, or edge attribute, of weights.")
    network_column: str | None = _option("text", "An edge list's column of network names.")
    count_repeats: bool = _option("flag", "Count an edge list's repeated rows as a weight.", False)
    nodes: str | None = _option(
        "path", "A table of all nodes of the edge lists, isolated ones too."
    )
    select: tuple[str, ...] = _option("list", "The networks, sheets or R objects to read.", ())
    encoding: str | None = _option("text", "The text encoding, such as cp1250.")
    separator: str | None = _option("text", "The character between cells, or 'tab' or 'space'.")
    decimal: str | None = _option("text", "The decimal mark.", choices=(".", ","))
    traits: object = _option("table", "A table of traits, with a row for each node.")
    metadata: object = _option("table", "A table with a row for each network.")
    synonyms: object = _option("table", "A table of names, each beside its accepted name.")
    match_species: bool | None = _option(
        "switch", "Whether equal names in two networks are one species."
    )
    exclude: tuple[str, ...] = _option(
        "list", "Files or networks to leave out; * is a wildcard.", ()
    )
    skip_unreadable: bool = _option(
        "flag", "Go on without the files that fail, and list them.", False
    )
    per_file: tuple[tuple[str, dict[str, Any]], ...] = _option(
        "patterns", "Options for the files or networks that match a pattern.", ()
    )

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

    def for_names(self, *names: str) -> ReadOptions:
        """The options for a file or network known by these names. Later patterns win."""
        changes: dict[str, Any] = {}
        for pattern, own in self.per_file:
            changes |= own if matches(pattern, names) else {}
        return replace(self, **changes) if changes else self

    def excludes(self, *names: str) -> bool:
        return any(matches(pattern, names) for pattern in self.exclude)

    @property
    def tables(self) -> list[str]:
        """The files that the options name."""
        named = [self.nodes, self.traits, self.metadata, self.synonyms]
        named += [own.get("nodes") for _, own in self.per_file]
        return [path for path in named if isinstance(path, str)]


def matches(pattern: str, names: Iterable[str]) -> bool:
    """A pattern also matches the end of a path, and a name that merely looks like a pattern."""
    return any(
        name == pattern or fnmatchcase(name, pattern) or fnmatchcase(name, f"*/{pattern}")
        for name in names
        if name
    )


def _per_file(given: Any) -> tuple[tuple[str, dict[str, Any]], ...]:
    if not isinstance(given, Mapping) or not all(
        isinstance(each or {}, Mapping) for each in given.values()
    ):
        raise ColsbmError(
            f"The option per_file is like {{'a*.csv': {{'rows': 'consumers'}}}}, got {given!r}."
        )
    entries = []
    for pattern, own in given.items():
        with located(f"in per_file, {pattern}"):
            checked = ReadOptions.checked(own := own or {})
            if shared := own.keys() & WHOLE_CALL:
                raise ColsbmError(f"{some(shared)} is for all files. Move it out of per_file.")
        entries.append((str(pattern), {name: getattr(checked, name) for name in own}))
    return tuple(entries)


def _value(name: str, value: Any, form: str, choices: tuple[str, ...]) -> Any:
    if choices and value not in choices:
        raise unknown(f"value of {name}:", value, choices)
    if form in ("flag", "switch"):
        if not isinstance(value, bool):
            raise ColsbmError(f"The option {name} is true or false, got {value!r}.")
        return value
    if form == "patterns":
        return _per_file(value)
    if form == "table" and not isinstance(value, str | os.PathLike):
        return value
    if name == "rename" and isinstance(value, Mapping):
        return tuple(f"{old}={new}" for old, new in value.items())
    if form == "list":
        is_many = isinstance(value, Iterable) and not isinstance(value, str)
        return tuple(map(str, value if is_many else [value]))
    return os.fspath(value) if isinstance(value, os.PathLike) else str(value)


def bare_label(label: str) -> str:
    """A label as options name it: case and stray quotes do not count."""
    return label.strip("\"': ").casefold()
