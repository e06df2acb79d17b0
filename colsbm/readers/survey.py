"""Read every file that can be read, and gather what is wrong with the others."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

from colsbm.errors import OUT_OF_MEMORY, ColsbmError, located, some, unknown
from colsbm.io.limits import MAX_COLLECTION_NODES, require_within
from colsbm.networks import Network
from colsbm.networks.traits import as_text, name_key
from colsbm.readers.inputs import Data, Input, find_in, list_inputs
from colsbm.readers.options import ReadOptions, matches
from colsbm.readers.source import Found
from colsbm.readers.tables.filters import is_wanted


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


class Origin(NamedTuple):
    """`key` is a network's file, or else its table or own name where a file holds several."""

    key: str
    found: Found


@dataclass
class Survey:
    """Each network has an origin. `tables` has the values by heading of every table seen."""

    networks: list[Network] = field(default_factory=list)
    origins: list[Origin] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    tables: list[Mapping[str, Collection[str]]] = field(default_factory=list)

    @contextmanager
    def noting_failure(self, key: str, place: str, options: ReadOptions) -> Iterator[None]:
        try:
            yield
        except (ColsbmError, MemoryError) as error:
            message = OUT_OF_MEMORY if isinstance(error, MemoryError) else str(error)
            self.problems.append(Problem(key, place, message, options.skip_unreadable))


class _Candidate(NamedTuple):
    entry: Input
    found: Found
    key: str


def survey(data: Data, options: ReadOptions, but: str | None = None) -> Survey:
    outcome, candidates, excluded = Survey(), [], []
    entries = list_inputs(data, [*options.tables, but])
    for entry in entries:
        if options.excludes(*entry.names):
            excluded.append(entry.key)
        elif _may_be_wanted(entry.reference or {}, options):
            with outcome.noting_failure(entry.key, entry.place, options.for_names(*entry.names)):
                candidates += _candidates(entry, options)
    candidates = _named_apart(candidates)
    outcome.tables += {id(each.found.columns): each.found.columns for each in candidates}.values()
    outcome.tables += [_as_columns(each.reference) for each in entries if each.reference]

    places: dict[str, str] = {}
    n_nodes = 0
    for entry, found, key in _selected(candidates, options, is_whole=not outcome.problems):
        if options.excludes(*found.names):
            excluded.append(found.name)
            continue
        own = options.for_names(*entry.names, *found.names)
        with outcome.noting_failure(key, entry.place + found.place, own):
            if found.name in places:
                raise ColsbmError(
                    f"it and {places[found.name]} both hold a network named {found.name!r}. "
                    "Rename one of them."
                )
            places[found.name] = entry.place
            outcome.networks.append(found.build().with_metadata(entry.reference or {}))
            outcome.origins.append(Origin(key, found))
            n_nodes += outcome.networks[-1].n_nodes
        with located(f"the collection, up to {entry.place}"):
            require_within(n_nodes, MAX_COLLECTION_NODES, "nodes")

    seen = [name for entry in entries for name in entry.names]
    seen += [name for each in candidates for name in each.found.names]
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


def _as_columns(record: Mapping[str, Any]) -> dict[str, list[str]]:
    return {title: [as_text(value) or "NA"] for title, value in record.items()}


def _may_be_wanted(reference: Mapping[str, Any], options: ReadOptions) -> bool:
    """A file that its references rule out is not read, so its faults do not count."""
    known = {title: cells[0] for title, cells in _as_columns(reference).items()}
    others = [title for title, _ in options.where if name_key(title) not in map(name_key, known)]
    return is_wanted(known, others, options)


def _candidates(entry: Input, options: ReadOptions) -> list[_Candidate]:
    """A file is parsed again for each set of options that some of its tables or networks have."""
    if entry.is_bipartite and options.directed is None:
        options = replace(options, bipartite=True)
    readings: dict[tuple[bool, ...], list[Found]] = {}

    def reading(*more: str) -> list[Found]:
        names = entry.names + more
        key = tuple(matches(pattern, names) for pattern, _ in options.per_file)
        if key not in readings:
            readings[key] = find_in(entry, options.for_names(*names))
        return readings[key]

    def part(found: Found) -> str:
        return found.table or found.name

    chosen = reading()
    if options.per_file:
        # A sheet's options may change which networks it holds. A network's own cannot.
        parts = {part(each): each for each in chosen}
        in_parts = [
            found
            for name, first in parts.items()
            for found in [each for each in reading(name) if part(each) == name] or [first]
        ]
        chosen = [
            next((each for each in reading(*found.names) if each.names == found.names), found)
            for found in in_parts
        ]
    is_alone = len({part(each) for each in chosen if not each.aside}) == 1
    return [_Candidate(entry, each, entry.key if is_alone else part(each)) for each in chosen]


def _named_apart(candidates: list[_Candidate]) -> list[_Candidate]:
    """Where tables share a site, as with a file a year, each network takes its table's name too."""
    times = Counter(each.found.name for each in candidates if each.found.table)
    if max(times.values(), default=0) < 2:
        return candidates

    def renamed(found: Found) -> Found:
        name = f"{found.table}_{found.name}"
        return found._replace(
            name=name, alias=found.name, build=partial(_renamed, found.build, name, found.table)
        )

    return [
        each._replace(found=renamed(each.found)) if each.found.table else each
        for each in candidates
    ]


def _renamed(build: Callable[[], Network], name: str, table: str) -> Network:
    network = build()
    return replace(network, name=name).with_metadata({"table": table} | dict(network.metadata))


def _selected(
    candidates: list[_Candidate], options: ReadOptions, *, is_whole: bool
) -> list[_Candidate]:
    """A name may be in a file that failed, and that failure is then the thing to report."""
    if not options.select:
        return [each for each in candidates if not each.found.aside]
    by_name: dict[str, list[_Candidate]] = defaultdict(list)
    for each in candidates:
        for name in set(each.found.names) - {""}:
            by_name[name].append(each)
    for name in options.select:
        if name not in by_name and is_whole:
            raise unknown("network in the option select:", name, sorted(by_name))
    # A network's own name wins over that of its table.
    return [
        each
        for name in options.select
        for each in [c for c in by_name[name] if c.found.name == name][-1:] or by_name[name]
    ]
