"""Restarts that keep a network's groups of nodes but give them other blocks.

A network can find its true groups and still hold them in the wrong blocks. No node gains by moving
alone, so whole groups are reassigned, on the statistics only, to suit the other networks.
"""

import numpy as np

from colsbm.arrays import Array
from colsbm.inference.candidates import Candidates
from colsbm.inference.engine import Engine
from colsbm.inference.mean_field import statistics_of_one
from colsbm.inference.moves import soften
from colsbm.inference.objectives import OneByOne

# Greedy assignments tried for each network, and the cells of connectivity that they may take.
TRIES, MAX_CELLS = 48, 150_000
KEPT = 2


def relabellings(engine: Engine, fit: Candidates, objective: OneByOne) -> Candidates:
    """Each network's best few reassignments, other than the one that it has."""
    layout, model, rng = engine.layout, engine.model(fit.shape), engine.rng
    links, dyads, sizes = statistics_of_one(layout, model, fit)
    count = round(np.clip(MAX_CELLS / links.size, 2 * KEPT, TRIES))
    density = objective.shaken(fit.density, count, rng)
    terms = list(zip((links, dyads), objective.others_coefficients(density), strict=True))
    networks, identity = np.arange(len(links)), np.eye(model.n_blocks)

    # target[k, m, old, new] is one where the nodes of block `old` go to block `new`.
    target = np.zeros((count, *links.shape))
    tries = np.arange(count)[:, None]
    order = np.argsort(-np.sqrt(sizes) * rng.random((count, *sizes.shape)), axis=-1)
    for step, block in enumerate(np.moveaxis(np.tile(order, 2), -1, 0)):
        target[tries, networks, block] = 0
        gain = model.dyad_weight * sum(_gain(*term, target, block) for term in terms)
        held, size = _times(sizes, target), sizes[networks, block][..., None]
        gain += _mixing(held + size) - _mixing(held)
        # The first group goes anywhere, and the others follow it.
        gain = gain if step else rng.random(gain.shape)
        target[tries, networks, block] = identity[
            np.where(model.same_side[block], gain, -np.inf).argmax(-1)
        ]

    transfer = target.swapaxes(2, 3)
    score = model.dyad_weight * sum(
        (transfer @ counts @ target * weight).sum((2, 3)) for counts, weight in terms
    )
    score += _mixing(_times(sizes, target)).sum(-1)
    score[(np.einsum("kmqq->kmq", target) * sizes).sum(-1) > sizes.sum(-1) - 0.5] = -np.inf
    chosen = _best_distinct(score)
    transfer, density = transfer[chosen, networks], density[chosen, networks]
    support = (transfer @ fit.support[..., None])[..., 0] > 0
    memberships = layout.combine(transfer, fit.memberships)
    return soften(
        engine, Candidates.starting(fit.shape, memberships, support | ~model.is_free, density)
    )


def _gain(counts: Array, weight: Array, target: Array, block: Array) -> Array:
    """What one group's links or dyads with those already placed add, for each block, (K, M, Q)."""
    networks = np.arange(len(counts))
    outgoing, incoming = (
        _times(counts[networks, block], target),
        _times(counts[networks, :, block], target),
    )
    within = counts[networks, block, block][..., None] * np.einsum("...qq->...q", weight)
    return _times(outgoing, weight.swapaxes(-1, -2)) + _times(incoming, weight) + within


def _times(vectors: Array, matrices: Array) -> Array:
    return (vectors[..., None, :] @ matrices)[..., 0, :]


def _mixing(sizes: Array) -> Array:
    return sizes * np.log(sizes + 1e-9)


def _best_distinct(score: Array) -> Array:
    """The rows of the highest different scores in each column, (KEPT, M)."""
    chosen = []
    for _ in range(KEPT):
        chosen.append(score.argmax(0))
        score = np.where(score > score.max(0) - 1e-3, -np.inf, score)
    return np.array(chosen)
