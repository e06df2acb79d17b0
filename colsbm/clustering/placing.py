"""Place networks in the blocks of a fit that does not hold them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from colsbm.arrays import Array
from colsbm.errors import ColsbmError, some
from colsbm.inference.assignment import Assignment
from colsbm.inference.exact import solve
from colsbm.model.criterion import Statistics, sizes_and_entropy
from colsbm.model.variants import Variant, variant_named
from colsbm.networks import Collection, Network
from colsbm.networks.conversion import to_network
from colsbm.networks.covariates import with_covariates
from colsbm.networks.species import species_codes
from colsbm.parallel import one_blas_thread
from colsbm.results.fit import Fit
from colsbm.results.placement import Placement
from colsbm.search.newcomers import settle, shares_of_members
from colsbm.search.options import SearchOptions
from colsbm.search.problem import Problem
from colsbm.specification import Specification
from colsbm.tasks import Task

# One network is cheap to place, so try harder than a fit does.
PLACING_EFFORT = 4.0


def place(
    data: Any, groups: Sequence[Fit], model: str, seed: int, covariates: Mapping[str, Any] | None
) -> Placement:
    wanted = replace(Specification.recorded(groups[0].provenance), spans=())
    search = SearchOptions.checked(seed, PLACING_EFFORT)
    network = _with_covariates(_one_network(data, groups[0].networks), wanted, covariates or {})
    groups[0].law.check(network)
    variant, scores = variant_named(model, network.kind), []
    with one_blas_thread():
        places = [place_in(group, [network], model, search)[0] for group in groups]
        for group, placed in zip(groups, places, strict=True):
            joined = Assignment.join([group.estimate.assignment, placed.sharpened(1e-6)])
            together = solve([*group.networks.networks, network], variant, group.law, joined)
            scores.append(together.criterion.bicl - group.bicl)
    own = Task(Collection([network]), "iid", wanted, search).fit()
    best = int(np.argmax(scores))
    memberships = places[best].memberships[0]
    return Placement(network, best, scores, own.bicl, memberships, groups[best].shape)


def place_in(
    group: Fit,
    networks: Sequence[Network],
    model: str,
    search: SearchOptions,
    *,
    instead: bool = False,
) -> tuple[Assignment, Array]:
    """Each network's blocks, and roughly what it would add to the group's BIC-L.

    With `instead`, each takes the place of the group's own network at its position.
    """
    variant, limits = variant_named(model, group.networks.kind), Specification().limits(networks)
    activities, activity_terms = _activities_beside(group, networks, variant)
    problem = Problem(
        networks, variant, group.law, limits, search.seed, search.effort, activities=activities
    )
    pinned = _known_memberships(group, networks) if variant.one_role and not instead else []
    hosts = group.estimate.assignment
    placed, gains = settle(problem, _counted(group)[0], hosts, pinned, instead=instead)
    return placed, gains + activity_terms + _missing_terms(group, networks, model, inside=instead)


def shares_in(group: Fit, model: str) -> Array:
    """Roughly what each of its own networks adds to the group's BIC-L."""
    networks, (statistics, entropy) = group.networks.networks, _counted(group)
    if len(networks) == 1:
        return np.array([group.bicl])
    others = entropy + group.estimate.solution.latent
    shares = shares_of_members(group.block_model, statistics, group.estimate.assignment, others)
    return shares + _missing_terms(group, networks, model, inside=True)


def _counted(group: Fit) -> tuple[Statistics, Array]:
    """The statistics and entropies, with a species of one role counted once."""
    sizes, entropy = sizes_and_entropy(
        group.networks.networks, group.block_model.variant, group.estimate.memberships
    )
    return group.estimate.solution.statistics._replace(sizes=sizes), entropy


def _activities_beside(
    group: Fit, networks: Sequence[Network], variant: Variant
) -> tuple[Sequence[Array], Array | float]:
    """The newcomers' activities, and their terms of the bound, from one block for everybody."""
    if not group.law.evenness:
        return (), 0.0
    everybody = [*networks, *group.networks.networks]
    one_block = Assignment.single_block(everybody)
    found = solve(everybody, variant, group.law, one_block, refit_law=False)
    return found.activities[: len(networks)], np.asarray(found.activity_terms)[: len(networks)]


def _known_memberships(group: Fit, networks: Sequence[Network]) -> list[Array]:
    """For the newcomers' nodes: the membership of their species in the group, or zeros."""
    codes, n_hosts = species_codes([*group.networks.networks, *networks]), len(group.networks)
    known = np.zeros((max(map(np.max, codes)) + 1, sum(group.shape)))
    known[np.concatenate(codes[:n_hosts])] = np.concatenate(group.estimate.memberships)
    return [known[each] for each in codes[n_hosts:]]


def _missing_terms(group: Fit, networks: Sequence[Network], model: str, *, inside: bool) -> Array:
    """The law's constant, the network's density, and the dearer parameters of a larger group."""
    own = np.array([network.n_dyads for network in networks])
    others = sum(network.n_dyads for network in group.networks.networks) - own * inside
    growth = sum(group.parameter_counts.values()) * np.log1p(own / others)
    density = variant_named(model, group.networks.kind).free_density * np.log(own + others)
    return np.array(list(map(group.law.family.constant, networks))) - (growth + density) / 2


def _with_covariates(
    network: Network, wanted: Specification, matrices: Mapping[str, Any]
) -> Network:
    """Terms are built from the new network's own traits. Matrices must be given anew."""
    given = wanted.given_matrices
    if lacking := [repr(name) for name in given if name not in matrices]:
        raise ColsbmError(
            f"The fit has the covariate {some(lacking)}. Give the new network's matrix, as in "
            "covariates={name: matrix}."
        )
    sources = wanted.covariates | {
        name: each if isinstance(each, Mapping) else {network.name: each}
        for name, each in matrices.items()
        if name in given
    }
    return with_covariates([network], sources)[0]


def _one_network(data: Any, fitted: Collection) -> Network:
    if isinstance(data, dict):
        data = Collection(
            {name: to_network(name, each, fitted.kind) for name, each in data.items()}
        )
    if isinstance(data, Collection):
        if len(data) != 1:
            raise ColsbmError(f"place takes one network, got {len(data)}. Place them one by one.")
        data = data.networks[0]
    return to_network(data.name if isinstance(data, Network) else "new", data, fitted.kind)
