"""Covariates of dyads: given as matrices, or built from traits and metadata."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from colsbm.arrays import Array
from colsbm.errors import ColsbmError, located, some, unknown
from colsbm.networks.network import Network
from colsbm.networks.traits import Value, column_of, name_key

# The key, among a network's covariates, of the sum of those whose coefficient is fixed at one.
OFFSET = ""
MAX_CELLS = 10_000_000
COMBINATIONS: dict[str, Callable[[Array, Array], Array]] = {
    "row": lambda row, column: row,
    "column": lambda row, column: column,
    "difference": lambda row, column: column - row,
    "distance": lambda row, column: np.abs(column - row),
    "log_ratio": lambda row, column: column - row,
    "same": lambda row, column: np.where(np.isnan(row + column), np.nan, row == column),
    "offset": lambda row, column: row + column,
    "network": lambda row, column: row,
    "network_offset": lambda row, column: row,
}
OFFSETS = ("offset", "network_offset")


def with_covariates(networks: Sequence[Network], given: Mapping[str, Any] | None) -> list[Network]:
    """A dyad with no value gets the mean of those that have one, so that no node is dropped."""
    if not given:
        return [replace(each, covariates={}) if each.covariates else each for each in networks]
    if not isinstance(given, Mapping):
        raise ColsbmError(
            f"covariates is like {{'mass': {{'log_ratio': 'M'}}}}, got {type(given).__name__}."
        )
    if (cells := sum(np.prod(each.links.shape) for each in networks)) > MAX_CELLS:
        raise ColsbmError(
            f"Covariates take collections of up to {MAX_CELLS:,} cells, and this has {cells:,}. "
            "Fit fewer networks, or use degree_corrected alone."
        )
    columns: list[dict[str, Array]] = [{} for _ in networks]
    for name, source in given.items():
        with located(f"Covariate {name!r}"):
            if not isinstance(name, str) or not name:
                raise ColsbmError("its name must be text.")
            matrices = _filled(name, networks, _matrices(networks, source))
        key = OFFSET if is_term(source) and source.keys() & set(OFFSETS) else name
        for own, matrix in zip(columns, matrices, strict=True):
            own[key] = own.get(key, 0) + matrix
    return [replace(each, covariates=own) for each, own in zip(networks, columns, strict=True)]


def have_same_covariates(first: Network, second: Network) -> bool:
    return list(first.covariates) == list(second.covariates) and all(
        map(np.array_equal, first.covariates.values(), second.covariates.values())
    )


def is_term(source: Any) -> bool:
    """A term holds names of traits, where the other form holds matrices."""

    def is_name(value: Any) -> bool:
        is_pair = isinstance(value, list | tuple) and all(
            isinstance(each, str | None) for each in value
        )
        return is_pair or isinstance(value, str | bool)

    return isinstance(source, Mapping) and all(map(is_name, source.values()))


def description(given: Mapping[str, Any] | None) -> dict[str, Any]:
    """What a result records of its covariates."""
    return {
        name: dict(each) if is_term(each) else "matrices" for name, each in (given or {}).items()
    }


def term_kind(term: Mapping[str, Any]) -> str:
    for key in term.keys() - {"log", *COMBINATIONS}:
        raise unknown("term", key, [*COMBINATIONS, "log"])
    if len(kinds := term.keys() - {"log"}) != 1:
        raise ColsbmError(f"give exactly one of {some(COMBINATIONS, 20)}.")
    return kinds.pop()


def _matrices(networks: Sequence[Network], source: Any) -> list[Array]:
    if not isinstance(source, Mapping):
        raise ColsbmError(
            "give a matrix for each network by name, or a term such as {'row': 'mass'}."
        )
    if is_term(source):
        matrices = _term(networks, source)
    elif lacking := [repr(each.name) for each in networks if each.name not in source]:
        raise ColsbmError(f"it has no matrix for {some(lacking)}. Give one for each network.")
    else:
        matrices = [_aligned(each, source[each.name]) for each in networks]
    for network, matrix in zip(networks, matrices, strict=True):
        if network.kind == "undirected" and not np.allclose(matrix, matrix.T, equal_nan=True):
            raise ColsbmError(
                f"it is not symmetric, but {network.name!r} is undirected. Use a symmetric "
                "matrix, distance or same."
            )
        if np.isinf(matrix[network.is_observed()]).any():
            raise ColsbmError(f"it has infinite values in {network.name!r}. Make them NaN.")
    return matrices


def _aligned(network: Network, matrix: Any) -> Array:
    """A labelled data frame is matched by name, and all else by position."""
    if hasattr(matrix, "columns"):
        rows = _positions(network, network.row_labels, matrix.index)
        matrix = matrix.iloc[rows, _positions(network, network.column_labels, matrix.columns)]
    try:
        values = np.array(matrix.toarray() if sparse.issparse(matrix) else matrix, float)
    except (TypeError, ValueError):
        raise ColsbmError(f"its matrix for {network.name!r} is not all numbers.") from None
    if values.shape != network.links.shape:
        raise ColsbmError(
            f"its matrix for {network.name!r} has the shape {values.shape}, but the network has "
            f"{network.links.shape}. Give one value for each cell."
        )
    return values


def _positions(network: Network, labels: Sequence[str], axis: Iterable[Any]) -> list[int] | slice:
    """Where each node stands on one axis of a table. A mere numbering of the axis is no label."""
    given = list(map(str, axis))
    exact = {label: index for index, label in enumerate(given)}
    loose = {name_key(label): index for index, label in enumerate(given)}
    found = {label: exact.get(label, loose.get(name_key(label))) for label in labels}
    if not (absent := [repr(label) for label, index in found.items() if index is None]):
        return [index for index in found.values() if index is not None]
    if _is_numbering(given) or _is_numbering(labels):
        return slice(None)
    raise ColsbmError(
        f"its table for {network.name!r} lacks {some(absent)}. It has {some(map(repr, given), 3)}. "
        "Correct the names, add rows of NaN, or give a plain array to match by position."
    )


def _is_numbering(labels: Sequence[str]) -> bool:
    numbers = [re.sub(r"^(row |column |V|X)", "", label) for label in labels]
    return any(numbers == [str(first + i) for i in range(len(labels))] for first in (0, 1))


def _term(networks: Sequence[Network], term: Mapping[str, Any]) -> list[Array]:
    kind = term_kind(term)
    titles = [term[kind]] * 2 if isinstance(term[kind], str) else term[kind]
    if not isinstance(titles, list | tuple) or len(titles) != 2 or not any(titles):
        raise ColsbmError(f"{kind} takes a name, or a pair of names for rows and columns.")
    of_networks = kind.startswith("network")
    tables = [
        {key: column_of([value] * each.n_nodes) for key, value in each.metadata}
        if of_networks
        else each.trait_columns
        for each in networks
    ]
    known = dict.fromkeys(title for table in tables for title in table)
    for title in filter(None, titles):
        if title not in known:
            what = "metadata" if of_networks else "traits"
            raise (
                unknown(f"column of {what}:", title, known)
                if known
                else ColsbmError(f"the networks have no {what}. Give them with the option {what}.")
            )
    takes_logs = term.get("log") or kind in ("log_ratio", *OFFSETS)

    def matrix(network: Network, table: Mapping[str, tuple[Value, ...]]) -> Array:
        row, column = (
            table.get(title, (None,) * network.n_nodes) if title else (1.0,) * network.n_nodes
            for title in titles
        )
        n_rows, n_columns = network.links.shape
        numbers = _numbers([*row[:n_rows], *column[-n_columns:]], kind, takes_logs)
        return np.broadcast_to(
            COMBINATIONS[kind](numbers[:n_rows, None], numbers[n_rows:]), (n_rows, n_columns)
        )

    return list(map(matrix, networks, tables))


def _numbers(values: list[Value], kind: str, takes_logs: bool) -> Array:
    if kind == "same":
        codes = {value: code for code, value in enumerate(dict.fromkeys(values))}
        return np.array([np.nan if each is None else codes[each] for each in values], float)
    if words := [repr(each) for each in dict.fromkeys(values) if isinstance(each, str)]:
        raise ColsbmError(
            f"{kind} needs numbers, but the column holds {some(words, 3)}. For categories, use "
            "same."
        )
    numbers = np.array([np.nan if each is None else each for each in values], float)
    return np.log(np.where(numbers > 0, numbers, np.nan)) if takes_logs else numbers


def _filled(name: str, networks: Sequence[Network], matrices: list[Array]) -> list[Array]:
    values = np.concatenate(
        [matrix[each.is_observed()] for each, matrix in zip(networks, matrices, strict=True)]
    )
    if (unknowns := np.isnan(values)).all():
        raise ColsbmError("it has no value for any pair of species. Check the names of the traits.")
    if unknowns.any():
        warnings.warn(
            f"Covariate {name!r} has no value for {unknowns.mean():.1%} of the pairs of species. "
            "They get its mean.",
            stacklevel=5,
        )
    mean = values[~unknowns].mean()
    return [np.where(np.isfinite(matrix), matrix, mean) for matrix in matrices]
