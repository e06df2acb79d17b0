"""The VE step and the sufficient statistics, for a batch of candidates."""

import numpy as np

from colsbm.arrays import Array
from colsbm.inference.candidates import Candidates
from colsbm.inference.layout import Layout
from colsbm.model.blocks import BlockModel
from colsbm.model.criterion import Statistics

FORBIDDEN = -1e9
# Memberships stay above exp(this), which keeps single precision clear of slow denormals.
MIN_LOGIT = -36.0


class MeanField:
    """Memberships, stacked under their sums over neighbours.

    The rows of `features` are Q for each channel of the layout, Q memberships, and one indicator
    for each side. Both the statistics and the next logits are then a single product with it.
    """

    def __init__(self, layout: Layout, model: BlockModel, count: int) -> None:
        self.layout, self.model = layout, model
        blocks, channels = model.n_blocks, layout.n_channels
        n_rows = (channels + 1) * blocks + len(model.shape)
        self.features: Array = np.empty((n_rows, count, layout.n_slots), layout.dtype)
        self.neighbours = self.features[: channels * blocks].reshape(channels, blocks, count, -1)
        self.memberships = self.features[channels * blocks : (channels + 1) * blocks]
        self.features[(channels + 1) * blocks :] = layout.on_side[:, None]
        self._outgoing = self.features[(channels - layout.channels_per_direction) * blocks :]
        self._weights: Array = np.empty((count, len(layout.networks), blocks, n_rows), layout.dtype)

    def set_logits(self, logits: Array) -> Array:
        """Take memberships from `logits`, shifted in place. Return each network's entropy."""
        logits -= logits.max(0)
        np.maximum(logits, MIN_LOGIT, out=logits)
        np.exp(logits, out=self.memberships)
        norm = self.memberships.sum(0)
        self.memberships *= self.layout.is_node / norm
        entropy = np.log(norm) * self.layout.is_node
        entropy -= np.einsum("qkn,qkn->kn", self.memberships, logits)
        return self.layout.total(entropy)

    def statistics(self) -> Statistics:
        """Refresh the sums over neighbours, and count links, dyads and nodes by block."""
        blocks = self.model.n_blocks
        self.layout.propagate(self.memberships, out=self.neighbours)
        tallies = self.layout.tally(self.memberships, self._outgoing)
        links = tallies[..., :blocks]
        sizes = tallies[..., -1] if len(self.model.shape) == 1 else tallies[..., -2:].sum(-1)
        dyads = sizes[..., :, None] * sizes[..., None, :]
        for excluded in range(1, self.layout.channels_per_direction + 1):
            dyads -= tallies[..., excluded * blocks : (excluded + 1) * blocks]
        if self.model.kind == "bipartite":
            dyads *= self.model.is_pair
        # Rounding must not leave fewer dyads than the links need.
        return Statistics(links, np.maximum(dyads, links / self.model.emission.max_rate), sizes)

    def next_logits(
        self, per_link: Array, per_dyad: Array, log_proportions: Array, sizes: Array, out: Array
    ) -> None:
        """The fixed-point update of every node at once, from the last `statistics`."""
        blocks = self.model.n_blocks
        if self.model.kind == "bipartite":
            per_dyad = per_dyad * self.model.is_pair
        parts = [per_link, -per_dyad][: self.layout.channels_per_direction]
        if self.model.kind == "directed":
            parts = [part.swapaxes(-1, -2) for part in parts] + parts
            per_dyad = per_dyad + per_dyad.swapaxes(-1, -2)
        for index, part in enumerate([*parts, -per_dyad]):
            self._weights[..., index * blocks : (index + 1) * blocks] = part
        offset = log_proportions[..., None] + per_dyad @ sizes[..., None]
        if self.model.kind == "bipartite":
            offset = np.where(self.model.on_side, offset, FORBIDDEN)
        self._weights[..., -len(self.model.shape) :] = offset
        self.layout.combine(self._weights, self.features, out=out)


def observe(layout: Layout, model: BlockModel, memberships: Array) -> tuple[MeanField, Statistics]:
    """The statistics of given memberships."""
    field = MeanField(layout, model, memberships.shape[1])
    field.memberships[:] = memberships
    return field, field.statistics()


def statistics_of_one(layout: Layout, model: BlockModel, fit: Candidates) -> Statistics:
    """The statistics of one candidate, without the batch axis."""
    return Statistics(*(part[0] for part in observe(layout, model, fit.memberships)[1]))
