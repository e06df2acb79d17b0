"""Restarts that keep a network's groups of nodes but give them other blocks.

A network can find its true groups and still hold them in the wrong blocks. No node gains by moving
alone, so whole groups are reassigned, on the statistics only, to suit the other networks.
"""

import numpy as np

from colsbm.arrays import Array
from colsbm.inference.candidates import Candidates
from colsbm.inference.fields import statistics_of_one
from colsbm.inference.objectives import OneByOne
from colsbm.model.blocks import BlockModel
from colsbm.model.criterion import Statistics
from colsbm.search import tuning
from colsbm.search.engine import Engine

# Greedy assignments tried for each network, and the cells of connectivity that they may take.
TRIES, MAX_CELLS = 48, 150_000


def relabellings(engine: Engine, fit: Candidates, objective: OneByOne) -> Candidates:
    """Each network's best few reassignments, other than the one that it has."""
    layout, model, rng = engine.layout, engine.model(fit.shape), engine.rng
    links, dyads, sizes = statistics = statistics_of_one(layout, model, fit)
    count = round(np.clip(MAX_CELLS / links.size, tuning.RELABELLINGS, TRIES))
    density = objective.shaken(fit.density, layout.connectance, count, rng)
    coefficients = objective.others_coefficients(density)
    target = _greedy_targets(model, statistics, coefficients, count, rng)

    transfer, networks = target.mT, np.arange(len(links))
    score = model.dyad_weight * sum(
        np.einsum("...qr,...qr", transfer @ counts @ target, weight)
        for counts, weight in zip((links, dyads), coefficients, strict=True)
    )
    score += _mixing(_times(sizes, target)).sum(-1)
    score[(np.einsum("kmqq->kmq", target) * sizes).sum(-1) > sizes.sum(-1) - 0.5] = -np.inf
    chosen = _best_distinct(score)
    transfer, density = transfer[chosen, networks], density[chosen, networks]
    support = (transfer @ fit.support[..., None])[..., 0] > 0
    memberships = layout.combine(transfer, fit.memberships)
    return engine.starts(fit.shape, memberships, support | ~model.is_free, density)


def _greedy_targets(
    model: BlockModel,
    statistics: Statistics,
    coefficients: tuple[Array, Array],
    count: int,
    rng: np.random.Generator,
) -> Array:
    """`target[k, m, old, new]` is one where try k sends the nodes of block `old` to block `new`.

    Groups take turns, twice each, and go where their pairs with those already placed gain most.
    """
    links, dyads, sizes = (part.astype(np.float32) for part in statistics)
    per_link, per_dyad = (model.dyad_weight * part for part in coefficients)
    shape, identity = (count, *links.shape), np.eye(model.n_blocks, dtype=np.float32)
    # The four terms of a pair: its links and its dyads, in each direction.
    counts = np.stack([links, links.mT, dyads, dyads.mT], axis=-1).reshape(*sizes.shape, -1)
    weights = np.stack([per_link.mT, per_link, per_dyad.mT, per_dyad], axis=-2)
    weights = np.broadcast_to(weights, (*shape[:3], 4, model.n_blocks))
    alone = np.where(model.same_side, 0, -np.inf).astype(np.float32) + sum(
        np.einsum("mqq,kmrr->kmqr", *term) for term in ((links, per_link), (dyads, per_dyad))
    )
    alone = np.broadcast_to(alone, shape)

    target, placed = np.zeros(shape, np.float32), np.zeros(weights.shape, np.float32)
    held = np.zeros(shape[:3], np.float32)
    tries, networks = np.ogrid[:count, : len(links)]
    order = np.argsort(-np.sqrt(sizes) * rng.random(shape[:3]), axis=-1)
    for step, block in enumerate(np.moveaxis(np.tile(order, 2), -1, 0)):
        group, size = (tries, networks, block), sizes[networks, block][..., None]
        placed[group] = 0
        held -= size * target[group]
        gain = _times(counts[networks, block], placed.reshape(*shape[:2], -1, model.n_blocks))
        gain += _mixing(held + size) - _mixing(held)
        # The first group goes anywhere, and the others follow it.
        chosen = (
            gain + alone[group] if step else rng.random(gain.shape) * model.same_side[block]
        ).argmax(-1)
        placed[group], target[group] = weights[tries, networks, chosen], identity[chosen]
        held += size * identity[chosen]
    return target


def _times(vectors: Array, matrices: Array) -> Array:
    return (vectors[..., None, :] @ matrices)[..., 0, :]


def _mixing(sizes: Array) -> Array:
    return sizes * np.log(np.abs(sizes) + 1e-9)


def _best_distinct(score: Array) -> Array:
    """The rows of the highest different scores in each column, (relabellings, M)."""
    chosen = []
    for _ in range(tuning.RELABELLINGS):
        chosen.append(score.argmax(0))
        score = np.where(score > score.max(0) - 1e-3, -np.inf, score)
    return np.array(chosen)
