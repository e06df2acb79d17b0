"""From labelled links to a network: the last step of every reader."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from types import MappingProxyType
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from colsbm.arrays import Array
from colsbm.errors import ColsbmError, some
from colsbm.io.limits import MAX_NODES, require_within
from colsbm.networks import Network
from colsbm.networks.conversion import kind_of
from colsbm.networks.traits import Value
from colsbm.readers.doubts import bookkeeping, upside_down
from colsbm.readers.options import ReadOptions, bare_label

NEGATIVE_MEANINGS = {"absent": 0.0, "present": 1.0, "missing": np.nan}
Traits = Mapping[str, Mapping[str, Value]]
"""For each trait, its value by label."""


class Links(NamedTuple):
    """Labels of both ends, weights if there are any, and nodes that may have no link.

    `mirror` says that an undirected link may be listed once, as in all but matrices.
    `oriented` says that the file tells resources from consumers.
    `side_names` says what the sources and the targets are.
    """

    sources: Array
    targets: Array
    weights: Array | None
    source_nodes: Sequence[str]
    target_nodes: Sequence[str]
    notes: list[str]
    directed: bool = True
    mirror: bool = True
    oriented: bool = False
    doubts: Sequence[str] = ()
    source_traits: Traits = MappingProxyType({})
    target_traits: Traits = MappingProxyType({})
    side_names: tuple[str, str] | None = None
    dropped: tuple[str, ...] = ()


def network_from_links(name: str, links: Links, options: ReadOptions) -> Network:
    kind = kind_of(options.directed, options.bipartite) or kind_of(links.directed, False)
    assert kind
    links = _without_dropped_nodes(links, options)
    notes = list(links.notes)
    if options.bipartite:
        (rows,), row_labels = _indexed(links.source_nodes, links.sources)
        (columns,), column_labels = _indexed(links.target_nodes, links.targets)
    else:
        nodes = [*links.source_nodes, *links.target_nodes]
        (rows, columns), row_labels = _indexed(nodes, links.sources, links.targets)
        column_labels = row_labels
    if not len(row_labels) or not len(column_labels):
        raise ColsbmError("it lists no nodes. Leave it out.")
    weights = np.ones(len(rows)) if links.weights is None else _signs_settled(links, options)
    if (gaps := _gaps_among_counts(rows * len(column_labels) + columns, weights)).any():
        weights[gaps] = 0
        notes.append(f"{gaps.sum()} missing counts were left out of pairs that have other counts.")

    matrix = sparse.csr_array((weights, (rows, columns)), (len(row_labels), len(column_labels)))
    is_counted = links.weights is not None or options.count_repeats
    if repeats := len(rows) - matrix.nnz:
        notes.append(
            f"{repeats} repeated links were {'added up' if is_counted else 'counted once'}."
        )
    # Repeats must not turn a table of presences into one of counts.
    was_binary = links.weights is not None and not links.mirror and (weights == 1).all()
    has_weights = (
        is_counted and not was_binary and bool(((matrix.data > 0) & (matrix.data != 1)).any())
    )
    if options.binarise or not is_counted or was_binary:
        matrix = matrix.sign()
    if links.mirror and kind != "bipartite" and (kind == "undirected" or not links.directed):
        matrix = _mirrored(matrix, add=options.count_repeats and not options.binarise)
    if options.rows == "consumers" and not links.oriented:
        notes.append("Transposed, since the file's rows or sources are consumers.")
    if options.reverse:
        notes.append("Reversed, as the option reverse asks.")
    is_turned = turns(links, options)
    if is_turned:
        matrix, row_labels, column_labels = matrix.T, column_labels, row_labels
    network = Network.from_matrix(name, matrix, kind, row_labels, column_labels)
    network = _with_sides(network, links, is_turned, options)
    network = replace(
        network, was_binarised=has_weights and options.binarise, dropped_nodes=links.dropped
    )
    if (network.links.data != 1).any():
        notes.append("Has weights.")
    if kind == "directed" and network.n_links and not (network.links != network.links.T).nnz:
        notes.append("Symmetric, but read as directed. Set directed to false if it is not.")
    doubts = [*links.doubts, *bookkeeping(network, options)]
    if kind == "directed" and options.reverse is None:
        if links.oriented or options.rows == "consumers":
            doubts += upside_down(network, "reverse to true to turn it, or to false if it is right")
        elif options.rows is None:
            doubts += upside_down(
                network, "rows to consumers to turn it, or to resources if it is right"
            )
    return network.noting(*notes).doubting(*doubts)


def turns(links: Links, options: ReadOptions) -> bool:
    """Whether the options make the targets the rows."""
    return (options.rows == "consumers" and not links.oriented) != bool(options.reverse)


def _gaps_among_counts(pairs: Array, weights: Array) -> Array:
    """The missing weights of pairs that another row shows to be linked."""
    is_missing = np.isnan(weights)
    return is_missing & np.isin(pairs, pairs[weights > 0]) if is_missing.any() else is_missing


def _with_sides(network: Network, links: Links, is_turned: bool, options: ReadOptions) -> Network:
    """Add the traits of the sources and of the targets, and what each are called."""
    sides = [links.source_traits, links.target_traits]
    names = links.side_names
    if is_turned:
        sides, names = sides[::-1], names and names[::-1]
    if network.kind != "bipartite":
        traits = {**sides[0], **sides[1]}
        columns = {title: tuple(map(each.get, network.labels)) for title, each in traits.items()}
        return replace(network, trait_columns=columns)
    columns = {
        title: (
            *map(sides[0].get(title, {}).get, network.row_labels),
            *map(sides[1].get(title, {}).get, network.column_labels),
        )
        for title in (*sides[0], *sides[1])
    }
    if options.side_names:
        names = options.side_names[0], options.side_names[1]
    return replace(network, trait_columns=columns, side_names=names)


def _without_dropped_nodes(links: Links, options: ReadOptions) -> Links:
    """Labels that a file lacks are ignored, since one option serves many files."""
    if not options.drop_nodes:
        return links
    unwanted = set(map(bare_label, options.drop_nodes))
    everyone = {*links.source_nodes, *links.target_nodes, *links.sources, *links.targets}
    dropped = sorted(label for label in everyone if bare_label(label) in unwanted)
    kept = ~(pd.Index(links.sources).isin(dropped) | pd.Index(links.targets).isin(dropped))

    def remaining(listed: Sequence[str], ends: Array) -> list[str]:
        """A node stays, even if all its links went to dropped ones."""
        return [
            each for each in dict.fromkeys([*listed, *sorted(set(ends))]) if each not in dropped
        ]

    if not dropped:
        return links
    return links._replace(
        sources=links.sources[kept],
        targets=links.targets[kept],
        weights=None if links.weights is None else links.weights[kept],
        source_nodes=remaining(links.source_nodes, links.sources),
        target_nodes=remaining(links.target_nodes, links.targets),
        notes=[*links.notes, f"Dropped the nodes {some(map(repr, dropped))}."],
        dropped=tuple(dropped),
    )


def _indexed(listed: Sequence[str], *ends: Array) -> tuple[list[Array], list[str]]:
    """Listed nodes keep their order. The rest are sorted, so that the order of links is moot."""
    codes, distinct = pd.factorize(np.concatenate([np.array(listed, object), *ends]))
    require_within(len(distinct), MAX_NODES, "nodes")
    n_listed = len(set(listed))
    order = np.concatenate([np.arange(n_listed), n_listed + np.argsort(distinct[n_listed:])])
    return np.split(np.argsort(order)[codes[len(listed) :]], len(ends)), list(distinct[order])


def _signs_settled(links: Links, options: ReadOptions) -> Array:
    weights = np.array(links.weights, float)
    for spelling in options.missing:
        weights[weights == pd.to_numeric(spelling, errors="coerce")] = np.nan
    negative = np.flatnonzero(weights < 0)
    if len(negative) and options.negative is None:
        cells = (f"{weights[i]:g} at ({links.sources[i]}, {links.targets[i]})" for i in negative)
        raise ColsbmError(
            f"it has negative cells: {some(cells)}. Set the option negative to absent, present or "
            "missing."
        )
    weights[negative] = NEGATIVE_MEANINGS[options.negative or "absent"]
    return weights


def _mirrored(matrix: sparse.csr_array, *, add: bool) -> sparse.csr_array:
    """Fill in the reverse of each link. Where both are listed, they must agree."""
    if add:
        return matrix + matrix.T
    cells = matrix.tocoo()
    width = np.int64(matrix.shape[0])
    lone = ~np.isin(cells.col * width + cells.row, cells.row * width + cells.col)
    return matrix + sparse.csr_array(
        (cells.data[lone], (cells.col[lone], cells.row[lone])), matrix.shape
    )
