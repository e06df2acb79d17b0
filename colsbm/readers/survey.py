"""Read every file that can be read, and gather what is wrong with the others."""

import importlib
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from colsbm.errors import OUT_OF_MEMORY, ColsbmError, located, some, unknown
from colsbm.io.limits import MAX_COLLECTION_NODES, file_content, require_within
from colsbm.networks import Network
from colsbm.readers import communities
from colsbm.readers.folders import READERS, Entry, Paths, list_entries, name_and_suffix
from colsbm.readers.options import ReadOptions, matches
from colsbm.readers.source import Found, Source


class Problem(NamedTuple):
    """`key` names the file or network, as the options per_file and exclude would."""

    key: str
    place: str
    message: str
    may_be_skipped: bool

    @property
    def remedy(self) -> str:
        """The last sentence. Problems that share it share their cause."""
        return re.split(r"(?<=\.) (?=[A-Z])", self.message)[-1]


@dataclass
class Survey:
    """`keys` gives each network's file, or its own name where a file holds several."""

    networks: list[Network] = field(default_factory=list)
    keys: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @contextmanager
    def noting_failure(self, key: str, place: str, options: ReadOptions) -> Iterator[None]:
        try:
            yield
        except (ColsbmError, MemoryError) as error:
            message = OUT_OF_MEMORY if isinstance(error, MemoryError) else str(error)
            self.problems.append(Problem(key, place, message, options.skip_unreadable))


class _Candidate(NamedTuple):
    entry: Entry
    found: Found
    key: str


def survey(paths: Paths, options: ReadOptions, but: str | None = None) -> Survey:
    outcome, candidates, excluded = Survey(), [], []
    entries = list_entries(paths, [*options.tables, but])
    for entry in entries:
        if options.excludes(*_names(entry)):
            excluded.append(entry.path.name)
            continue
        with outcome.noting_failure(
            entry.path.name, str(entry.path), options.for_names(*_names(entry))
        ):
            candidates += _candidates(entry, options)

    origins: dict[str, Path] = {}
    n_nodes = 0
    for entry, found, key in _selected(candidates, options, is_whole=not outcome.problems):
        if options.excludes(found.name, found.alias):
            excluded.append(found.name)
            continue
        own = options.for_names(*_names(entry), found.name, found.alias)
        with outcome.noting_failure(key, f"{entry.path}{found.place}", own):
            if found.name in origins:
                raise ColsbmError(
                    f"it and {origins[found.name]} both hold a network named {found.name!r}. "
                    "Rename one of them."
                )
            origins[found.name] = entry.path
            outcome.networks.append(found.build().with_metadata(entry.reference or {}))
            outcome.keys.append(key)
            n_nodes += outcome.networks[-1].n_nodes
        with located(f"the collection, up to {entry.path}"):
            require_within(n_nodes, MAX_COLLECTION_NODES, "nodes")

    seen = [name for entry in entries for name in _names(entry)]
    seen += [name for each in candidates for name in (each.found.name, each.found.alias)]
    patterns = [*options.exclude, *(pattern for pattern, _ in options.per_file)]
    if idle := [repr(pattern) for pattern in patterns if not matches(pattern, seen)]:
        outcome.notes.append(f"No file or network matches {some(idle)}, in exclude or per_file.")
    if excluded:
        outcome.notes.append(f"Excluded: {some(excluded, 20)}.")
    return outcome


def described(problems: list[Problem]) -> str:
    """Every problem, grouped by cause."""
    if len(problems) == 1:
        return f"{problems[0].place}: {problems[0].message}"
    by_remedy = defaultdict(list)
    for problem in problems:
        by_remedy[problem.remedy].append(problem)
    lines = [f"{len(problems)} inputs could not be read."]
    for remedy, group in sorted(by_remedy.items(), key=lambda item: -len(item[1])):
        lines += [
            "",
            *(f"  {each.place}: {each.message.removesuffix(remedy)}".rstrip() for each in group),
        ]
        lines.append(f"  -> {remedy}")
    lines += [
        "",
        "Settle each under the option per_file, leave it out with exclude, or set skip_unreadable.",
    ]
    return "\n".join(lines)


def _names(entry: Entry) -> tuple[str, str]:
    return entry.path.absolute().as_posix(), name_and_suffix(entry.path)[0]


def _candidates(entry: Entry, options: ReadOptions) -> list[_Candidate]:
    """A file is parsed again for each set of options that some of its networks have."""
    if entry.is_bipartite and options.directed is None:
        options = replace(options, bipartite=True)
    names = _names(entry)

    def patterns(*more: str) -> tuple[bool, ...]:
        return tuple(matches(pattern, names + more) for pattern, _ in options.per_file)

    first = _find(entry.path, options.for_names(*names))
    readings, chosen = {patterns(): first}, []
    for found in first:
        key = patterns(found.name, found.alias)
        if key not in readings:
            readings[key] = _find(entry.path, options.for_names(*names, found.name, found.alias))
        chosen.append(next((each for each in readings[key] if each.name == found.name), found))
    is_alone = sum(not each.aside for each in first) == 1
    return [_Candidate(entry, each, entry.path.name if is_alone else each.name) for each in chosen]


def _find(path: Path, options: ReadOptions) -> list[Found]:
    if path.is_dir():
        return list(communities.find(path, options))
    name, suffix = name_and_suffix(path)
    if suffix not in READERS:
        raise ColsbmError(f"its format is unknown. Network files end in {some(READERS, 30)}.")
    reader = importlib.import_module(f"colsbm.readers.{READERS[suffix]}")
    content = file_content(path)
    if not content or content.isspace():
        raise ColsbmError("it is empty. Leave it out.")
    found = list(reader.find(Source(name, suffix, content, options)))
    if not found:
        raise ColsbmError("it holds no matrix and no edge list. Leave it out.")
    return found


def _selected(
    candidates: list[_Candidate], options: ReadOptions, *, is_whole: bool
) -> list[_Candidate]:
    """A name may be in a file that failed, and that failure is then the thing to report."""
    if not options.select:
        return [each for each in candidates if not each.found.aside]
    by_name = {
        key: each for each in candidates for key in (each.found.alias, each.found.name) if key
    }
    for name in options.select:
        if name not in by_name and is_whole:
            raise unknown("network in the option select:", name, by_name)
    return [by_name[name] for name in options.select if name in by_name]
