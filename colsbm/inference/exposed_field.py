"""The VE step when each dyad has its own exposure, which the search holds fixed.

Under Poisson, the exposure just takes the place of the number of dyads. Other laws add a term for
each listed dyad and pair of blocks. Their statistics are weighted at the last rates, so that the
Poisson M step is a Newton step, and `remainder` turns the Poisson score into the true one.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from colsbm.arrays import Array
from colsbm.inference.held_exposure import Chunk
from colsbm.inference.layout import Layout
from colsbm.inference.mean_field import MeanField
from colsbm.model.blocks import BlockModel
from colsbm.model.criterion import Statistics

# Beyond this rate a link is certain, and a higher one would only cost precision.
CERTAIN = 1e4


class ExposedField(MeanField):
    """Arrays by end have a first axis for the sources of links and, if directed, their targets."""

    def __init__(self, layout: Layout, model: BlockModel, count: int) -> None:
        super().__init__(layout, model, count)
        assert layout.exposure
        self._held, self._family = layout.exposure, model.law.family
        self._is_outgoing = [True, False] if model.kind == "directed" else [True]
        self._rows, self._columns = slice(model.shape[0]), slice(-model.shape[-1], None)
        self._rate: Array | None = None
        self._likelihood: Array | None = None

    def of_candidates(self, kept: Array) -> MeanField:
        field = ExposedField(self.layout, self.model, int(kept.sum()))
        field._rate = None if self._rate is None else self._rate[kept]
        return field

    def profiles(self) -> Array:
        return self._links / self._held.activities[:, None, None].clip(1e-3)

    def refresh(self) -> Array:
        """Sum each node's links to each block, and the exposure that it has there."""
        self._likelihood = None
        if self._family.has_linear_zeros or self._rate is None:
            tau = self.memberships
            self._links = np.array([self.layout.follow(tau, outgoing=x) for x in self._is_outgoing])
            self._reach = np.array(list(map(self._reach_of, self._is_outgoing)))
        return self._count_members()

    def statistics(self, *, pooled: bool = False) -> Statistics:
        sizes = self.refresh()
        if self._held.chunks and self._rate is None:
            links, dyads = (each.sum(1, keepdims=True) for each in self._poisson_statistics(True))
            self._rate = (links + 1e-3) / (dyads + 1e-2)
            links, dyads = self._weighted_statistics(pooled=True)
            self._rate = (links + 1e-3) / (dyads + 1e-2)
        count = self._weighted_statistics if self._held.chunks else self._poisson_statistics
        self._statistics = Statistics(*count(pooled), sizes)
        return self._statistics

    def remainder(self, per_link: Array, per_dyad: Array) -> Array:
        if not self._held.chunks:
            return self._held.of_links[None]
        by_node = np.einsum("qkn,qkn->kn", self.memberships, self._by_block(per_link, per_dyad))
        true = self.layout.total(by_node.astype(float)) / 2
        links, dyads, _ = self._statistics
        counted = self.model.dyad_weight * (links * per_link + dyads * per_dyad).sum((2, 3))
        return (true if counted.shape[1] > 1 else true.sum(1, keepdims=True)) - counted

    def _write_likelihood(self, per_link: Array, per_dyad: Array, out: Array) -> Array:
        out[:] = self._by_block(per_link, per_dyad)
        return np.zeros((1, 1, 1))

    def _by_block(self, per_link: Array, per_dyad: Array) -> Array:
        """The log-likelihood of each node's dyads if it were in each block, (Q, K, N)."""
        if self._likelihood is not None:
            return self._likelihood
        tau, held = self.memberships, self._held
        self._rate = np.broadcast_to(-per_dyad, (tau.shape[1], *per_dyad.shape[1:]))
        if self._family.has_linear_zeros:
            self._rate = np.minimum(self._rate, CERTAIN) if held.chunks else self._rate
            total = -self._summed(self._rate * self.model.is_pair, self._reach)
        else:
            total = np.zeros_like(tau)
        if held.chunks:
            sides = (self._rows, self._columns)
            for blocks, terms, nodes in zip(sides, self._by_dyad(), held.incidence, strict=True):
                total[blocks] += (nodes @ terms.reshape(-1, held.n_dyads).T).T.reshape(
                    total[blocks].shape
                )
        else:
            total += self._summed(np.broadcast_to(per_link, self._rate.shape), self._links)
        self._likelihood = total
        return total

    def _by_dyad(self) -> list[Array]:
        """Each listed dyad's log-likelihood by block of its source, and by block of its target."""
        shape, tau = self.model.shape, self.memberships
        by_source, by_target = ends = [
            np.empty((count, tau.shape[1], self._held.n_dyads), tau.dtype)
            for count in (shape[0], shape[-1])
        ]
        for chunk, rate, sources, targets in self._chunks():
            terms, per_dyad = self._family.coefficients(rate)
            terms *= chunk.values
            if not self._family.has_linear_zeros:
                terms += per_dyad
            by_source[..., chunk.span] = np.einsum("qrkd,rkd->qkd", terms, targets)
            by_target[..., chunk.span] = np.einsum("qrkd,qkd->rkd", terms, sources)
        return ends

    def _chunks(self) -> Iterator[tuple[Chunk, Array, Array, Array]]:
        """With the rates (Q, Q, K, dyads), and the memberships of sources and of targets."""
        assert self._rate is not None
        rates = np.maximum(self._rate[..., self._rows, self._columns], 1e-9).transpose(2, 3, 0, 1)
        rates, tau = rates.astype(self.layout.dtype, order="C"), self.memberships
        for chunk in self._held.chunks:
            own = rates if rates.shape[-1] == 1 else rates.take(chunk.network, axis=-1)
            sources = tau[self._rows].take(chunk.sources, axis=-1)
            yield chunk, own * chunk.exposure, sources, tau[self._columns].take(chunk.targets, -1)

    def _poisson_statistics(self, pooled: bool) -> tuple[Array, Array]:
        links = self.layout.tally(self.memberships, self._links[0], pooled=pooled)
        dyads = self.layout.tally(self.memberships, self._reach[0], pooled=pooled)
        return links, dyads * self.model.is_pair

    def _weighted_statistics(self, pooled: bool) -> tuple[Array, Array]:
        assert self._rate is not None
        family, blocks = self._family, self.model.n_blocks
        sums = np.zeros((2, blocks, blocks, self.memberships.shape[1], self.layout.n_networks))
        for chunk, rate, sources, targets in self._chunks():
            gain, other = family.slopes(chunk.values, chunk.times, rate)
            if family.has_linear_zeros:
                # A link's gain is its expected encounters, and this is their variance.
                other = gain * (1 + rate - gain)
            pair = sources[:, None] * targets
            for total, terms in zip(sums[:, self._rows, self._columns], (gain, other), strict=True):
                total[..., chunk.networks] += np.add.reduceat(terms * pair, chunk.edges, axis=-1)
        sums = sums.transpose(0, 3, 4, 1, 2)
        gain, other = sums if self.model.kind == "directed" else sums + sums.swapaxes(3, 4)
        if family.has_linear_zeros:
            # Links that are nearly certain say little about their rate, so they count for less.
            loss = self._poisson_statistics(pooled=False)[1] * self._rate
            certain = 0.99 * np.clip(other - 2 * np.maximum(loss - gain, 0), 0, loss)
            gain, other = gain - certain, loss - certain
        links, dyads = gain, other / self._rate
        if pooled:
            return links.sum(1, keepdims=True), dyads.sum(1, keepdims=True)
        return links, dyads

    def _reach_of(self, outgoing: bool) -> Array:
        layout, activities = self.layout, self._held.activities
        own, other = activities[[0, -1] if outgoing else [-1, 0]]
        active = self.memberships * other
        # This channel holds the unobserved dyads or, with covariates, the factor of the observed.
        channel = layout.n_channels - 1 if outgoing else 1
        listed: Array | float = 0.0
        if layout.channels_per_direction > 1:
            listed = layout.propagate(active, channels=slice(channel, channel + 1))[0]
        if self._held.has_covariates:
            return own * listed
        return own * np.maximum(layout.spread(layout.total(active)) - active - listed, 0)

    def _summed(self, by_pair: Array, by_end: Array) -> Array:
        weights = [by_pair, by_pair.swapaxes(2, 3)]
        return np.sum(list(map(self.layout.combine, weights, by_end)), axis=0)
