"""The M step when network m has the rates `density[m] * connectivity` (delta and alpha).

`links`, `dyads` and `has_pair` are (..., M, Q, Q). The steps are cheap and run in every EM
iteration, from the last densities. The solvers are exact and finish a fit.
"""

from collections.abc import Callable

import numpy as np

from colsbm.arrays import Array

TINY = 1e-10
MIN_DENSITY = 1e-6
MAX_LOG_STEP = 0.5
PAIR_AXES = (-2, -1)


def poisson_step(links: Array, dyads: Array, density: Array) -> tuple[Array, Array]:
    """One round of the two closed forms."""
    exposure = (dyads * density[..., None, None]).sum(-3, keepdims=True)
    connectivity = links.sum(-3, keepdims=True) / (exposure + TINY)
    expected = (dyads * connectivity).sum(PAIR_AXES)
    return connectivity, _rescaled((links.sum(PAIR_AXES) + TINY**2) / (expected + TINY))


def weighted_step(
    links: Array, dyads: Array, density: Array, weight: Callable[[Array], Array]
) -> tuple[Array, Array]:
    """For other laws: the Poisson step, with each pair weighted by its mean over its variance."""
    connectivity, better = poisson_step(links, dyads, density)
    for _ in range(3):
        weights = weight(np.maximum(connectivity * density[..., None, None], TINY))
        connectivity, better = poisson_step(links * weights, dyads * weights, density)
    return connectivity, better


def solve_by_steps(
    step: Callable[[Array], tuple[Array, Array]], n_networks: int
) -> tuple[Array, Array]:
    density = np.ones(n_networks)
    for _ in range(1000):
        previous, density = density, step(density)[1]
        if np.abs(density / previous - 1).max() < 1e-11:
            break
    return step(density)[0][0], density


def bernoulli_step(
    links: Array, dyads: Array, has_pair: Array, density: Array
) -> tuple[Array, Array]:
    """Newton steps on the connectivity, then one on the log densities.

    The unknown of a pair is the odds of a link in the densest network that has the pair. Any
    odds keep every rate below one, and the likelihood equation is concave in them, so Newton
    climbs to the root from below without overshooting.
    """
    scale = has_pair * density[..., None, None]
    densest = scale.max(-3, keepdims=True) + TINY
    ratio = scale / densest
    slack = 1 - ratio
    gaps = (np.maximum(dyads - links, 0) + 1e-6) * ratio
    total = links.sum(-3, keepdims=True)
    odds = total / (gaps.sum(-3, keepdims=True) + TINY)
    for _ in range(2):
        shrink = 1 / (1 + slack * odds)
        terms = gaps * shrink
        slope = (terms * shrink).sum(-3, keepdims=True) + TINY
        odds = np.minimum(odds + (total - odds * terms.sum(-3, keepdims=True)) / slope, 1e8)

    shrink = 1 / (1 + slack * odds)
    expected = gaps * shrink * odds
    gradient = links - expected
    # At fixed odds, the densest network's density also moves the connectivity.
    leads = slack < 1e-3
    gradient -= leads * (gradient.sum(-3, keepdims=True) / (leads.sum(-3, keepdims=True) + TINY))
    curvature = expected * (1 + odds) * shrink
    profiled = curvature * (1 - curvature / (curvature.sum(-3, keepdims=True) + TINY))
    step = gradient.sum(PAIR_AXES) / (profiled.sum(PAIR_AXES) + 1e-3) * (1 - 1 / density.shape[-1])
    step = np.minimum(np.maximum(step, -MAX_LOG_STEP), MAX_LOG_STEP)
    return odds / ((1 + odds) * densest), _rescaled(density * np.exp(step))


def solve_bernoulli(links: Array, dyads: Array, has_pair: Array) -> tuple[Array, Array]:
    """Damped Newton steps in log connectivity and log density, where the objective is concave.

    A pair whose dyads are all linked has its optimum on the boundary, at rate one. Pseudo-counts
    that shrink to nothing act as a barrier on the way there.
    """
    used = has_pair.any(0)
    mask, observed = has_pair[:, used], links[:, used]
    gaps = np.maximum(dyads[:, used] - observed, 0)
    connectivity, density = poisson_step(links, dyads, np.ones(len(links)))
    log_density = np.log(np.maximum(density, 1e-2))
    log_connectivity = np.log(np.clip(connectivity[0, used], 1e-4, 0.9))
    for barrier in (1e-2, 1e-4, 1e-6, 1e-8):
        log_density, log_connectivity = _newton(
            (observed + barrier**1.5) * mask, (gaps + barrier) * mask, log_density, log_connectivity
        )
    connectivity = np.zeros(used.shape)
    connectivity[used] = np.exp(log_connectivity + log_density.max())
    return connectivity, np.exp(log_density - log_density.max())


def _newton(links: Array, gaps: Array, rows: Array, columns: Array) -> tuple[Array, Array]:
    """Maximise the likelihood of a table of counts whose log rates are `rows + columns`."""
    if len(rows) > len(columns):
        return _newton(links.T, gaps.T, columns, rows)[::-1]

    def evaluate(rows: Array, columns: Array) -> tuple[float, Array]:
        log_rate = np.where(gaps > 0, rows[:, None] + columns, -1.0)
        if log_rate.max() >= 0:
            return -np.inf, log_rate
        return float((links * log_rate + gaps * np.log(-np.expm1(log_rate))).sum()), log_rate

    value, log_rate = evaluate(rows, columns)
    for _ in range(50):
        odds = np.exp(log_rate) / -np.expm1(log_rate)
        gradient, curvature = links - gaps * odds, gaps * odds * (1 + odds)
        # Eliminate the longer axis. The ridge fixes the scale, which the likelihood leaves open.
        shares = curvature / curvature.sum(0)
        reduced = np.diag(curvature.sum(1) * (1 + 1e-13)) - shares @ curvature.T
        row_step = np.linalg.solve(reduced, gradient.sum(1) - shares @ gradient.sum(0))
        column_step = gradient.sum(0) / curvature.sum(0) - row_step @ shares
        if row_step @ gradient.sum(1) + column_step @ gradient.sum(0) < 1e-10:
            break
        change = (row_step[:, None] + column_step) * (gaps > 0)
        length = 1 / max(1.0, (change / -log_rate).max() / 0.99, np.abs(change).max() / 10)
        for _ in range(30):
            trial = rows + length * row_step, columns + length * column_step
            trial_value, trial_log_rate = evaluate(*trial)
            if trial_value > value:
                break
            length /= 2
        else:
            break
        (rows, columns), value, log_rate = trial, trial_value, trial_log_rate
    return rows, columns


def _rescaled(density: Array) -> Array:
    return np.maximum(density / density.max(-1, keepdims=True), MIN_DENSITY)
