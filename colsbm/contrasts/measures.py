"""What is measured in each network: density, its roles and their links, and the usual indices."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from colsbm.arrays import Array
from colsbm.clustering.placing import place_in
from colsbm.lazy import pd
from colsbm.model.criterion import statistics_of
from colsbm.networks import Collection, Network
from colsbm.parallel import one_blas_thread
from colsbm.results.fit import Fit
from colsbm.results.indices import IN_WORDS, has_weights, indices_of
from colsbm.results.names import block_names
from colsbm.search.options import SearchOptions

# A role or a pair of roles with less than this share is mostly noise, and each statistic that
# is tested costs the others some power.
LEAST_SHARE = 0.02
# Shares that differ by less only reflect how sure the memberships are.
DECIMALS = 3
PLACED_AT_ONCE = 200


class Statistic(NamedTuple):
    """`part` is "density", "roles", "links", "indices" or "totals". `roles` are those it names."""

    name: str
    part: str
    meaning: str
    roles: tuple[str, ...] = ()


class Measures(NamedTuple):
    """`values` has a row for each network, and a column for each of the `statistics`."""

    values: pd.DataFrame
    statistics: dict[str, Statistic]


Columns = dict[Statistic, Array]


def structure_of(draws: Sequence[Collection], fit: Fit, weighted: bool) -> Measures:
    """Averaged over the draws. The fit is that of the first draw."""
    networks = [network for draw in draws for network in draw.networks]
    memberships = fit.estimate.memberships if len(draws) == 1 else _placed(networks, fit)
    found = _density(networks, fit.networks) if weighted else {}
    found |= _shares(networks, memberships, fit, weighted) | _indices(networks, weighted)
    return _measures(found, networks)


def totals_of(collection: Collection) -> Measures:
    """How much was recorded. The first statistic is the main one."""
    networks, found = collection.networks, {}
    if has_weights(networks):
        word = _weight_word(collection)
        total = Statistic(f"total_{word}", "totals", f"the total {word} of a network")
        found[total] = np.array([each.total_weight for each in networks])
    linked = np.array([_linked_by_side(each) for each in networks], float)
    found[Statistic("species", "totals", "the number of linked species")] = linked.sum(1)
    if collection.bipartite:
        for side, words, counts in zip(
            ("row", "column"), _sides(collection), linked.T, strict=True
        ):
            found[Statistic(f"{side}_species", "totals", f"the number of {words}")] = counts
    return _measures(found, networks)


def _measures(found: Columns, networks: Sequence[Network]) -> Measures:
    columns = {statistic.name: values for statistic, values in found.items()}
    table = pd.DataFrame(columns, [each.name for each in networks])
    return Measures(table.groupby(level=0, sort=False).mean(), {each.name: each for each in found})


def _linked_by_side(network: Network) -> list[int]:
    return [side.sum() for side in np.split(network.is_linked(), network.side_sizes[:-1])]


def _weight_word(collection: Collection) -> str:
    return "count" if collection.holds_counts else "weight"


def _sides(collection: Collection) -> list[str]:
    """What the species of each side are called, such as "plant species"."""
    if not collection.bipartite:
        return ["species"]
    names = collection.side_names or ("row", "column")
    return [name if "species" in name.lower() else f"{name} species" for name in names]


def _placed(networks: Sequence[Network], fit: Fit) -> list[Array]:
    """Each draw gets its roles from its own links, so those that it lost leave no trace."""
    search, memberships = SearchOptions(fit.provenance["seed"]), []
    with one_blas_thread():
        for start in range(0, len(networks), PLACED_AT_ONCE):
            placed, _ = place_in(fit, networks[start : start + PLACED_AT_ONCE], fit.model, search)
            memberships += list(placed.memberships)
    return memberships


def _density(networks: Sequence[Network], fitted: Collection) -> Columns:
    meaning = f"density (the mean {_weight_word(fitted)} of a pair of species)"
    values = np.array([each.total_weight / each.n_dyads for each in networks])
    return {Statistic("density", "density", meaning): values}


def _shares(
    networks: Sequence[Network], memberships: Sequence[Array], fit: Fit, weighted: bool
) -> Columns:
    links, _, sizes = statistics_of(networks, memberships)
    names, kind = block_names(fit.shape), fit.networks.kind
    sides, species = np.repeat(np.arange(len(fit.shape)), fit.shape), _sides(fit.networks)
    found = {}
    for role, (name, side) in enumerate(zip(names, sides, strict=True)):
        meaning = f"the share of {species[side]} in role {name}"
        statistic = Statistic(f"role {name}", "roles", meaning, (name,))
        found[statistic] = sizes[:, role] / sizes[:, sides == side].sum(1)
    if kind != "directed":
        links = np.triu(links) + np.triu(links, 1)
    shares = links / links.sum((1, 2), keepdims=True)
    what = "interactions" if weighted else "links"
    for first, second in np.ndindex(shares.shape[1:]):
        a, b = names[first], names[second]
        ends = f"from role {a} to role {b}" if kind == "directed" else f"between roles {a} and {b}"
        meaning = f"the share of {what} {f'within role {a}' if a == b else ends}"
        name = f"links {a} {'to' if kind == 'directed' else 'with'} {b}"
        found[Statistic(name, "links", meaning, (a, b))] = shares[:, first, second]
    return {
        statistic: values.round(DECIMALS)
        for statistic, values in found.items()
        if LEAST_SHARE <= values.mean() <= 1 - LEAST_SHARE
    }


def _indices(networks: Sequence[Network], weighted: bool) -> Columns:
    """For presences, connectance is the density."""
    table = pd.DataFrame([indices_of(each, weighted) for each in networks])
    if "weighted_nodf" in table:
        table = table.drop(columns=["nodf", "generality", "vulnerability"])
    parts = {} if weighted else {"connectance": "density"}
    return {
        Statistic(name, parts.get(name, "indices"), IN_WORDS[name]): column.to_numpy()
        for name, column in table.items()
    }
