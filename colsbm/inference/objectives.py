"""What the EM maximises: the BIC-L of the collection, or each network's own share of it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from colsbm.arrays import Array
from colsbm.model.blocks import BlockModel, pairs_met
from colsbm.model.criterion import Statistics
from colsbm.model.density import MIN_DENSITY

TINY = 1e-30
# A pair that has no dyads yet gets a low rate, not 0 / 0.
PSEUDO_LINKS, PSEUDO_DYADS = 1e-8, 1e-6
# Restarts use rates that are smoothed much more, so that no link is ruled out.
PRIOR_LINKS, PRIOR_DYADS = 0.5, 1.0
# A network gives up a block that holds less than this many nodes.
MIN_BLOCK_SIZE = 0.25


class MStep(NamedTuple):
    """New parameters, as the VE step needs them, and the bound that they reach."""

    per_link: Array
    per_dyad: Array
    log_proportions: Array
    next_density: Array
    bound: Array


class Objective(Protocol):
    @property
    def model(self) -> BlockModel: ...

    @property
    def is_pooled(self) -> bool:
        """Whether it needs links and dyads only as sums over the networks."""

    def maximise(
        self, statistics: Statistics, entropy: Array, support: Array, density: Array
    ) -> MStep: ...

    def penalty(self, support: Array) -> Array: ...

    def prune(self, support: Array, sizes: Array) -> Array: ...


@dataclass(frozen=True)
class Joint:
    """All networks share one connectivity. Scores are (K, 1): BIC-L less the law's constant."""

    model: BlockModel

    @property
    def is_pooled(self) -> bool:
        return not self.model.variant.free_density

    def maximise(
        self, statistics: Statistics, entropy: Array, support: Array, density: Array
    ) -> MStep:
        model, (links, dyads, sizes) = self.model, statistics
        rate, next_density = self.rates(links, dyads, support, density)
        per_link, per_dyad = model.emission.coefficients(rate)
        log_proportions = np.log(model.proportions(sizes) + TINY)
        bound = model.dyad_weight * (_inner(links, per_link, 1) + _inner(dyads, per_dyad, 1))
        bound += _inner(sizes, log_proportions, 1) + entropy.sum(1)
        return MStep(per_link, per_dyad, log_proportions, next_density, bound[:, None])

    def rates(
        self, links: Array, dyads: Array, support: Array, density: Array
    ) -> tuple[Array, Array]:
        """The rates of the block pairs, and new densities."""
        law = self.model.emission
        if self.model.variant.free_density:
            connectivity, better = law.density_step(links, dyads, pairs_met(support), density)
            return law.clip(connectivity * density[..., None, None]), better
        return law.clip((links + PSEUDO_LINKS) / (dyads + PSEUDO_DYADS)), density

    def penalty(self, support: Array) -> Array:
        return self.model.penalty(support)[:, None]

    def prune(self, support: Array, sizes: Array) -> Array:
        """Threshold the block sizes, but leave each block in some network."""
        kept = _large_enough(self.model, support, sizes)
        if not (populated := kept.any(1, keepdims=True)).all():
            last = np.where(support, sizes, -1).argmax(1)[:, None]
            kept |= ~populated & (np.arange(sizes.shape[1])[:, None] == last)
        return kept


