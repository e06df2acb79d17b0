"""The best rates, coefficients, activities and dispersion of a model with exposure."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from scipy.linalg import orth
from scipy.sparse.linalg import LinearOperator, cg
from scipy.special import logsumexp

from colsbm.arrays import Array
from colsbm.inference.assignment import Assignment
from colsbm.inference.regression import Point, Regression
from colsbm.inference.solution import Solution
from colsbm.model.blocks import BlockModel, pairs_met
from colsbm.model.criterion import Parameters, Statistics, evaluate, sizes_and_entropy
from colsbm.model.dispersed import Dispersed
from colsbm.model.emissions import MIN_RATE, Emission
from colsbm.model.exposure import Coefficient, Exposure, activity_terms, best_evenness
from colsbm.networks import Network

MAX_ROUNDS, MAX_STEPS = 25, 60
# Gains of the log-likelihood at which Newton's steps stop, and the rounds on the law.
STEP_TOLERANCE, ROUND_TOLERANCE = 1e-4, 1e-2
# No step changes a logarithm by much more than this.
MAX_STEP = 3.0


class ExposedSolver:
    """Newton's method on the regression, in turn with the law's own few parameters.

    Each block keeps the mean log activity that its nodes have in the `baseline`, the fit of one
    block. Blocks could otherwise gain by sorting nodes by degree, wherever degrees do not follow
    a gamma law.
    """

    def __init__(
        self,
        networks: Sequence[Network],
        model: BlockModel,
        assignment: Assignment,
        baseline: Sequence[Array] = (),
    ) -> None:
        self._networks, self._model, self._assignment = networks, model, assignment
        self.family, self._evenness = model.law.family, np.array(model.law.evenness)
        fitted = list(map(self.family.as_fitted, networks))
        self.data = data = Regression(fitted, model, assignment.memberships)
        self._prior, self._constraints = data.priors, self._block_means()
        self.unknowns = self._start(baseline)

    def solve(self, *, refit_law: bool = True) -> Solution:
        self._climb()
        best = self._solution()
        is_open = refit_law and (len(self._evenness) or isinstance(self.family, Dispersed))
        for _ in range(MAX_ROUNDS if is_open else 0):
            self._refit_law()
            self._climb()
            last, found = best, self._solution()
            best = max(best, found, key=lambda each: each.criterion.bound)
            if found.criterion.bound < last.criterion.bound + ROUND_TOLERANCE:
                break
        return best

    def _block_means(self) -> Array:
        """Rows that give each block's summed log activity, less its share of its side's."""
        data, on_side = self.data, self._model.sides[:, None] == self.data.sides
        tau = data.memberships.T
        centred = tau - on_side * (tau.sum(1) / on_side.sum(1))[:, None]
        return np.vstack([centred @ each for each in data.of_nodes])

    def _start(self, baseline: Sequence[Array]) -> Array:
        """The baseline's activities and the law's coefficients, with Poisson's rates."""
        data, unknowns = self.data, np.zeros(self.data.size)
        if baseline:
            unknowns[data.activity] = np.log(np.hstack(baseline)).ravel()
        estimates = np.array([each.estimate for each in self._model.law.effects])
        unknowns[data.effects] = estimates[data.is_estimated] * data.spreads
        if not data.sums_zeros:
            unknowns[data.connectivity] = -(data.by_dyad(unknowns) + data.offset).max()
        links = data.by_cell(data.links).ravel() @ data.of_cells
        for part in (data.connectivity, data.density, data.connectivity):
            point = data.at(unknowns)
            expected = data.by_cell(data.times * point.rate) + data.zeros(*point[1:])[0]
            expected = np.maximum(expected.ravel() @ data.of_cells, 0)
            unknowns[part] += np.log((links[part] + 1e-8) / (expected[part] + 1e-8))
        return unknowns

    def _climb(self) -> None:
        value, point = self._value(self.unknowns)
        for _ in range(MAX_STEPS):
            step, promise = self._newton_step(point)
            for length in 0.5 ** np.arange(12):
                better, there = self._value(self.unknowns + length * step)
                if better >= value:
                    break
            else:
                return
            self.unknowns, value, point = self.unknowns + length * step, better, there
            if promise < STEP_TOLERANCE:
                return

    def _value(self, unknowns: Array) -> tuple[float, Point]:
        point, logarithm = self.data.at(unknowns), unknowns[self.data.activity]
        prior = self._evenness[self._prior] @ (logarithm - np.exp(logarithm.clip(max=40)) + 1)
        return float(self.data.log_likelihoods(self.family, point).sum() + prior), point

    def _newton_step(self, point: Point) -> tuple[Array, float]:
        """By conjugate gradients, among the steps that keep the constraints. Also its gain."""
        data = self.data
        weights = self.family.curvature(data.links, data.times, point.rate)
        slope, added = data.slopes(self.family, point), np.full(data.size, 1e-9)
        evenness, activity = self._evenness[self._prior], np.exp(self.unknowns[data.activity])
        slope[data.activity] += evenness * (1 - activity)
        added[data.activity] += evenness * activity
        # What the constraints hold back is no reason to damp a step.
        added += np.abs(self._projection(np.ones(data.size))(slope)) / MAX_STEP
        scale = (np.maximum(data.curvatures(weights, point), 0) + added) ** -0.5
        allowed = self._projection(scale)

        def curved(vector: Array) -> Array:
            direction = scale * allowed(vector)
            return allowed(scale * (data.curved(weights, point, direction) + added * direction))

        operator = LinearOperator((data.size, data.size), curved, dtype=float)
        step = scale * allowed(cg(operator, allowed(scale * slope), rtol=0.02, maxiter=100)[0])
        return step, float(slope @ step) / 2

    def _projection(self, scale: Array) -> Callable[[Array], Array]:
        """Onto the steps that keep the constraints, in units of `scale`."""
        if np.abs(self._constraints).max() < 1e-9:
            return lambda vector: vector
        barred = orth((self._constraints * scale).T, rcond=1e-9)
        return lambda vector: vector - barred @ (vector @ barred)

    def _refit_law(self) -> None:
        data, point = self.data, self.data.at(self.unknowns)
        if len(self._evenness):
            activity = np.exp(self.unknowns[data.activity])
            slope, curvature = self._by_activity(self.family, point)
            own = self._prior == np.arange(len(self._evenness))[:, None]
            self._evenness = np.array(
                [best_evenness(activity[each], slope[each], curvature[each]) for each in own]
            )
        if isinstance(self.family, Dispersed):

            def score(family: Emission) -> float:
                terms = data.log_likelihoods(family, point) + self._activity_terms(family, point)
                return float(terms.sum())

            self.family = self.family.maximising(self._networks, score, precision=3e-3)

    def _by_activity(self, family: Emission, point: Point) -> tuple[Array, Array]:
        """The slope and the curvature of the log-likelihood."""
        data = self.data
        curvatures = data.curvatures(family.curvature(data.links, data.times, point.rate), point)
        return data.slopes(family, point)[data.activity], curvatures[data.activity]

    def _activity_terms(self, family: Emission, point: Point) -> Array:
        """For each network."""
        if not len(self._evenness):
            return np.zeros(len(self._networks))
        activity = np.exp(self.unknowns[self.data.activity])
        terms = activity_terms(
            activity, *self._by_activity(family, point), self._evenness[self._prior]
        )
        return np.bincount(np.resize(self.data.node_network, len(terms)), terms)

    def _solution(self) -> Solution:
        data, networks, tau = self.data, self._networks, self._assignment.memberships
        point, (exposure, level) = data.at(self.unknowns), self._exposure()
        model = replace(self._model, law=replace(self._model.law, family=self.family))
        model = replace(model, law=model.law.with_exposure(exposure))
        parameters = self._parameters(point.table * np.exp(level))
        rate = model.emission.clip(parameters.density[:, None, None] * parameters.connectivity)

        gain, loss = map(data.by_cell, self.family.slopes(data.links, data.times, point.rate))
        sums = np.array([gain, np.maximum(loss + data.zeros(*point[1:])[0], 0) / rate])
        links, dyads = sums if model.kind == "directed" else sums + sums.swapaxes(2, 3)
        statistics = Statistics(links, dyads, np.array([each.sum(0) for each in tau]))
        terms = self._activity_terms(self.family, point)
        latent = data.log_likelihoods(self.family, point) + terms
        latent -= model.dyad_weight * model.emission.log_likelihood(links, dyads, rate)
        criterion = evaluate(model, networks, tau, parameters, statistics, latent.sum())

        activities = []
        if len(self._evenness):
            by_end = np.exp(self.unknowns[data.activity]).reshape(-1, len(data.memberships), 1)
            activities = np.split(by_end, np.cumsum([len(each) for each in tau])[:-1], axis=1)
        return Solution(model.law, parameters, criterion, statistics, latent, activities, terms)

    def _exposure(self) -> tuple[Exposure, float]:
        """With a mean factor of one, and the log of what that leaves to the connectivity."""
        data, slopes = self.data, self.unknowns[self.data.effects] / self.data.spreads
        estimates = np.zeros(len(data.is_estimated))
        estimates[data.is_estimated] = slopes
        effects = tuple(
            Coefficient(each.name, float(estimate), bool(is_estimated))
            for each, estimate, is_estimated in zip(
                self._model.law.effects, estimates, data.is_estimated, strict=True
            )
        )
        level = 0.0
        if not data.sums_zeros:
            logarithms = data.covariates @ self.unknowns[data.effects] + data.offset
            level = float(logsumexp(logarithms) - np.log(len(logarithms)))
        centre = level + float(slopes @ data.means)
        return Exposure(tuple(self._evenness.tolist()), effects, centre), level

    def _parameters(self, table: Array) -> Parameters:
        """The first network with links has the density one."""
        model, (networks, assignment) = self._model, (self._networks, self._assignment)
        reference = int(np.argmax([each.n_links > 0 for each in networks]))
        density = np.ones(len(networks))
        if model.variant.free_density:
            logarithms = self.unknowns[self.data.density]
            density = np.exp(logarithms - logarithms[reference])
        has_pair = (pairs_met(assignment.support) & model.is_pair).any(0)
        sizes, _ = sizes_and_entropy(networks, model.variant, assignment.memberships)
        connectivity = np.maximum(table[reference], MIN_RATE) * has_pair
        return Parameters(connectivity, model.proportions(sizes), density, assignment.support)
