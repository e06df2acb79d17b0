"""All that decides the outcome of a search, in a form that another process can be sent."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from colsbm.inference.engine import Engine
from colsbm.inference.layout import Layout
from colsbm.model.emissions import Emission
from colsbm.model.variants import Variant
from colsbm.networks import Network
from colsbm.parallel.processes import Processes


@dataclass(frozen=True)
class Problem:
    networks: Sequence[Network]
    variant: Variant
    emission: Emission
    seed: int
    effort: float

    def engine(self, processes: Processes) -> Engine:
        layout, rng = Layout.of(self.networks, np.float32), np.random.default_rng(self.seed)
        return Engine(layout, self.variant, self.emission, rng, self.effort, processes)
