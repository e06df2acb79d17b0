"""Which column of a matrix is which row. The two axes may differ in species, or in spelling."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from difflib import SequenceMatcher

from colsbm.errors import ColsbmError, some
from colsbm.networks.conversion import mangled
from colsbm.readers.options import bare_label

# How alike two spellings of one name are: side by side, and anywhere on the two axes.
ALIKE_IN_PLACE, ALIKE_ANYWHERE = 0.8, 0.88
MAX_COMPARISONS = 300_000
PLACEHOLDER = re.compile(r"(V|X|X\.|col|column|Unnamed:)? ?(\d+)", re.IGNORECASE)
BRACKETS = re.compile(r"\([^)]*\)")
SAMPLE_SIZE = re.compile(r"\s*[(\[]\s*n\s*=[^)\]]*[)\]]\s*$", re.IGNORECASE)
FILLERS = {"sp", "spp", "type"}


def align(rows: list[str], columns: list[str], how: str | None) -> tuple[list[str], list[str]]:
    """The column labels, respelled as the rows that they stand for, and what that assumed."""
    is_square = len(rows) == len(columns)
    if how == "position":
        if not is_square:
            raise ColsbmError(f"it is {len(rows)} x {len(columns)}, so align cannot be position.")
        return rows, ["Columns were matched to rows by position."]
    if how == "name" or set(rows) == set(columns):
        return columns, []

    notes = []
    respelled = _match_by_key(rows, columns, _plain)
    if respelled:
        notes.append(f"Matched labels that differ in case or punctuation: {_pairs(respelled)}.")
        columns = [respelled.get(label, label) for label in columns]
    if sized := _match_by_key(rows, columns, lambda label: _plain(SAMPLE_SIZE.sub("", label))):
        notes.append(f"Matched labels without their sample size: {_pairs(sized)}.")
        columns = [sized.get(label, label) for label in columns]
    shared = set(rows) & set(columns)
    only_rows = [label for label in rows if label not in shared]
    only_columns = [label for label in columns if label not in shared]
    if not only_rows or not only_columns:
        return columns, notes

    if is_square and how is None:
        differing = {
            column: row for column, row in zip(columns, rows, strict=True) if column != row
        }
        if not shared and _are_placeholders(columns):
            return rows, ["Columns are only numbered: matched to rows by position."]
        unlike = {a: b for a, b in differing.items() if not _are_one_name(a, b)}
        # With nothing alike in place, a matrix may be square by chance.
        is_in_order = len(unlike) < len(rows) or all(map(_abbreviates, unlike, unlike.values()))
        if not shared & differing.keys() and is_in_order:
            if unlike:
                raise ColsbmError(
                    f"its axes are in the same order, but some labels differ: {_pairs(unlike)}. "
                    "Set the option align to position if these are the same nodes, or to name if "
                    "not; or set bipartite if rows and columns are different kinds of node."
                )
            note = (
                f"Matched by position {len(differing)} labels spelled differently on the two axes"
            )
            return rows, [*notes, f"{note}: {_pairs(differing)}."]

    near = _near_matches(only_rows, only_columns)
    if how == "nearest":
        notes += [f"Matched {len(near)} labels to the nearest: {_pairs(near)}."] * bool(near)
        return [near.get(label, label) for label in columns], notes
    if near:
        raise ColsbmError(
            f"{len(near)} column labels nearly match a row label: {_pairs(near)}. "
            "Set the option align to nearest if they are the same nodes, or to name if not."
        )
    if not shared:
        raise ColsbmError(
            "no label is on both axes. Set the option bipartite if rows and columns are different "
            "kinds of node, or align to name if it is a food web of two levels."
        )
    lone = f"{len(only_rows)} nodes have only a row, {len(only_columns)} only a column"
    return columns, [*notes, f"Matched by name: {lone}."]


def half_matched(rows: list[str], columns: list[str], kept: set[str]) -> list[str]:
    """A doubt if a lone row and a lone column look like one node, as a genus and its species do."""
    only_rows, only_columns = (
        {
            label: _core(label)
            for label in own
            if label not in other and bare_label(label) not in kept
        }
        for own, other in ((rows, set(columns)), (columns, set(rows)))
    )
    by_genus = defaultdict(list)
    for row, core in only_rows.items():
        by_genus[core.partition(" ")[0]].append((row, core))
    pairs = {
        column: row
        for column, core in only_columns.items()
        for row, row_core in by_genus[core.partition(" ")[0]]
        if core and (f"{core} ".startswith(f"{row_core} ") or row_core.startswith(f"{core} "))
    }
    doubt = (
        f"These labels are on one axis each, and may be the same node: {_pairs(pairs)}. Join them "
        "with the option rename, as in old=new, or list one in the option keep if they differ."
    )
    return [doubt] if pairs else []


def _plain(label: str) -> str:
    return mangled(label).strip(".").casefold()


def _abbreviates(first: str, second: str) -> bool:
    return first[:1].casefold() == second[:1].casefold()


def _match_by_key(rows: list[str], columns: list[str], key: Callable[[str], str]) -> dict[str, str]:
    """Among unmatched labels, each column and the one row that has the same key."""
    row_set, column_set = set(rows), set(columns)
    free_rows = [label for label in rows if label not in column_set]
    free_columns = [label for label in columns if label not in row_set]
    row_keys, column_keys = Counter(map(key, free_rows)), Counter(map(key, free_columns))
    by_key = {key(label): label for label in free_rows}
    return {
        label: by_key[key(label)]
        for label in free_columns
        if key(label) and row_keys[key(label)] == column_keys[key(label)] == 1
    }


def _near_matches(rows: list[str], columns: list[str]) -> dict[str, str]:
    near = _match_by_key(rows, columns, _core)
    if len(rows) * len(columns) > MAX_COMPARISONS:
        return near
    row_cores = {row: _core(row) for row in rows if row not in near.values()}
    column_cores = {column: _core(column) for column in columns if column not in near}
    scored = [
        (_likeness(column_core, row_core), column, row)
        for column, column_core in column_cores.items()
        for row, row_core in row_cores.items()
    ]
    for likeness, column, row in sorted(scored, reverse=True):
        if likeness >= ALIKE_ANYWHERE and column not in near and row not in near.values():
            near[column] = row
    return near


def _are_one_name(first: str, second: str) -> bool:
    both_have_brackets = BRACKETS.search(first) and BRACKETS.search(second)
    if both_have_brackets and BRACKETS.findall(first) != BRACKETS.findall(second):
        return False
    first_words, second_words = _core(first).split(), _core(second).split()
    return len(first_words) == len(second_words) > 0 and all(
        a == b or (min(len(a), len(b)) > 5 and _likeness(a, b) >= ALIKE_IN_PLACE)
        for a, b in zip(first_words, second_words, strict=True)
    )


def _core(label: str) -> str:
    words = re.findall(r"[^\W_]+", BRACKETS.sub(" ", label).casefold())
    return " ".join(word for word in words if word not in FILLERS)


def _likeness(first: str, second: str) -> float:
    """Zero if the names differ in a number or a short tag, as "sp. 1" and "sp. 2" do."""
    first_tags, second_tags = (
        re.findall(r"\d+|\b[^\W\d]{1,3}\b", each) for each in (first, second)
    )
    if first_tags != second_tags or not first:
        return 0
    matcher = SequenceMatcher(None, first, second)
    return matcher.ratio() if matcher.quick_ratio() >= ALIKE_IN_PLACE else 0


def _are_placeholders(labels: list[str]) -> bool:
    numbers = [int(found[2]) for found in map(PLACEHOLDER.fullmatch, labels) if found]
    return numbers in (list(range(len(labels))), list(range(1, len(labels) + 1)))


def _pairs(pairs: dict[str, str]) -> str:
    return some((f"{column!r} and {row!r}" for column, row in pairs.items()), 3)
