"""Join tables of traits and of metadata to networks, and say which names match nothing."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from colsbm.errors import ColsbmError, some
from colsbm.lazy import pd
from colsbm.networks.network import Network
from colsbm.networks.traits import as_text, name_key

NODE_COLUMNS = ("node", "species", "taxon", "name", "label", "id")
NETWORK_COLUMNS = ("network", "web", "community")
Row = dict[str, Any]


def with_traits(networks: Sequence[Network], table: Any) -> tuple[list[Network], list[str]]:
    """`table` has a row for each node, and may have a column network; or it is a dict of tables."""
    if isinstance(table, Mapping) and all(hasattr(each, "columns") for each in table.values()):
        rows = [
            row | {"network": name} for name, each in table.items() for row in _rows(each, "traits")
        ]
    else:
        rows = _rows(table, "traits")
    by_network: dict[str | None, dict[str, Row]] = defaultdict(dict)
    for row in rows:
        network = _popped(row, NETWORK_COLUMNS)
        _enter(by_network[network], _popped(row, NODE_COLUMNS), row, "traits")
    joined = [
        each.with_traits(by_network[None]).with_traits(by_network[each.name]) for each in networks
    ]

    known = {each.name: set(map(name_key, each.labels)) for each in networks}
    anywhere = set().union(*known.values())
    strangers = [
        f"{node!r}" + f" of {network!r}" * (network is not None)
        for network, nodes in by_network.items()
        for node in nodes
        if name_key(node) not in (anywhere if network is None else known.get(network, ()))
    ]
    return joined, _unmatched(strangers, "traits", "node")


def with_metadata(networks: Sequence[Network], table: Any) -> tuple[list[Network], list[str]]:
    """`table` has a row for each network."""
    records: dict[str, Row] = {}
    for row in _rows(table, "metadata"):
        _enter(records, _popped(row, (*NETWORK_COLUMNS, "name", "id")), row, "metadata")
    by_key = {name_key(name): row for name, row in records.items()}
    joined = [
        each.with_metadata(records.get(each.name) or by_key.get(name_key(each.name), {}))
        for each in networks
    ]
    known = {name_key(each.name) for each in networks}
    strangers = [repr(name) for name in records if name_key(name) not in known]
    return joined, _unmatched(strangers, "metadata", "network")


def _rows(table: Any, what: str) -> list[Row]:
    if not hasattr(table, "columns"):
        raise ColsbmError(
            f"{what} must be a data frame, got {type(table).__name__}. "
            f"For a file, use colsbm.read(..., {what}=path)."
        )
    if not isinstance(table.index, pd.RangeIndex) and table.index.dtype.kind not in "iu":
        own = "node" if what == "traits" else "network"
        titles = [title or own for title in table.index.names]
        table = table.reset_index(names=titles if len(titles) > 1 else own, allow_duplicates=True)
    return [
        dict(zip(map(str, table.columns), row, strict=True))
        for row in table.itertuples(index=False)
    ]


def _popped(row: Row, titles: Sequence[str]) -> str | None:
    """Take out the cell of the first of these columns that the row has."""
    columns = {column.casefold(): column for column in row}
    title = next((columns[each] for each in titles if each in columns), None)
    return None if title is None else as_text(row.pop(title))


def _enter(records: dict[str, Row], name: str | None, row: Row, what: str) -> None:
    """Without a usual heading, the first column holds the names."""
    if name is None and row:
        name = as_text(row.pop(next(iter(row))))
    if name is None:
        return
    earlier = records.setdefault(name, row)
    if list(map(as_text, earlier.values())) != list(map(as_text, row.values())):
        raise ColsbmError(
            f"The table of {what} has different rows for {name!r}. Keep one"
            + (", or add a column network." if what == "traits" else ".")
        )


def _unmatched(strangers: list[str], what: str, kind: str) -> list[str]:
    note = f"In the table of {what}, {len(strangers)} names match no {kind}: {some(strangers)}."
    return [note] if strangers else []
