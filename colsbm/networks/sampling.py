"""How completely a network of counts was sampled, and what a smaller sample would have shown.

The estimates are those of Chao and Jost (2012, Ecology 93: 2533-2547), with a link in the place
of a species and a recorded interaction in the place of an individual.
"""

from __future__ import annotations

import zlib
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from numbers import Real

import numpy as np
from scipy import sparse, special

from colsbm.arrays import Array
from colsbm.errors import ColsbmError, require_integer, some
from colsbm.networks.network import Network

# NumPy draws without replacement from totals below this.
MAX_TOTAL = 10**9


def holds_counts(networks: Sequence[Network]) -> bool:
    """Whether every weight is a whole number, and some are above one."""
    weights = np.concatenate([each.links.data for each in networks])
    return bool((weights % 1 == 0).all() and (weights > 1).any())


def sample_coverage(network: Network, total: int | None = None) -> float:
    """The estimated chance that one more recorded interaction is of a link already seen.

    Args:
        network: A network of counts.
        total: Give the coverage expected of a sample of this many interactions, if that is
            fewer than the network has.

    Returns:
        A number from 0 to 1, or NaN for a network without links.

    >>> round(sample_coverage(Network.from_matrix("a", [[5, 1], [2, 0]], "bipartite")), 3)
    0.903
    """
    counts = _cells(network).data
    n = counts.sum()
    if n == 0:
        return np.nan
    if total is None or total >= n:
        once, twice = (counts == 1).sum(), (counts == 2).sum()
        shrinkage = (n - 1) * once / ((n - 1) * once + 2 * twice) if twice else 1.0
        return float(1 - once / n * shrinkage)
    missable = counts[n - counts >= total]
    log_chance_missed = _log_falling(n - missable, total) - _log_falling(n - 1, total)
    return float(1 - missable @ np.exp(log_chance_missed) / n)


def rarefied(
    networks: Sequence[Network],
    total: int | None,
    coverage: float | bool | None,
    seed: int,
    keep_species: bool,
) -> tuple[list[Network], str, list[str]]:
    """The networks that reach the target, thinned to it; the target in words; the other names."""
    _require_counts(networks)
    seed = require_integer("seed", seed, 0)
    sampled = [each for each in networks if each.n_links]
    if coverage is None or coverage is False:
        totals, target = _common_total(sampled, total)
    elif total is None:
        totals, target = _common_coverage(sampled, coverage)
    else:
        raise ColsbmError("Rarefy to a total or to a coverage, not to both.")
    thinned = [
        thinned_to(each, totals[each.name], seed, keep_species)
        for each in networks
        if each.name in totals
    ]
    return thinned, target, [each.name for each in networks if each.name not in totals]


def _require_counts(networks: Sequence[Network]) -> None:
    for network in networks:
        if (fractional := network.links.data % 1 != 0).any():
            raise ColsbmError(
                f"Only counts can be rarefied, but network {network.name!r} has "
                f"{network.cite(fractional)}. Read the counts themselves, not rates or shares."
            )
    if not holds_counts(networks):
        raise ColsbmError(
            "Only counts can be rarefied, but these networks hold presences: no link was recorded "
            "twice. Read the counts with weight_column, or with count_repeats if each row is one "
            "record."
        )
    if huge := [repr(each.name) for each in networks if each.total_weight >= MAX_TOTAL]:
        raise ColsbmError(
            f"Rarefying takes totals below {MAX_TOTAL:,}, which {some(huge)} exceeds. Check that "
            "the weights are counts."
        )


def _common_total(networks: Sequence[Network], total: int | None) -> tuple[dict[str, int], str]:
    own = [int(each.total_weight) for each in networks]
    if isinstance(total, float) and total.is_integer():
        total = int(total)
    total = min(own) if total is None else require_integer("total", total, 1)
    if total > max(own):
        raise ColsbmError(
            f"No network has a total of {total:,}: the totals run from {min(own):,} to "
            f"{max(own):,}. Rarefy to a smaller one."
        )
    totals = {each.name: total for each in networks if each.total_weight >= total}
    return totals, f"a total count of {total:,}"


def _common_coverage(networks: Sequence[Network], coverage: object) -> tuple[dict[str, int], str]:
    own = {each.name: sample_coverage(each) for each in networks}
    if coverage is True:
        # A network in which no link was seen twice has a coverage of 0, which is no target.
        target = min(each for each in own.values() if each > 0)
    elif isinstance(coverage, Real) and 0 < float(coverage) <= 1:
        target = float(coverage)
    else:
        raise ColsbmError(
            "coverage is a share above 0 and up to 1, such as 0.9, or true for the highest that "
            f"all networks reach. Got {coverage!r}."
        )
    if target > max(own.values()):
        raise ColsbmError(
            f"No network has a sample coverage of {target:g}: the coverages run from "
            f"{min(own.values()):.3f} to {max(own.values()):.3f}. Rarefy to a lower one."
        )
    totals = {each.name: _total_for(each, target) for each in networks if own[each.name] >= target}
    return totals, f"a sample coverage of {target:.3f}"


def _total_for(network: Network, coverage: float) -> int:
    """The smallest sample that is expected to reach this coverage."""
    smaller = range(1, int(network.total_weight))
    return 1 + bisect_left(smaller, coverage, key=lambda total: sample_coverage(network, total))


def thinned_to(network: Network, total: int, seed: int, keep_species: bool) -> Network:
    # Seeded by name, so that a network's draw does not depend on the others in the collection.
    generator = np.random.default_rng([seed, zlib.crc32(network.name.encode())])
    cells = _cells(network)
    drawn = generator.multivariate_hypergeometric(cells.data.astype(np.int64), total)
    links = sparse.csr_array((drawn.astype(float), cells.coords), cells.shape)
    if network.kind == "undirected":
        links = links + links.T
    links.eliminate_zeros()
    thinned = replace(network, links=links)
    note = f"Rarefied from a total count of {network.total_weight:,.0f} to {total:,}."
    if keep_species or (is_linked := thinned.is_linked()).all():
        return thinned.noting(note)
    dropped = f"Dropped {(~is_linked).sum()} species left without a link."
    return thinned.among(is_linked).noting(note, dropped)


def _cells(network: Network) -> sparse.coo_array:
    """Each link once."""
    return (sparse.triu(network.links) if network.kind == "undirected" else network.links).tocoo()


def _log_falling(start: Array | float, length: int) -> Array:
    """The log of start (start - 1) ... (start - length + 1)."""
    return special.gammaln(start + 1) - special.gammaln(start - length + 1)
