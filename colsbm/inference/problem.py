"""All that decides the outcome of a search, in a form that another process can be sent."""

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass

import numpy as np

from colsbm.inference.engine import Engine
from colsbm.inference.layout import Layout
from colsbm.model.emissions import Emission
from colsbm.model.variants import Variant
from colsbm.networks import Network
from colsbm.parallel.threads import Workers, one_blas_thread


@dataclass(frozen=True)
class Problem:
    networks: Sequence[Network]
    variant: Variant
    emission: Emission
    seed: int
    effort: float

    @contextmanager
    def engine(self, threads: int = 1) -> Iterator[Engine]:
        with one_blas_thread(), closing(Workers(threads)) as workers:
            layout, rng = (
                Layout(self.networks, np.float32, workers),
                np.random.default_rng(self.seed),
            )
            yield Engine(layout, self.variant, self.emission, rng, self.effort)
