"""Place networks in the blocks of a fit that does not hold them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from colsbm.arrays import Array
from colsbm.errors import ColsbmError
from colsbm.fitting import fit_each
from colsbm.inference.assignment import Assignment
from colsbm.model.variants import variant_named
from colsbm.networks import Collection, Network
from colsbm.networks.conversion import to_network
from colsbm.parallel import one_blas_thread
from colsbm.results.fit import Fit
from colsbm.results.placement import Placement
from colsbm.search.estimate import finish
from colsbm.search.newcomers import settle, shares_of_members
from colsbm.settings import Settings

# One network is cheap to place, so try harder than a fit does.
PLACING_EFFORT = 4.0


def place(data: Any, groups: Sequence[Fit], model: str, seed: int) -> Placement:
    network = _one_network(data, groups[0].networks)
    alone = Collection([network])
    settings = Settings.checked(alone, groups[0].distribution, None, seed, PLACING_EFFORT, 1, None)
    variant = variant_named(model, network.kind)
    with one_blas_thread():
        places = [place_in(group, [network], model, settings)[0] for group in groups]
    [own] = fit_each([(alone, "iid")], settings)
    scores = []
    for group, placed in zip(groups, places, strict=True):
        joined = Assignment.join([group.estimate.assignment, placed])
        networks = [*group.networks.networks, network]
        scores.append(finish(networks, variant, settings.emission, joined)[1].bicl - group.bicl)
    best = int(np.argmax(scores))
    memberships = places[best].memberships[0]
    return Placement(network, best, scores, own.bicl, memberships, groups[best].shape)


def place_in(
    group: Fit, networks: Sequence[Network], model: str, settings: Settings
) -> tuple[Assignment, Array]:
    """Each network's blocks, and roughly what it would add to the group's BIC-L."""
    problem = settings.problem(networks, model)
    placed, gains = settle(problem, group.statistics, group.estimate.assignment)
    return placed, gains + _missing_terms(group, networks, model, settings, inside=False)


def shares_in(group: Fit, model: str, settings: Settings) -> Array:
    """Roughly what each of its own networks adds to the group's BIC-L."""
    networks = group.networks.networks
    if len(networks) == 1:
        return np.array([group.bicl])
    shares = shares_of_members(group.block_model, group.statistics, group.estimate.assignment)
    return shares + _missing_terms(group, networks, model, settings, inside=True)


def _missing_terms(
    group: Fit, networks: Sequence[Network], model: str, settings: Settings, *, inside: bool
) -> Array:
    """The law's constant, the network's density, and the dearer parameters of a larger group."""
    own = np.array([network.n_dyads for network in networks])
    others = sum(network.n_dyads for network in group.networks.networks) - own * inside
    growth = sum(group.parameter_counts.values()) * np.log1p(own / others)
    density = variant_named(model, group.networks.kind).free_density * np.log(own + others)
    return [settings.emission.constant(network) for network in networks] - (growth + density) / 2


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
