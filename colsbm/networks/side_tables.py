"""Join tables of traits and of metadata to networks, and say which names match nothing."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from colsbm.errors import ColsbmError, some
from colsbm.lazy import pd
from colsbm.networks.network import Network
from colsbm.networks.traits import as_text, name_key

NODE_COLUMNS = ("node", "species", "taxon", "name", "label", "id")
NETWORK_COLUMNS = ("network", "web", "community")
SIDES = {"row": 0, "column": 1}
Columns = dict[str, list[str | None]]
Row = dict[str, str | None]
Key = tuple[str | None, ...]


class Scope(NamedTuple):
    """The columns that say which networks a row is for, and each network's values in them."""

    titles: list[str]
    keys: list[Key]

    def of_row(self, row: Row) -> Key:
        return tuple(row.pop(title) for title in self.titles)


def with_metadata(networks: Sequence[Network], table: Any) -> tuple[list[Network], list[str]]:
    """`table` has a row for each network, or for each value of metadata such as the site."""
    columns = _columns(table, "metadata")
    usual = _titled(columns, (*NETWORK_COLUMNS, "name", "id")) or next(iter(columns))
    scope = _scope(networks, columns, usual) or Scope([usual], [(n.name,) for n in networks])
    records: dict[Key, Row] = {}
    for row in _rows(columns):
        if any(key := scope.of_row(row)) and records.setdefault(key, row) != row:
            raise ColsbmError(
                f"The table of metadata has different rows for {_cited(key)}. Keep one."
            )
    by_key = {_loose(key): row for key, row in records.items()}
    rows = [records.get(key, by_key.get(_loose(key))) for key in scope.keys]
    known = set(map(_loose, scope.keys))
    notes = _unmatched(
        [_cited(key) for key in records if _loose(key) not in known], "metadata", "network"
    )
    return [each.with_metadata(row or {}) for each, row in zip(networks, rows, strict=True)], notes


def with_traits(networks: Sequence[Network], table: Any) -> tuple[list[Network], list[str]]:
    """`table` has a row for each species, or each in each network; or it is a dict of tables."""
    if isinstance(table, Mapping) and all(hasattr(each, "columns") for each in table.values()):
        joined, notes = list(networks), []
        for name, own in table.items():
            joined, more = _with_traits(
                joined, _columns(own, "traits") | {"network": [name] * len(own)}
            )
            notes += more
        return joined, notes
    return _with_traits(networks, _columns(table, "traits"))


def _with_traits(networks: Sequence[Network], columns: Columns) -> tuple[list[Network], list[str]]:
    labels = [set(map(name_key, each.labels)) for each in networks]
    everyone = set().union(*labels)
    title, names = _species(columns, everyone)
    sides = _sides(columns, title, len(names), networks[0].side_names)
    scope = Scope([], [()] * len(networks))
    if usual := _titled(columns, NETWORK_COLUMNS):
        scope = _scope(networks, columns, usual) or Scope([usual], [(n.name,) for n in networks])
    elif len(set(zip(names, sides, strict=True))) < len(
        set(zip(names, sides, *columns.values(), strict=True))
    ):
        scope = _scope(networks, columns, None, names) or scope

    # For the networks of each key, and each side: the rows by species.
    records: dict[Key, dict[int | None, dict[str, Row]]] = defaultdict(lambda: defaultdict(dict))
    present: dict[Key, set[str]] = defaultdict(set, {(): everyone})
    for key, own in zip(scope.keys, labels, strict=True):
        present[_loose(key)] |= own
    strangers = []
    for name, side, row in zip(names, sides, _rows(columns), strict=False):
        written = scope.of_row(row)
        key, place = (_loose(written), f" of {_cited(written)}") if any(written) else ((), "")
        if name and records[key][side].setdefault(name, row) != row:
            raise ColsbmError(
                f"The table of traits has different rows for {name!r}{place}. Keep one, or tell "
                "them apart by a column network, or by a column side that says row or column."
            )
        if name and name_key(name) not in present[key]:
            strangers.append(f"{name!r}{place}")
    joined = []
    for network, key in zip(networks, scope.keys, strict=True):
        joined.append(network)
        for side, rows in [*records[()].items(), *(records[_loose(key)].items() if key else ())]:
            joined[-1] = joined[-1].with_traits(rows, side)
    return joined, _unmatched(list(dict.fromkeys(strangers)), "traits", "node")


