"""The options of `colsbm.read`. The command line and the config schema are built from them."""

from __future__ import annotations

import os
import re
import textwrap
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from fnmatch import fnmatchcase
from typing import Any

from colsbm.errors import ColsbmError, located, some, unknown

SIDE_TABLES = ("traits", "metadata", "synonyms")
WHOLE_CALL = {"select", *SIDE_TABLES, "match_species", "exclude", "per_file"}
# A path to one sheet of a workbook, or one object of an R file.
PART_OF_FILE = re.compile(r"(.+\.(?:xls[xm]?|rda|rdata|rds))#(.+)", re.IGNORECASE)
FORMS_IN_WORDS = {
    "flag": "Set it to True.",
    "switch": "It is True or False.",
    "list": "Give one, or a list.",
    "tables": "Give a file or a data frame, or a list of them.",
    "values": "Give a dict, such as {'year': [2020, 2021]}.",
}


def _option(form: str, text: str, default: Any = None, choices: tuple[str, ...] = ()) -> Any:
    """`form` is flag, switch (on, off or open), text, path, tables, list, values or patterns."""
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
    missing: tuple[str, ...] = _option("list", "Spellings of a missing value besides NA.", ())
    blank: str | None = _option("text", "What an empty cell means.", choices=("zero", "missing"))
    na: str | None = _option(
        "text", "What NA means. Missing unless set.", choices=("zero", "missing")
    )
    negative: str | None = _option(
        "text", "What a negative cell means.", choices=("absent", "present", "missing")
    )
    repeated: str | None = _option(
        "text",
        "Whether a repeated or respelled label is one node, or several, told apart by order.",
        choices=("merge", "number"),
    )
    drop_rows: tuple[str, ...] = _option("list", "Labels of matrix rows to leave out.", ())
    drop_columns: tuple[str, ...] = _option("list", "Labels of columns to leave out.", ())
    drop_nodes: tuple[str, ...] = _option("list", "Nodes to leave out, with their links.", ())
    rename: tuple[str, ...] = _option("list", "Labels in a table to respell, as old=new.", ())
    keep: tuple[str, ...] = _option("list", "Labels in doubt that are nodes of their own.", ())
    layout: str | None = _option(
        "text",
        "What a table holds: one matrix, a row for each record, or stacked matrices.",
        choices=("matrix", "edges", "stacked"),
    )
    header: bool | None = _option("switch", "Whether a table's first row names its columns.")
    source_column: tuple[str, ...] = _option(
        "list", "A long table's column of resources, such as plants. Several are joined.", ()
    )
    target_column: tuple[str, ...] = _option(
        "list", "A long table's column of consumers, such as visitors. Several are joined.", ()
    )
    weight_column: str | None = _option("text", "The column, or edge attribute, of counts.")
    network_column: tuple[str, ...] = _option(
        "list", "The columns that tell networks apart, such as site and month.", ()
    )
    pool: bool = _option("flag", "The whole table is one network, whatever its sites.", False)
    where: tuple[tuple[str, tuple[str, ...]], ...] = _option(
        "values", "Keep only the rows or networks with these values, as in year=2020.", ()
    )
    count_repeats: bool = _option("flag", "Each row of a long table is one record to count.", False)
    side_names: tuple[str, ...] = _option(
        "list", "What the rows and then the columns are, such as plant and pollinator.", ()
    )
    nodes: str | None = _option(
        "path", "A table of all nodes of the edge lists, isolated ones too."
    )
    select: tuple[str, ...] = _option("list", "The networks, sheets or R objects to read.", ())
    encoding: str | None = _option("text", "The text encoding, such as cp1250.")
    separator: str | None = _option("text", "The character between cells, or 'tab' or 'space'.")
    decimal: str | None = _option("text", "The decimal mark.", choices=(".", ","))
    traits: tuple[Any, ...] = _option("tables", "A table of traits, with a row a species.", ())
    metadata: tuple[Any, ...] = _option("tables", "A table with a row a network or site.", ())
    synonyms: tuple[Any, ...] = _option(
        "tables", "A table of names, each beside its accepted name.", ()
    )
    match_species: bool | str | None = _option(
        "switch", "Whether equal names in two networks are one species; all matches codes too."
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

    @classmethod
    def described(cls) -> Iterator[str]:
        """An entry for each option, as in a docstring."""
        for option in fields(cls):
            about = option.metadata
            choices = " or ".join(map(repr, about["choices"]))
            form = f"It is {choices}." if choices else FORMS_IN_WORDS.get(about["form"], "")
            text = f"{option.name}: {about['help']} {form}"
            yield textwrap.fill(text, 92, initial_indent=" " * 4, subsequent_indent=" " * 8)

    def for_names(self, *names: str) -> ReadOptions:
        """The options for a file or network known by these names. Later patterns win."""
        changes: dict[str, Any] = {}
        for pattern, own in self.per_file:
            changes |= own if matches(pattern, names) else {}
        return replace(self, **changes) if changes else self

    def excludes(self, *names: str) -> bool:
        return any(matches(pattern, names) for pattern in self.exclude)

    @property
    def named_tables(self) -> list[tuple[str, str]]:
        """Each option that names the file of a table, with that path."""
        named = [(option, each) for option in SIDE_TABLES for each in getattr(self, option)]
        named += [
            ("nodes", each.get("nodes")) for each in (vars(self), *dict(self.per_file).values())
        ]
        return [(option, path) for option, path in named if isinstance(path, str)]

    @property
    def tables(self) -> list[str]:
        """The files that the options name."""
        return [file_and_part(path)[0] for _, path in self.named_tables]


def file_and_part(path: str) -> tuple[str, str | None]:
    """Split a path such as book.xlsx#sites."""
    parts = PART_OF_FILE.fullmatch(path)
    return (parts[1], parts[2]) if parts else (path, None)


def with_paths(reading: Mapping[str, Any], change: Callable[[str], str]) -> dict[str, Any]:
    """Options as a config gives them, with the paths among them changed."""

    def changed(value: Any) -> Any:
        if isinstance(value, list | tuple):
            return list(map(changed, value))
        if not value or isinstance(value, Mapping):
            return value
        file, part = file_and_part(str(value))
        return change(file) if part is None else f"{change(file)}#{part}"

    result = dict(reading) | {
        key: changed(reading[key]) for key in ("nodes", *SIDE_TABLES) if key in reading
    }
    if per_file := reading.get("per_file"):
        result["per_file"] = {key: with_paths(own or {}, change) for key, own in per_file.items()}
    return result


def matches(pattern: str, names: Iterable[str]) -> bool:
    """A pattern also matches the end of a path, and a name that merely looks like a pattern."""
    pattern = composed(pattern)
    return any(
        name == pattern or fnmatchcase(name, pattern) or fnmatchcase(name, f"*/{pattern}")
        for name in map(composed, names)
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
    if name == "match_species":
        return _matching(value)
    if form in ("flag", "switch"):
        if not isinstance(value, bool):
            raise ColsbmError(f"The option {name} is true or false, got {value!r}.")
        return value
    if form == "patterns":
        return _per_file(value)
    if form == "values":
        return _wanted_values(value)
    if form == "tables":
        tables = value if isinstance(value, list | tuple) else [value]
        return tuple(os.fspath(each) if isinstance(each, os.PathLike) else each for each in tables)
    if name == "rename" and isinstance(value, Mapping):
        return tuple(f"{old}={new}" for old, new in value.items())
    if name == "side_names" and len(_several(value)) != 2:
        raise ColsbmError(f"The option side_names is like ['plant', 'insect'], got {value!r}.")
    if form == "list":
        return tuple(map(_text, _several(value)))
    return os.fspath(value) if isinstance(value, os.PathLike) else _text(value)


def _several(value: Any) -> list[Any]:
    is_many = isinstance(value, Iterable) and not isinstance(value, str)
    return list(value) if is_many else [value]


def _text(value: Any) -> str:
    """R passes the number 2 as 2.0."""
    return composed(str(int(value) if isinstance(value, float) and value.is_integer() else value))


def _matching(value: Any) -> bool | str:
    if isinstance(value, bool) or value == "all":
        return value
    if value not in ("true", "false"):
        raise ColsbmError(f"The option match_species is true, false or 'all', got {value!r}.")
    return bool(value == "true")


def _wanted_values(given: Any) -> tuple[tuple[str, tuple[str, ...]], ...]:
    """From a mapping, or from the command line's column=value. Nothing is evaluated."""
    if isinstance(given, Mapping):
        pairs = [(column, each) for column, values in given.items() for each in _several(values)]
        is_valid = all(map(_several, given.values()))
    else:
        parts = [re.fullmatch(r"([^=<>!]+)=(?!=)(.*)", str(each)) for each in _several(given)]
        pairs, is_valid = [(each[1], each[2]) for each in parts if each], all(parts)
    if not is_valid or any(callable(value) or isinstance(value, Mapping) for _, value in pairs):
        raise ColsbmError(
            "The option where lists the values to keep, as in {'year': [2020, 2021]} or "
            f"--where year=2020. It takes no formula. Got {given!r}."
        )
    wanted: dict[str, tuple[str, ...]] = {}
    for column, value in pairs:
        title = _text(column).strip()
        wanted[title] = (*wanted.get(title, ()), _text(value).strip())
    return tuple(wanted.items())


def composed(text: str) -> str:
    """With accents in one form. macOS stores those of file names in another."""
    return unicodedata.normalize("NFC", text)


def bare_label(label: str) -> str:
    """A label as options name it: case and stray quotes do not count."""
    return label.strip("\"': ").casefold()
