"""What each network adds by joining the others: BIC-L(all) - BIC-L(the others) - BIC-L(itself)."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from colsbm.arrays import Array
from colsbm.clustering.placing import place_in, shares_in
from colsbm.inference.assignment import Assignment
from colsbm.networks import Collection, Network
from colsbm.parallel import one_blas_thread
from colsbm.results.comparison import Comparison
from colsbm.results.evidence import Evidence
from colsbm.results.fit import Fit
from colsbm.results.separate import SeparateFits
from colsbm.search.options import SearchOptions
from colsbm.specification import Specification
from colsbm.tasks import Task, fit_all

# A verdict refits the others for this many of the least convincing networks. A check also searches
# anew for those, and refits for more.
REFITS_OF_A_VERDICT, REFITS_OF_A_CHECK = 3, 10
# The effort of a refit. A check's own searches get a share of the result's effort, or this least.
QUICK_EFFORT, SEARCH_EFFORT, LEAST_EFFORT = 0.05, 0.4, 0.25
# A network fills one block if that holds this share of its nodes.
ONE_BLOCK = 0.95
# A network is reversed if that lifts its gain by this factor and margin. Two unlike webs can gain a
# little either way up, so it must also reach this share of its saving, or rise by all of that.
REVERSAL_FACTOR, REVERSAL_MARGIN, REVERSAL_SHARE = 1.5, 5.0, 0.2


def shorter(search: SearchOptions, share: float = SEARCH_EFFORT) -> SearchOptions:
    """For a check's many searches, though never so short that they miss plain roles."""
    return replace(search, effort=max(search.effort * share, LEAST_EFFORT))


def quick_evidence(comparison: Comparison) -> list[Evidence]:
    """Pooled statistics overrate a network, since the others keep the blocks that suited it."""
    joint, alone = comparison.best_joint, comparison.fits["sep"]
    assert joint
    assert isinstance(alone, SeparateFits)
    search = SearchOptions(joint.provenance["seed"], QUICK_EFFORT)
    with one_blas_thread():
        gains, reversed_gains, turned = _pooled_gains(joint, alone, replace(search, effort=1))
        # Every refit costs as much whatever the network, so those that clearly belong get none.
        doubtful = [
            index
            for index in _weakest(joint, gains, REFITS_OF_A_VERDICT)
            if _may_lose(joint, index, gains)
        ]
        if not doubtful:
            return _evidence(joint, gains, reversed_gains)
        models = {joint.model, "iid"}
        whole = _best_of_all(search, joint, models - set(comparison.fits), alone)
        for index in doubtful:
            apart = _best(search, *_without(joint, index), models, alone)
            apart += alone.fits[joint.networks.names[index]].bicl
            if turned and reversed_gains[index] > gains[index]:
                together = _best(search, *_with_one_turned(joint, index, turned), models, alone)
                reversed_gains[index] = together - apart
            gains[index] = whole - apart
    return _evidence(joint, gains, reversed_gains)


def refitted_evidence(
    joint: Fit, alone: SeparateFits, models: Sequence[str], search: SearchOptions
) -> list[Evidence]:
    """Each collection is scored at the best of `models`. Only the weakest networks get refits."""
    networks = joint.networks.networks
    if len(networks) == 1:
        return [Evidence(networks[0].name, 0.0, 0.0 if joint.networks.directed else None, False)]
    with one_blas_thread():
        gains, reversed_gains, turned = _pooled_gains(joint, alone, search)
    is_small = sum(each.n_nodes for each in networks) <= 1500
    search = shorter(search)
    whole = _best_of_all(search, joint, models, alone)
    weakest = _weakest(joint, gains, REFITS_OF_A_CHECK if is_small else REFITS_OF_A_VERDICT)
    for rank, index in enumerate(weakest):
        searched = joint.model if is_small and rank < REFITS_OF_A_VERDICT else None
        apart = _best(search, *_without(joint, index), models, alone, searched)
        apart += alone.fits[networks[index].name].bicl
        gains[index] = whole - apart
        if turned and (searched or not is_small):
            together = _with_one_turned(joint, index, turned)
            reversed_gains[index] = _best(search, *together, models, alone, searched) - apart
    return _evidence(joint, gains, reversed_gains)


