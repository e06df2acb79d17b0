"""The variational EM loop, run on many candidates as one array."""

import numpy as np

from colsbm.arrays import Array
from colsbm.inference.candidates import Candidates
from colsbm.inference.fields import field_for
from colsbm.inference.layout import Layout
from colsbm.inference.mean_field import FORBIDDEN
from colsbm.inference.objectives import Objective

# A candidate stops if this many iterations like its last would not take it to its goal.
PACE = 100
STEP_GROWTH, STEP_SHRINK, MAX_STEP = 1.25, 0.5, 1.4


def run_em(
    layout: Layout,
    objective: Objective,
    starts: Candidates,
    iterations: int,
    tolerance: float,
    goal: float = -np.inf,
) -> Candidates:
    """Return the best point that each candidate visits.

    Moving all nodes at once can lower the score. So the step along the fixed-point update, taken
    in log space, is cut when the score falls and grows, past one, while it rises. A candidate has
    converged once it gains less than `tolerance`, or too little to reach the score `goal`.
    """
    model = objective.model
    support, density = starts.support, starts.density
    memberships = layout.ties.nearest(starts.memberships) if layout.ties else starts.memberships
    logits = np.log(np.maximum(memberships, 1e-30, dtype=layout.dtype, order="C"))
    penalty = objective.penalty(support)
    last = np.full(penalty.shape, -np.inf)
    step: Array = np.full(penalty.shape, 1 / STEP_GROWTH, layout.dtype)
    best = Candidates(
        starts.shape,
        np.empty_like(logits),
        support.copy(),
        density.copy(),
        last.copy(),
        np.zeros(len(starts), bool),
    )
    running, finished = np.arange(len(starts)), []
    field, update = field_for(layout, model, len(starts)), np.empty_like(logits)

    def by_node(values: Array) -> Array:
        return values if values.shape[1] == 1 else layout.spread(values)

    for remaining in range(iterations, -1, -1):
        entropy = field.set_logits(logits)
        statistics = field.statistics(pooled=objective.is_pooled)
        fitted = objective.maximise(statistics, entropy, support, density)
        scores, rest = fitted.bound - penalty, field.remainder(fitted.per_link, fitted.per_dyad)
        scores += rest if scores.shape[1] > 1 else rest.sum(1, keepdims=True)

        improved = scores > best.scores
        # A masked copy is several times slower than a plain one.
        np.copyto(
            best.memberships, field.memberships, where=bool(improved.all()) or by_node(improved)
        )
        np.copyto(best.support, support, where=improved[..., None])
        np.copyto(best.density, density, where=improved)
        np.maximum(best.scores, scores, out=best.scores)
        gain, last = scores - last, scores
        best.converged[:] = np.abs(gain).max(1) < np.maximum(
            tolerance, (goal - scores[:, 0]) / PACE
        )

        log_proportions = fitted.log_proportions
        if model.has_support:
            pruned = objective.prune(support, statistics.sizes)
            if (changed := (pruned != support).any((1, 2))).any():
                support, penalty = pruned, objective.penalty(pruned)
                best.converged[changed] = False
            log_proportions = np.where(support, log_proportions, FORBIDDEN)
        n_converged = np.count_nonzero(best.converged)
        if not remaining or n_converged == len(running):
            break

        field.next_logits(fitted.per_link, fitted.per_dyad, log_proportions, out=update)
        step = np.where(gain < 0, step * STEP_SHRINK, np.minimum(step * STEP_GROWTH, MAX_STEP))
        if model.variant.free_density:
            density = density * (fitted.next_density / density) ** np.minimum(step, 1)
        update -= logits
        update *= by_node(step)
        logits += update

        if 4 * n_converged >= len(running):
            done, kept = best.converged, ~best.converged
            finished.append((running[done], best[done]))
            running, best, logits = running[kept], best[kept], logits.compress(kept, axis=1)
            support, density, penalty = support[kept], density[kept], penalty[kept]
            last, step = last[kept], step[kept]
            field, update = field.of_candidates(kept), np.empty_like(logits)

    if not finished:
        return best
    positions, batches = zip(*finished, (running, best), strict=True)
    return Candidates.join(batches)[np.argsort(np.concatenate(positions))]
