"""Whether a finding is still there once the better sampled networks are thinned."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from colsbm.arrays import Array
from colsbm.clustering.placing import place_in
from colsbm.networks import Collection, Network
from colsbm.networks.sampling import thinned_to
from colsbm.parallel import one_blas_thread
from colsbm.results.effort import amounts, amounts_by_group
from colsbm.results.fit import Fit
from colsbm.search.options import SearchOptions
from colsbm.specification import Specification
from colsbm.tasks import Task

DRAWS = 3
# The totals are made equal down to this quantile, so that one tiny network does not set them all.
POOREST = 0.1


def common_total(networks: Collection, suspects: Sequence[str] = ()) -> int:
    """A total that nearly all networks reach, and each of the `suspects`."""
    totals = amounts(networks)
    own = [totals[networks.position(name)] for name in suspects]
    return max(2, int(min([np.quantile(totals, POOREST, method="lower"), *own])))


def matched_totals(groups: Sequence[Fit], networks: Collection) -> dict[str, float]:
    """Totals that give every group the spread of those in the poorest, rank by rank."""
    by_group = amounts_by_group([group.networks for group in groups], networks)
    poorest = min(by_group, key=np.median)
    totals: dict[str, float] = {}
    for group, own in zip(groups, by_group, strict=True):
        ranks = (own.argsort().argsort() + 0.5) / len(own)
        matched = np.quantile(poorest, ranks, method="inverted_cdf")
        totals |= dict(zip(group.networks, matched, strict=True))
    return totals


def equalised(networks: Collection, totals: Mapping[str, float], seed: int) -> Collection:
    """Each network with at most its total, and without the species that then have no link."""

    def one(network: Network) -> Network:
        total = int(min(totals[network.name], network.total_weight))
        return thinned_to(network, total, seed, keep_species=False) if total else network

    return networks.replacing(map(one, networks.networks))


def refitted(fit: Fit, networks: Collection, search: SearchOptions) -> Fit:
    """The same model on thinned copies of its networks, from its own roles and from scratch."""
    thinned, start = networks[fit.networks.names], fit.estimate.assignment
    memberships = [
        tau[_kept(before, after)]
        for tau, before, after in zip(
            start.memberships, fit.networks.networks, thinned.networks, strict=True
        )
    ]
    wanted = Specification.recorded(fit.provenance)
    start = replace(start, memberships=memberships)
    return Task(thinned, fit.model, wanted, search, [start]).fit()


def rarefied_shares(fit: Fit, seed: int) -> Array:
    """Each network's share of species in each of the fit's roles, were sampling equal."""
    totals, shares = dict.fromkeys(fit.networks, common_total(fit.networks)), []
    sides = fit.block_model.sides
    for draw in range(DRAWS):
        networks = equalised(fit.networks, totals, seed + draw).networks
        with one_blas_thread():
            placed, _ = place_in(fit, networks, fit.model, SearchOptions(seed), instead=True)
        sizes = np.array([tau.sum(0) for tau in placed.memberships])
        shares.append(sizes / np.array([each.side_sizes for each in networks])[:, sides])
    return np.mean(shares, axis=0)


def _kept(before: Network, after: Network) -> Array:
    rows = np.isin(before.row_labels, after.row_labels)
    if before.kind != "bipartite":
        return rows
    return np.r_[rows, np.isin(before.column_labels, after.column_labels)]
