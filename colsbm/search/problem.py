"""All that decides the outcome of a search, in a form that another process can be sent."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from colsbm.inference.assignment import Assignment
from colsbm.inference.layout import Layout
from colsbm.model.emissions import Emission
from colsbm.model.variants import Variant
from colsbm.networks import Network
from colsbm.search.engine import Engine
from colsbm.search.limits import BlockLimits


@dataclass(frozen=True)
class Problem:
    """The search takes up any `starts`, and also climbs from one block if `from_scratch`."""

    networks: Sequence[Network]
    variant: Variant
    emission: Emission
    limits: BlockLimits
    seed: int
    effort: float
    starts: Sequence[Assignment] = ()
    from_scratch: bool = True

    @property
    def title(self) -> str:
        first, *others = self.networks
        return f"{self.variant.name}, {len(self.networks)} networks" if others else first.name

    def engine(self) -> Engine:
        layout, rng = (
            Layout.of(self.networks, np.float32, self.emission),
            np.random.default_rng(self.seed),
        )
        return Engine(layout, self.variant, self.emission, rng, self.effort)
