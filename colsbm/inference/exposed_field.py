"""The VE step when nodes have activities, or when presences hide a number of encounters.

A node's activity has a gamma posterior for each block that the node might be in, so a change of
block is judged with the activity that would go with it. A link's encounters have a Poisson
posterior, truncated at zero. Both are refreshed with each step.

Activity is measured so that a node of activity one has the same degree in every block. Blocks could
otherwise gain by sorting nodes by degree, wherever degrees do not follow a gamma law.
"""

from __future__ import annotations

from typing import Any, cast

import numpy as np
from scipy import sparse
from scipy.special import digamma, gammaln

from colsbm.arrays import Array
from colsbm.inference.layout import Layout
from colsbm.inference.mean_field import MeanField
from colsbm.model.blocks import BlockModel
from colsbm.model.criterion import Statistics
from colsbm.model.exposure import ExposedCounts

# Rounds in which a new field settles on each network's own rates, before it counts anything.
SETTLING = 2


class ExposedField(MeanField):
    """Arrays by end have a first axis for the sources of links and, if directed, their targets."""

    def __init__(self, layout: Layout, model: BlockModel, count: int) -> None:
        super().__init__(layout, model, count)
        self._n_ends = 2 if model.kind == "directed" else 1
        self.degrees = np.zeros((self._n_ends, count, layout.n_slots), layout.dtype)
        self.evenness = self.prior_shapes()
        self.expected: Array | None = None
        """(ends, Q, K, N): the encounters that a node would have in each block, at activity one."""
        self._intensity: Array | None = None
        """(K, links): the parameter of each link's encounters."""
        if links := layout.link_list:
            shift = layout.n_slots * np.arange(count)[:, None]
            cells = (links.sources + shift).ravel(), (links.targets + shift).ravel()
            size = (count * layout.n_slots,) * 2
            self._sources = cells[0]
            self._encounters = sparse.csr_array((np.ones(len(cells[0]), layout.dtype), cells), size)

    def of_candidates(self, kept: Array) -> MeanField:
        field = ExposedField(self.layout, self.model, int(kept.sum()))
        field.expected = None if self.expected is None else self.expected[:, :, kept]
        field._intensity = None if self._intensity is None else self._intensity[kept]
        return field

    def refresh(self) -> Array:
        if self.expected is None:
            self._settle()
        return self._count()

    def statistics(self, *, pooled: bool = False) -> Statistics:
        return self._tallied(self.refresh(), pooled)

    def activities(self) -> Array:
        """The posterior means, (ends, Q, K, N)."""
        if self.evenness is None or self.expected is None:
            return np.ones((self._n_ends, 1, 1, 1), self.layout.dtype)
        return (self.evenness + self.degrees)[:, None] / (self.evenness[:, None] + self.expected)

    def profiles(self) -> Array:
        return self._links / (self.memberships * self.activities()).sum(1, keepdims=True).clip(1e-3)

    def latent_terms(self) -> Array:
        terms = np.zeros(self.memberships.shape[1:])
        if self.evenness is not None and self.expected is not None:
            prior = self.evenness.astype(float)
            shape, excess = prior + self.degrees, self.expected / prior[:, None]
            by_block = np.log1p(excess) - excess / (1 + excess)
            own = gammaln(shape) - gammaln(prior) - self.degrees * np.log(prior)
            terms += (own - shape * (self.memberships * by_block).sum(1)).sum(
                0
            ) * self.layout.is_node
        if (links := self.layout.link_list) and self._intensity is not None:
            intensity, encounters = (
                self._intensity,
                self._encounters.data.reshape(self._intensity.shape),
            )
            # The last two terms are log(exp(intensity) - 1), in a form that cannot overflow.
            by_link = (
                encounters * (links.log_exposure - np.log(intensity))
                + intensity
                + np.log(intensity / encounters)
            )
            by_source = np.bincount(self._sources, by_link.ravel(), terms.size)
            terms += self.model.dyad_weight * by_source.reshape(terms.shape)
        return self.layout.total(terms)

    def next_logits(
        self,
        per_link: Array,
        per_dyad: Array,
        log_proportions: Array,
        sizes: Array,
        out: Array,
        weight: Array | None = None,
    ) -> None:
        layout = self.layout
        expected, log_units = self.update(per_link, -per_dyad)
        out[:] = sum(map(layout.combine, self._by_end(per_link), self._links))
        if self.evenness is None:
            out -= expected.sum(0)
        else:
            shape = (self.evenness + self.degrees)[:, None]
            out -= (shape * np.log1p(expected / self.evenness[:, None])).sum(0)
            out -= (self.degrees[:, None] * log_units).sum(0)
        if weight is not None:
            out *= layout.spread(weight)
        out += layout.spread(log_proportions.transpose(2, 0, 1).astype(layout.dtype, order="C"))
        if self.model.kind == "bipartite":
            out += self._other_side

    def update(self, log_rate: Array, rate: Array) -> tuple[Array, Array]:
        """Refit activities and encounters to new rates, from the last count.

        Returns `expected`, and the log of the unit by which each block's was divided.
        """
        layout, tau = self.layout, self.memberships
        rates = self._by_end(rate * self.model.is_pair)
        expected = np.array(list(map(layout.combine, rates, self._reach)))
        units = np.ones(1, layout.dtype) if self.evenness is None else self._units(expected)
        expected /= units
        # Both ends of a link move at once, so a whole step would overshoot.
        self.expected = expected if self.expected is None else (self.expected + expected) / 2
        if links := layout.link_list:
            by_source = layout.combine(self._by_end(log_rate.swapaxes(2, 3))[0], tau)
            logarithm = links.log_exposure + np.einsum(
                "qkl,qkl->kl", by_source.take(links.sources, 2), tau.take(links.targets, 2)
            )
            if self.evenness is not None:
                own = digamma(self.evenness + self.degrees) - (
                    tau * np.log((self.evenness[:, None] + self.expected) * units)
                ).sum(1)
                logarithm += own[0].take(links.sources, 1) + own[-1].take(links.targets, 1)
            self._intensity = np.exp(logarithm.clip(-30, 4))
        return expected, np.log(units)

    def _units(self, expected: Array) -> Array:
        """How many times its networks' mean degree each block expects, (ends, Q, K, 1)."""
        layout, tau = self.layout, self.memberships
        typical: Any = sum(
            side * layout.spread(layout.total(self.degrees * side) / layout.total(side))
            for side in layout.on_side
        )
        total, usual = (
            (tau * each).sum(-1, keepdims=True) for each in (expected, typical[:, None])
        )
        return (total + 1e-12) / (usual + 1e-12)

    def _settle(self) -> None:
        for _ in range(SETTLING):
            links, dyads, _sizes = self._tallied(self._count(), pooled=False)
            rate = (links + 1e-3) / (dyads + 1e-2)
            if self.layout.link_list and self._intensity is None:
                rate = -np.log1p(-np.minimum(rate, 0.97))
            self.update(np.log(rate), rate)

    def _count(self) -> Array:
        """Each node's encounters with each block, and the activity that it can reach there."""
        layout, tau = self.layout, self.memberships
        is_outgoing = [True, False][: self._n_ends]
        if layout.link_list:
            if self._intensity is not None:
                self._encounters.data[:] = (self._intensity / -np.expm1(-self._intensity)).ravel()
            flat = np.ascontiguousarray(tau.reshape(len(tau), -1).T)
            operators = [self._encounters, self._encounters.T][: self._n_ends]
            self._links = np.array([(each @ flat).T.reshape(tau.shape) for each in operators])
        else:
            self._links = np.array([layout.follow(tau, outgoing=each) for each in is_outgoing])
        self.degrees = self._links.sum(1)
        self._active = tau * self.activities()
        self._reach = np.array(
            [self._partners(*each) for each in zip(self._active[::-1], is_outgoing, strict=True)]
        )
        return layout.total(tau).transpose(1, 2, 0).astype(float, order="C")

    def _partners(self, active: Array, outgoing: bool) -> Array:
        layout = self.layout
        reach = layout.spread(layout.total(active)) - active
        if layout.channels_per_direction > 1:
            channel = layout.n_channels - 1 if outgoing else 1
            reach -= layout.propagate(active, channels=slice(channel, channel + 1))[0]
        return np.maximum(reach, 0)

    def _tallied(self, sizes: Array, pooled: bool) -> Statistics:
        links = self.layout.tally(self.memberships, self._links[0], pooled=pooled)
        dyads = self.layout.tally(self._active[0], self._reach[0], pooled=pooled)
        return Statistics(links, dyads * self.model.is_pair, sizes)

    def _by_end(self, by_pair: Array) -> list[Array]:
        by_pair = np.broadcast_to(by_pair, (self.memberships.shape[1], *by_pair.shape[1:]))
        return [by_pair, by_pair.swapaxes(2, 3)][: self._n_ends]

    def prior_shapes(self) -> Array | None:
        """(ends, 1, N). The two sides of a bipartite network each have their own."""
        shapes, layout = np.array(cast(ExposedCounts, self.model.emission).evenness), self.layout
        if not len(shapes):
            return None
        if self.model.kind == "bipartite":
            return (shapes @ layout.on_side + layout.is_padding)[None, None].astype(layout.dtype)
        return (shapes[:, None, None] * np.ones(layout.n_slots)).astype(layout.dtype)
