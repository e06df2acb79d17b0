"""The VE step and the sufficient statistics, for a batch of candidates."""

from __future__ import annotations

import numpy as np

from colsbm.arrays import Array
from colsbm.inference.layout import Layout
from colsbm.model.blocks import BlockModel
from colsbm.model.criterion import Statistics

FORBIDDEN = -1e9
# Memberships stay above exp(this), which keeps single precision clear of slow denormals.
MIN_LOGIT = -36.0
NOTHING = np.zeros((1, 1))


class MeanField:
    """Memberships, stacked under their sums over neighbours.

    The rows of `features` are Q for each channel of the layout, then Q memberships. Both the
    statistics and the next logits are then a single product with it.
    """

    def __init__(self, layout: Layout, model: BlockModel, count: int) -> None:
        self.layout, self.model = layout, model
        blocks, channels = model.n_blocks, layout.n_channels
        stacked: Array = np.empty((channels + 1, blocks, count, layout.n_slots), layout.dtype)
        self.neighbours, self.memberships = stacked[:-1], stacked[-1]
        self.features: Array = stacked.reshape(-1, count, layout.n_slots)
        self._outgoing = self.features[(channels - layout.channels_per_direction) * blocks :]
        # NumPy compares with a row several times faster than with a scalar.
        self._floor: Array = np.full(layout.n_slots, MIN_LOGIT, layout.dtype)
        if model.kind == "bipartite":
            self._other_side = FORBIDDEN * (1 - layout.on_side[model.sides][:, None])

    def of_candidates(self, kept: Array) -> MeanField:
        """A field for some of the candidates, to go on from their next logits."""
        return type(self)(self.layout, self.model, int(kept.sum()))

    def remainder(self, per_link: Array, per_dyad: Array) -> Array:
        """What each network's log-likelihood has beyond that of the last statistics, (K, M)."""
        return NOTHING

    def profiles(self) -> Array:
        """Each node's links to each block, by direction, from the last `refresh`."""
        return self.neighbours[:: self.layout.channels_per_direction]

    def set_logits(self, logits: Array) -> Array:
        """Take memberships from `logits`, shifted in place. Return each network's entropy."""
        logits -= logits.max(0)
        np.maximum(logits, self._floor, out=logits)
        np.exp(logits, out=self.memberships)
        norm = self.memberships.sum(0)
        self.memberships *= self.layout.is_node / norm
        entropy = np.log(norm) * self.layout.is_node
        entropy -= np.einsum("qkn,qkn->kn", self.memberships, logits)
        if self.layout.ties:
            entropy *= self.layout.ties.share
        return self.layout.total(entropy)

    def refresh(self) -> Array:
        """Sum new memberships over neighbours. Return the block sizes, (K, M, Q)."""
        self.layout.propagate(self.memberships, out=self.neighbours)
        return self._count_members()

    def _count_members(self) -> Array:
        """Tied nodes count as one member, but each has its own dyads."""
        self._nodes = self._by_network(self.memberships)
        ties = self.layout.ties
        return self._by_network(self.memberships * ties.share) if ties else self._nodes

    def _by_network(self, by_node: Array) -> Array:
        return self.layout.total(by_node).transpose(1, 2, 0).astype(float, order="C")

    def statistics(self, *, pooled: bool = False) -> Statistics:
        """Refresh, and count links and dyads by pair of blocks: by network, or `pooled` in one."""
        blocks, sizes = self.model.n_blocks, self.refresh()
        tallies = self.layout.tally(self.memberships, self._outgoing, pooled=pooled)
        links = np.ascontiguousarray(tallies[..., :blocks])
        if pooled:
            dyads = (self._nodes.swapaxes(1, 2) @ self._nodes)[:, None]
        else:
            dyads = np.einsum("kmq,kmr->kmqr", self._nodes, self._nodes)
        for excluded in range(1, self.layout.channels_per_direction + 1):
            dyads -= tallies[..., excluded * blocks : (excluded + 1) * blocks]
        if self.model.kind == "bipartite":
            dyads *= self.model.is_pair
        # Rounding must not leave fewer dyads than the links need.
        return Statistics(links, np.maximum(dyads, links / self.model.emission.max_rate), sizes)

    def next_logits(
        self,
        per_link: Array,
        per_dyad: Array,
        log_proportions: Array,
        out: Array,
        weight: Array | None = None,
    ) -> None:
        """The fixed-point update of every node at once, from the last `refresh`.

        The coefficients are (K, M, Q, Q), or (K, 1, Q, Q) if the networks share them. A `weight`,
        (K, M), tempers the likelihood.
        """
        layout, paid = self.layout, self._write_likelihood(per_link, per_dyad, out)
        if weight is not None:
            out *= layout.spread(weight)
            paid = paid * weight[..., None]
        log_proportions = log_proportions + np.zeros(self._nodes.shape)
        out += self._by_node(log_proportions - paid)
        if layout.ties:
            out -= (1 - layout.ties.share) * self._by_node(log_proportions)
            out[:] = layout.ties.pool(out)
        if self.model.kind == "bipartite":
            out += self._other_side

    def _by_node(self, by_network: Array) -> Array:
        by_block = by_network.transpose(2, 0, 1).astype(self.layout.dtype, order="C")
        return self.layout.spread(by_block)

    def _write_likelihood(self, per_link: Array, per_dyad: Array, out: Array) -> Array:
        """Returns what is still to be taken from all nodes of a network alike, (K, M, Q)."""
        layout, kind, sizes = self.layout, self.model.kind, self._nodes
        per_gap = per_dyad * (-1.0 * self.model.is_pair) if kind == "bipartite" else -per_dyad
        parts = [per_link, per_gap][: layout.channels_per_direction]
        if kind == "directed":
            parts = [part.swapaxes(2, 3) for part in parts] + parts
            per_gap = per_gap + per_gap.swapaxes(2, 3)
        weights: Array = np.concatenate([*parts, per_gap], axis=3, dtype=layout.dtype)
        layout.combine(weights, self.features, out=out)
        # So far a node has been spared its own dyad and the unobserved ones. Now it pays for all.
        paid = sizes.reshape(len(sizes), per_gap.shape[1], -1, len(out)) @ per_gap
        return paid.reshape(sizes.shape)
