"""Random restarts of single networks."""

import numpy as np

from colsbm.inference.candidates import Candidates
from colsbm.search.engine import Engine

POUR, DISSOLVE, SHARE, PERTURB, RESTART = range(5)


def perturbations(engine: Engine, fit: Candidates, count: int) -> Candidates:
    """`count` restarts of every network, each of a kind drawn at random.

    One block is poured into another, dissolved into the rest, or shared with another;
    or the memberships are perturbed, or drawn afresh.
    """
    layout, model, rng = engine.layout, engine.model(fit.shape), engine.rng
    size = (count, layout.n_networks, model.n_blocks)
    kind = rng.integers(RESTART + 1, size=(*size[:2], 1))
    identity, present = np.eye(model.n_blocks), fit.support[0]

    source = (rng.random(size) * present).argmax(-1)
    others = model.same_side[source] * (1 - identity[source])
    target = ((rng.random(size) + 1e-9) * others + 1e-12 * identity[source]).argmax(-1)
    leaving, arriving = identity[source], identity[target]
    rest = others * present + 1e-9 * arriving
    rest /= rest.sum(-1, keepdims=True)

    # transfer[k, m, new, old] is the share of block `old` that goes to block `new`.
    destination = np.select(
        [kind == POUR, kind == DISSOLVE, kind == SHARE],
        [arriving, rest, (arriving + leaving) / 2],
        leaving,
    )
    transfer = identity + (destination - leaving)[..., None] * leaving[..., None, :]
    noisy = (kind == PERTURB) | (kind == RESTART)
    support = (transfer @ present[..., None])[..., 0] > 1e-6
    offered = rng.random(size) < rng.uniform(0.3, 1.2, (*size[:2], 1))
    support = np.where(kind == RESTART, offered | (leaving > 0), support) | ~model.is_free
    support |= (support @ model.same_side) == 0

    transfer *= np.where(kind == RESTART, 0, np.where(kind == PERTURB, 0.3, 1))[..., None]
    memberships = layout.combine(transfer, fit.memberships)
    noise = rng.random(memberships.shape, np.float32) ** 8
    noise *= layout.spread((noisy & support).transpose(2, 0, 1))
    memberships += noise * layout.on_side[model.sides][:, None]
    return engine.starts(fit.shape, memberships, support, fit.density)
