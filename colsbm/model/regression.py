"""The coefficients of covariates: which can be estimated, a Newton step, and standard errors."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from colsbm.arrays import Array
from colsbm.errors import ColsbmError
from colsbm.model.exposure import Coefficient, ExposedCounts, ExposedPresences
from colsbm.networks import Network
from colsbm.networks.covariates import OFFSET

# A step may change the log rate by this much for each standard deviation of a covariate.
MAX_STEP = 1.0


class Design(NamedTuple):
    """One entry for each observed dyad. `ends` number the nodes of all networks."""

    cells: list[tuple[Array, Array]]
    network: Array
    ends: tuple[Array, Array]
    links: Array
    covariates: Array
    offset: Array

    @classmethod
    def of(cls, networks: Sequence[Network]) -> Design:
        cells = [
            np.nonzero(
                np.triu(each.is_observed()) if each.kind == "undirected" else each.is_observed()
            )
            for each in networks
        ]
        pairs = list(zip(networks, cells, strict=True))
        index = np.repeat(np.arange(len(networks)), [len(rows) for rows, _ in cells])
        last = np.cumsum([each.n_nodes for each in networks])
        starts = (
            last - [each.n_nodes for each in networks],
            last - [each.links.shape[1] for each in networks],
        )
        rows, columns = (
            np.concatenate(end) + start[index]
            for end, start in zip(zip(*cells, strict=True), starts, strict=True)
        )
        columns_by_name = {
            name: np.concatenate([each.covariates[name][own] for each, own in pairs])
            for name in networks[0].covariates
        }
        offset = columns_by_name.pop(OFFSET, np.zeros(len(index)))
        links = np.concatenate([each.links.toarray()[own] for each, own in pairs])
        covariates = np.array(list(columns_by_name.values())).reshape(-1, len(index)).T
        return cls([(a, b) for a, b in cells], index, (rows, columns), links, covariates, offset)

    def is_estimable(self, *, free_density: bool) -> Array:
        """For each covariate: whether it adds to a constant, any densities and earlier ones."""
        groups = self.network * free_density
        basis, estimable = np.empty((len(groups), 0)), []
        for values in self.covariates.T:
            rest = values - (np.bincount(groups, values) / np.bincount(groups))[groups]
            rest -= basis @ (basis.T @ rest)
            estimable.append(np.linalg.norm(rest) > 1e-7 * np.linalg.norm(values))
            if estimable[-1]:
                basis = np.column_stack([basis, rest / np.linalg.norm(rest)])
        return np.array(estimable, bool)

    def centred(self, law: ExposedCounts) -> ExposedCounts:
        """So that the mean exposure is one."""
        logarithms = self.offset + self.covariates @ [each.estimate for each in law.effects]
        return replace(
            law,
            centre=float(logarithms.max() + np.log(np.exp(logarithms - logarithms.max()).mean())),
        )


def require_estimable(networks: Sequence[Network], *, free_density: bool) -> None:
    design, names = Design.of(networks), [name for name in networks[0].covariates if name != OFFSET]
    for index in np.flatnonzero(~design.is_estimable(free_density=free_density)):
        cause = "is collinear with those before it"
        if (
            not np.ptp(design.covariates[:, index])
            > 1e-7 * np.abs(design.covariates[:, index]).max()
        ):
            cause = "is constant"
        elif design.is_estimable(free_density=False)[index]:
            cause = "is collinear with the networks' own densities"
        raise ColsbmError(
            f"Covariate {names[index]!r} {cause}, so it has no effect of its own. Leave it out."
        )


def newton_step(
    design: Design,
    law: ExposedCounts,
    rates: Array,
    blocks: Array,
    *,
    directed: bool,
    free_density: bool,
) -> ExposedCounts:
    """`rates` are the dyads' at an exposure of one, and `blocks` each node's likeliest.

    The information allows for all else that is fitted, except that it takes the blocks as known.
    """
    active = design.is_estimable(free_density=free_density)
    if not active.any():
        return design.centred(law)
    estimates = np.array([each.estimate for each in law.effects])
    mean = np.maximum(
        rates * np.exp(design.offset + design.covariates @ estimates - law.centre), 1e-300
    )
    residual, weight = design.links - mean, mean
    if isinstance(law, ExposedPresences):
        encounters = mean / -np.expm1(-mean)
        residual, weight = design.links * encounters - mean, encounters * mean * np.exp(-mean)

    spread = design.covariates[:, active].std(0)
    values = (design.covariates[:, active] - design.covariates[:, active].mean(0)) / spread
    others, precision = _other_parameters(design, law, blocks, directed, free_density)
    weighted = others.multiply(weight[:, None]).tocsc()
    explained = splu((others.T @ weighted + sparse.diags_array(precision)).tocsc()).solve(
        weighted.T @ values
    )
    information = (values * weight[:, None]).T @ (values - others @ explained)
    covariance = np.linalg.inv(information + 1e-9 * np.eye(len(spread)))
    # Activities are at their optimum already, so only the rates' share of the gradient goes.
    n_rates = len(precision) - np.count_nonzero(precision > 1e-6)
    step = covariance @ (residual @ (values - others[:, :n_rates] @ explained[:n_rates]))
    estimates[active] += step / max(1, np.abs(step).max() / MAX_STEP) / spread
    errors = iter((np.sqrt(np.abs(np.diag(covariance))) / spread).tolist())
    effects = (
        Coefficient(each.name, estimate, next(errors) if is_active else None)
        for each, estimate, is_active in zip(law.effects, estimates.tolist(), active, strict=True)
    )
    return design.centred(replace(law, effects=tuple(effects)))


def _other_parameters(
    design: Design, law: ExposedCounts, blocks: Array, directed: bool, free_density: bool
) -> tuple[sparse.csc_array, Array]:
    """Which log connectivity, density and activities each dyad has, and their priors' precision."""

    def indicator(codes: Array, count: int) -> sparse.csc_array:
        return sparse.csc_array(
            (np.ones(len(codes)), (np.arange(len(codes)), codes)), (len(codes), count)
        )

    n_blocks, pair = blocks.max() + 1, blocks[np.array(design.ends)]
    first, second = pair if directed else np.sort(pair, axis=0)
    parts = [(indicator(first * n_blocks + second, n_blocks**2), 1e-8)]
    if free_density:
        parts.append((indicator(design.network, design.network.max() + 1), 1e-8))
    if law.evenness:
        rows, columns = (indicator(end, len(blocks)) for end in design.ends)
        parts += zip(
            [rows, columns] if law.evenness[1:] else [rows + columns], law.evenness, strict=True
        )
    precision = np.concatenate([np.full(part.shape[1], prior) for part, prior in parts])
    return sparse.hstack([part for part, _ in parts], "csc"), precision
