"""All that is fitted besides the memberships, solved in double precision with those held fixed."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import gammaln

from colsbm.arrays import Array
from colsbm.inference.assignment import Assignment
from colsbm.inference.exposed_field import ExposedField
from colsbm.inference.layout import Layout
from colsbm.model.blocks import BlockModel
from colsbm.model.criterion import (
    Criterion,
    Parameters,
    Statistics,
    best_parameters,
    block_model,
    evaluate,
    statistics_of,
)
from colsbm.model.dispersed import Dispersed
from colsbm.model.emissions import Emission
from colsbm.model.exposure import ExposedCounts
from colsbm.model.regression import Design, newton_step
from colsbm.model.variants import Variant
from colsbm.networks import Network

MAX_ROUNDS, MAX_STEPS, TOLERANCE = 30, 300, 1e-3
EVENNESS_BOUNDS = (0.02, 1e4)


class Solution(NamedTuple):
    """`statistics` are those of the EM, and `latent` each network's other terms of the bound.

    `activities` has each network's posterior means by block, (ends, nodes, Q), if there are any.
    """

    law: Emission
    parameters: Parameters
    criterion: Criterion
    statistics: Statistics
    latent: Array
    activities: Sequence[Array] = ()


def solve(
    networks: Sequence[Network],
    variant: Variant,
    law: Emission,
    assignment: Assignment,
    *,
    refit_law: bool = True,
) -> Solution:
    """The best parameters for these memberships, and the criterion that they reach."""
    if isinstance(law, ExposedCounts):
        return _solve_exposed(networks, variant, law, assignment, refit_law)
    statistics = statistics_of(list(map(law.as_fitted, networks)), assignment.memberships)
    model = block_model(networks, variant, law, assignment.shape)
    parameters = best_parameters(model, statistics, assignment.support)
    if isinstance(law, Dispersed) and refit_law:
        for _ in range(1 + 2 * variant.free_density):
            links, dyads = (model.dyad_weight * each for each in statistics[:2])
            law = law.refitted(networks, links, dyads, law.clip(_rates(parameters)))
            model = replace(model, emission=law)
            parameters = best_parameters(model, statistics, assignment.support)
    criterion = evaluate(model, networks, assignment.memberships, parameters, statistics)
    return Solution(law, parameters, criterion, statistics, np.zeros(len(networks)))


def _solve_exposed(
    networks: Sequence[Network],
    variant: Variant,
    law: ExposedCounts,
    assignment: Assignment,
    refit_law: bool,
) -> Solution:
    design = Design.of(networks) if networks[0].covariates and refit_law else None
    if design:
        law = design.centred(law)
    last = -np.inf
    for _ in range(MAX_ROUNDS if design else 1):
        model = block_model(networks, variant, law, assignment.shape)
        solution = _settled(networks, model, assignment, refit_law)
        if not design or abs(solution.criterion.bound - last) < TOLERANCE:
            break
        last, blocks = solution.criterion.bound, np.concatenate(assignment.memberships).argmax(1)
        assert isinstance(solution.law, ExposedCounts)
        law = newton_step(
            design,
            solution.law,
            _dyad_rates(networks, design, assignment, solution),
            blocks,
            directed=model.kind == "directed",
            free_density=variant.free_density,
        )
    return solution


def _settled(
    networks: Sequence[Network], model: BlockModel, assignment: Assignment, refit_law: bool
) -> Solution:
    """Alternate the rates with the activities and encounters, at fixed coefficients."""
    law = model.emission
    assert isinstance(law, ExposedCounts)
    layout = Layout.of(networks, np.float64, law)
    field, restore, last = ExposedField(layout, model, 1), np.argsort(layout.order), -np.inf
    field.memberships[:] = layout.pack(assignment.memberships)
    for step in range(MAX_STEPS):
        statistics = Statistics(*(part[0, restore] for part in field.statistics()))
        parameters, latent = (
            best_parameters(model, statistics, assignment.support),
            field.latent_terms()[0, restore],
        )
        rate = law.clip(_rates(parameters))
        bound = model.dyad_weight * law.log_likelihood(*statistics[:2], rate).sum() + latent.sum()
        if (abs(bound - last) < TOLERANCE / 10 and step % 4 == 1) or step == MAX_STEPS - 1:
            break
        last, rate = bound, rate[layout.order][None]
        field.update(np.log(rate), rate)
        if law.evenness and refit_law and step % 4 == 0:
            law = replace(law, evenness=_best_evenness(field))
            field.model = model = replace(model, emission=law)
            field.evenness = field.prior_shapes()
    activities = []
    if law.evenness:
        activities = list(map(np.array, zip(*map(layout.unpack, field.activities()), strict=True)))
    criterion = evaluate(
        model, networks, assignment.memberships, parameters, statistics, latent.sum()
    )
    return Solution(law, parameters, criterion, statistics, latent, activities)


def _best_evenness(field: ExposedField) -> tuple[float, ...]:
    """Given what each node is expected to have, its encounters are negative binomial."""
    assert field.expected is not None

    def best(end: int, nodes: Array) -> float:
        degrees, tau = field.degrees[end, 0, nodes], field.memberships[:, 0, nodes]
        own = expected[end][:, 0, nodes]

        def loss(logarithm: float) -> float:
            prior = np.exp(logarithm)
            shortfall = (prior + degrees) * (tau * np.log1p(own / prior)).sum(0)
            return -float(
                (gammaln(prior + degrees) - gammaln(prior) - degrees * logarithm - shortfall).sum()
            )

        found = minimize_scalar(
            loss, bounds=np.log(EVENNESS_BOUNDS), method="bounded", options={"xatol": 1e-3}
        )
        return float(np.exp(found.x))

    expected = field.expected
    return tuple(
        best(end, side > 0) for end in range(len(expected)) for side in field.layout.on_side
    )


def weighted_memberships(memberships: Array, activities: Array | None) -> tuple[Array, Array]:
    """Each node's memberships times its activity, as a source of links and as a target."""
    return (
        (memberships, memberships)
        if activities is None
        else (memberships * activities[0], memberships * activities[-1])
    )


def _dyad_rates(
    networks: Sequence[Network], design: Design, assignment: Assignment, solution: Solution
) -> Array:
    activities: Sequence[Array | None] = solution.activities or [None] * len(networks)
    rates = []
    for network, tau, active, rate, cells in zip(
        networks,
        assignment.memberships,
        activities,
        _rates(solution.parameters),
        design.cells,
        strict=True,
    ):
        (sources, targets), (n_rows, n_columns) = (
            weighted_memberships(tau, active),
            network.links.shape,
        )
        rates.append((sources[:n_rows] @ rate @ targets[-n_columns:].T)[cells])
    return np.concatenate(rates)


def _rates(parameters: Parameters) -> Array:
    return parameters.density[:, None, None] * parameters.connectivity