@dataclass(frozen=True)
class OneByOne:
    """Each network is fitted by itself, pooled with the fixed statistics of other networks.

    Scores are (K, M): what the network adds to the criterion of those others. With no others
    these are separate SBMs. `others.dyads` are weighted by their networks' densities, which is
    exact for Poisson and an approximation for Bernoulli, so results are only proposals.
    """

    model: BlockModel
    others: Statistics
    pairs_paid_for: Array
    is_pooled = False

    @classmethod
    def separate(cls, model: BlockModel) -> OneByOne:
        nothing = np.zeros((1, model.n_blocks, model.n_blocks))
        return cls(model, Statistics(nothing, nothing, nothing[:, 0]), nothing > 0)

    @classmethod
    def beside(
        cls, model: BlockModel, fitted: Statistics, support: Array, density: Array, *, inside: bool
    ) -> OneByOne:
        """Pool with a fit's networks. If those being fitted are `inside` it, leave each out."""
        parts = (
            fitted.links,
            fitted.dyads * density[:, None, None],
            fitted.sizes,
            pairs_met(support),
        )
        links, dyads, sizes, met = (
            np.maximum(part.sum(0, keepdims=True) - (1 * part if inside else 0), 0)
            for part in parts
        )
        return cls(model, Statistics(links, dyads, sizes), met > 0)

    def maximise(
        self, statistics: Statistics, entropy: Array, support: Array, density: Array
    ) -> MStep:
        model, law = self.model, self.model.emission
        other_links, other_dyads, _ = self.others
        if model.variant.free_density:
            other_dyads = np.maximum(
                other_dyads / density[..., None, None], other_links / law.max_rate
            )
        links, dyads = other_links + statistics.links, other_dyads + statistics.dyads
        rate = law.clip((links + PSEUDO_LINKS) / (dyads + PSEUDO_DYADS))
        per_link, per_dyad = law.coefficients(rate)
        added = _inner(links, per_link, 2) + _inner(dyads, per_dyad, 2)
        sizes = self._shared_sizes + statistics.sizes
        log_proportions = self._log_shares(sizes)
        bound = model.dyad_weight * added + np.vecdot(sizes, log_proportions) + entropy
        bound -= (
            self._bound_of_others(other_dyads) if model.variant.free_density else self._fixed_bound
        )
        if model.variant.free_density:
            expected = (rate * statistics.dyads).sum((2, 3))
            ratio = statistics.links.sum((2, 3)) / (expected + TINY)
            density = np.maximum(density * ratio, MIN_DENSITY)
        return MStep(per_link, per_dyad, log_proportions, density, bound)

    def penalty(self, support: Array) -> Array:
        new_pairs = pairs_met(support) & ~self.pairs_paid_for
        return self.model.support_penalty(support) + self.model.pair_penalty(new_pairs)

    def prune(self, support: Array, sizes: Array) -> Array:
        return _large_enough(self.model, support, sizes)

    def others_coefficients(self, density: Array) -> tuple[Array, Array]:
        """The log-likelihood per link and per dyad under the others' connectivity alone."""
        law, (links, dyads, _) = self.model.emission, self.others
        rate = (links[None] + PRIOR_LINKS) / (dyads + PRIOR_DYADS)
        if self.model.variant.free_density:
            rate = rate * density[..., None, None]
        per_link, per_dyad = law.coefficients(np.minimum(rate, 0.99 * law.max_rate))
        return per_link.astype(np.float32), per_dyad.astype(np.float32)

    def shaken(
        self, density: Array, connectance: Array, count: int, rng: np.random.Generator
    ) -> Array:
        """Densities for restarts, (K, M): a network in the wrong blocks has the wrong one.

        Half lie around its own density, and half around a typical one.
        """
        shape = (count, density.shape[-1])
        if not self.model.variant.free_density:
            return np.ones(shape)
        centre = np.where(rng.random(shape) < 0.5, self.typical_density(connectance), density)
        return centre * np.exp(rng.uniform(-0.7, 0.7, shape))

    def typical_density(self, connectance: Array) -> Array:
        """The density at which each network would have its links, with the others' blocks."""
        links, dyads, _ = self.others
        return connectance * (dyads.sum((1, 2)) + 0.1) / (links.sum((1, 2)) + 0.1)

    @cached_property
    def _shared_sizes(self) -> Array:
        return self.others.sizes * ~self.model.is_free

    @cached_property
    def _fixed_bound(self) -> Array:
        return self._bound_of_others(self.others.dyads)

    def _bound_of_others(self, dyads: Array) -> Array:
        likelihood = self.model.emission.best_log_likelihood(self.others.links, dyads)
        mixing = np.vecdot(self._shared_sizes, self._log_shares(self._shared_sizes))
        return self.model.dyad_weight * likelihood + mixing

    def _log_shares(self, sizes: Array) -> Array:
        return np.log(sizes / (sizes @ self.model.same_side + TINY) + TINY)


def _inner(left: Array, right: Array, kept_axes: int) -> Array:
    """The sum of products over all but the first axes."""
    shape = (*left.shape[:kept_axes], -1)
    return np.vecdot(left.reshape(shape), right.reshape(shape))


def _large_enough(model: BlockModel, support: Array, sizes: Array) -> Array:
    # A network with very few nodes must still keep a block.
    threshold = np.minimum(MIN_BLOCK_SIZE, 0.9 * model.side_nodes / model.n_blocks)
    return support & (sizes >= threshold * model.is_free)