def _pooled_gains(
    joint: Fit, alone: SeparateFits, search: SearchOptions
) -> tuple[Array, Array, Assignment | None]:
    """A network alone scores the same either way up."""
    own = np.array([alone.fits[name].bicl for name in joint.networks])
    gains = shares_in(joint, joint.model) - own
    if not joint.networks.directed:
        return gains, np.full(len(own), np.nan), None
    turned = [_reversed(joint, each) for each in joint.networks.networks]
    placed, shares = place_in(joint, turned, joint.model, search, instead=True)
    return gains, shares - own, placed


def _reversed(joint: Fit, network: Network) -> Network:
    return network.transposed(Specification.recorded(joint.provenance).given_matrices)


def _weakest(joint: Fit, gains: Array, count: int) -> list[int]:
    return list(np.argsort(gains / _saving(joint))[:count])


def _saving(joint: Fit) -> Array:
    """About what each network saves by not paying for a connectivity of its own."""
    n_dyads = np.array([each.n_dyads for each in joint.networks.networks])
    return 0.5 * joint.parameter_counts["connectivity"] * np.log(n_dyads + 1)


def _may_lose(joint: Fit, index: int, gains: Array) -> bool:
    """By dropping a block or two, the others win back at most about that saving."""
    return bool(gains[index] < _saving(joint)[index])


def _without(joint: Fit, index: int) -> tuple[list[Network], Assignment]:
    rows = [row for row in range(len(joint.networks)) if row != index]
    return [joint.networks.networks[row] for row in rows], joint.estimate.assignment.of_networks(
        rows
    )


def _with_one_turned(
    joint: Fit, index: int, turned: Assignment
) -> tuple[list[Network], Assignment]:
    networks = [*joint.networks.networks, _reversed(joint, joint.networks.networks[index])]
    start = Assignment.join([joint.estimate.assignment, turned.reordered([index])])
    rows = [row for row in range(len(networks)) if row != index]
    return [networks[row] for row in rows], start.of_networks(rows)


def _best_of_all(
    search: SearchOptions, joint: Fit, models: Iterable[str], alone: SeparateFits
) -> float:
    """All networks must have the choice of models that the others have, or each seems to lose."""
    networks, start = list(joint.networks.networks), joint.estimate.assignment
    return max(joint.bicl, _best(search, networks, start, models, alone))


def _best(
    search: SearchOptions,
    networks: list[Network],
    start: Assignment,
    models: Iterable[str],
    alone: SeparateFits,
    searched: str | None = None,
) -> float:
    """The best BIC-L near `start`. The model `searched` also gets a new search."""
    if len(networks) == 1:
        return alone.fits[networks[0].name].bicl
    quick, wanted = replace(search, effort=QUICK_EFFORT), Specification.recorded(alone.provenance)
    tasks = [
        Task(Collection(networks), model, wanted, search, [start])
        if model == searched
        else Task(Collection(networks), model, wanted, quick, [start], from_scratch=False)
        for model in sorted(models)
    ]
    return max((fit.bicl for fit in fit_all(tasks)), default=-np.inf)


def _evidence(joint: Fit, gains: Array, reversed_gains: Array) -> list[Evidence]:
    shares = joint.statistics.sizes / joint.block_model.side_nodes
    fills_one = (shares > ONE_BLOCK).sum(1) == len(joint.shape)
    is_reversed = reversed_gains > REVERSAL_FACTOR * np.maximum(gains, 0) + REVERSAL_MARGIN
    saving = _saving(joint)
    is_reversed &= (reversed_gains > REVERSAL_SHARE * saving) | (reversed_gains - gains > saving)
    # Beside one reversed web, the others gain by turning too. Only a minority can be upside down.
    ranks = np.argsort(np.argsort(np.where(is_reversed, gains - reversed_gains, np.inf)))
    is_reversed &= ranks < (len(gains) - 1) // 2
    return [
        Evidence(
            name,
            float(gain),
            None if np.isnan(turned) else float(turned),
            bool(fills),
            bool(is_turned),
        )
        for name, gain, turned, fills, is_turned in zip(
            joint.networks, gains, reversed_gains, fills_one, is_reversed, strict=True
        )
    ]