def _columns(table: Any, what: str) -> Columns:
    if not hasattr(table, "columns"):
        raise ColsbmError(
            f"{what} must be a data frame, got {type(table).__name__}. "
            f"For a file, use colsbm.read(..., {what}=path)."
        )
    if not isinstance(table.index, pd.RangeIndex) and table.index.dtype.kind not in "iu":
        own = "node" if what == "traits" else "network"
        table = table.reset_index(
            names=[each or own for each in table.index.names], allow_duplicates=True
        )
    if not len(table.columns):
        raise ColsbmError(f"The table of {what} has no columns.")
    return {str(title): list(map(as_text, cells)) for title, cells in table.items()}


def _rows(columns: Columns) -> list[Row]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _titled(columns: Columns, usual: Sequence[str]) -> str | None:
    """The first of these headings that the table has."""
    titles = {name_key(title): title for title in columns}
    return next((titles[each] for each in usual if each in titles), None)


def _n_matches(cells: Sequence[str | None], known: set[str]) -> int:
    return len({name_key(cell) for cell in set(cells) if cell} & known)


def _species(columns: Columns, known: set[str]) -> tuple[str, list[str | None]]:
    """Take out the names: those under a usual heading, unless only others match the nodes."""
    others = [title for title in columns if name_key(title) not in NETWORK_COLUMNS] or list(columns)
    title = _titled(columns, NODE_COLUMNS) or others[0]
    if _n_matches(columns[title], known):
        return title, columns.pop(title)
    if genus := _titled(columns, ["genus"]):
        pairs = zip(columns[genus], columns[title], strict=True)
        binomials = [" ".join(filter(None, pair)) or None for pair in pairs]
        if _n_matches(binomials, known):
            del columns[title]
            return title, binomials
    title = max([title, *others], key=lambda each: _n_matches(columns[each], known))
    return title, columns.pop(title)


def _sides(
    columns: Columns, species_title: str, count: int, side_names: tuple[str, str] | None
) -> list[int | None]:
    """For each row: its side, from a column side or from a heading such as "plant"."""
    named = {name_key(name): side for side, name in enumerate(side_names or ())}
    if title := _titled(columns, ["side"]):
        sides = [(SIDES | named).get(name_key(cell or "")) for cell in columns[title]]
        if sides.count(None) == columns[title].count(None):
            del columns[title]
            return sides
    found = [side for name, side in named.items() if name in name_key(species_title)]
    return [found[0] if len(found) == 1 else None] * count


def _scope(
    networks: Sequence[Network],
    columns: Columns,
    usual: str | None,
    species: Sequence[str | None] = (),
) -> Scope | None:
    """Rows are matched by the networks' names if a column holds them, or else by metadata."""
    names = {name_key(each.name) for each in networks}
    metadata = [{name_key(title): value for title, value in each.metadata} for each in networks]
    shared = [title for title in columns if any(name_key(title) in each for each in metadata)]
    naming = [title for title in columns if _n_matches(columns[title], names)]
    # A column of row numbers also matches networks that are named after numbered sites.
    preferred = [
        each for each in (_titled(columns, NETWORK_COLUMNS), *shared, usual) if each in naming
    ]
    if preferred or (naming and not shared):
        by_name = max(preferred or naming, key=lambda each: _n_matches(columns[each], names))
        return Scope([by_name], [(each.name,) for each in networks])

    def n_distinct(titles: Sequence[str]) -> int:
        return len(
            set(zip(*(columns[each] for each in titles), *[species] * bool(species), strict=True))
        )

    # As few columns as tell the rows apart, so that the others may correct the metadata.
    titles: list[str] = []
    while shared and (not titles or n_distinct(titles) < n_distinct(shared)):
        titles.append(max(shared, key=lambda each: n_distinct([*titles, each])))
    keys = [tuple(each.get(name_key(title)) for title in titles) for each in metadata]
    return Scope(titles, keys) if titles else None


def _loose(key: Key) -> Key:
    return tuple(part and name_key(part) for part in key)


def _cited(key: Key) -> str:
    return repr(", ".join(part or "NA" for part in key))


def _unmatched(strangers: list[str], what: str, kind: str) -> list[str]:
    note = f"In the table of {what}, {len(strangers)} names match no {kind}: {some(strangers)}."
    return [note] if strangers else []
