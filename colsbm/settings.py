"""The validated settings of a fit, and the provenance that records them."""

from __future__ import annotations

import platform
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
import scipy

from colsbm import __version__
from colsbm.errors import ColsbmError, require_integer
from colsbm.model.laws import law_for
from colsbm.model.variants import variant_named
from colsbm.networks import Collection, Network
from colsbm.networks.covariates import description
from colsbm.parallel import run_all
from colsbm.results.fit import Fit
from colsbm.results.partition import Partition
from colsbm.results.separate import SeparateFits
from colsbm.search.estimate import Estimate, estimate, silent
from colsbm.search.limits import BlockLimits
from colsbm.search.problem import Problem

BlockCount: TypeAlias = int | range | Sequence[int] | None
BlockCounts: TypeAlias = BlockCount | Sequence[BlockCount]
Progress: TypeAlias = Callable[[str], None]
Span: TypeAlias = tuple[int, int] | None
# The search climbs block by block, at a cost that grows with about the cube of their number.
MAX_BLOCKS = 200


@dataclass(frozen=True)
class Settings:
    """`spans` holds, for each side, the lowest and highest block count, or None if it is open."""

    distribution: str
    degree_corrected: bool
    covariates: dict[str, Any]
    spans: tuple[Span, ...]
    seed: int
    effort: float
    n_jobs: int
    progress: Progress

    @classmethod
    def checked(
        cls,
        networks: Collection,
        distribution: str,
        n_blocks: BlockCounts,
        seed: int,
        effort: float,
        n_jobs: int,
        progress: Progress | None,
        degree_corrected: bool = False,
        covariates: Mapping[str, Any] | None = None,
    ) -> Settings:
        """The networks must already carry the covariates, which are only recorded here."""
        if not isinstance(degree_corrected, bool | np.bool_):
            raise ColsbmError(f"degree_corrected is true or false, got {degree_corrected!r}.")
        law = law_for(networks.networks, distribution, bool(degree_corrected))
        for network in networks.networks:
            law.check(network)
        if not isinstance(effort, Real) or not 0 < float(effort) <= 100:
            raise ColsbmError(f"effort must be a number above 0 and at most 100, got {effort!r}.")
        return cls(
            distribution,
            bool(degree_corrected),
            description(covariates),
            block_spans(n_blocks, networks.bipartite),
            require_integer("seed", seed, 0),
            float(effort),
            require_integer("n_jobs", n_jobs, 1),
            progress or silent,
        )

    @classmethod
    def like(
        cls,
        result: Fit | SeparateFits | Partition,
        seed: int,
        effort: float,
        n_jobs: int = 1,
        progress: Progress | None = None,
    ) -> Settings:
        """Those that a result was made with, but for the search's own."""
        recorded = result.provenance["settings"]
        settings = cls.checked(
            result.networks,
            recorded["distribution"],
            None,
            seed,
            effort,
            n_jobs,
            progress,
            recorded.get("degree_corrected", False),
        )
        spans = tuple(span and tuple(span) for span in recorded["n_blocks"])
        return replace(settings, covariates=recorded.get("covariates", {}), spans=spans)

    def fit_from(self, networks: Collection, model: str, found: Estimate) -> Fit:
        return Fit(networks, model, found, self.provenance(networks, model))

    def problem(self, networks: Sequence[Network], model: str) -> Problem:
        variant, limits = variant_named(model, networks[0].kind), self._limits(networks)
        law = law_for(networks, self.distribution, self.degree_corrected)
        return Problem(networks, variant, law, limits, self.seed, self.effort)

    def solve(self, problems: Sequence[Problem]) -> Iterator[Estimate]:
        """The problems share the cores."""
        tasks = [partial(estimate, problem) for problem in problems]
        estimates = run_all(tasks, self.n_jobs, report=self.progress)
        for problem, found in zip(problems, estimates, strict=True):
            self.progress(f"{problem.title}: BIC-L {found.criterion.bicl:.1f}")
            yield found

    def _limits(self, networks: Sequence[Network]) -> BlockLimits:
        nodes = np.sum([network.side_sizes for network in networks], axis=0).tolist()
        lowest, highest, explore = [], [], []
        for span, count in zip(self.spans, nodes, strict=True):
            low, high = span or (1, count)
            if low > count:
                where = f"network {networks[0].name!r}" if len(networks) == 1 else "the collection"
                raise ColsbmError(
                    f"n_blocks asks for {low} blocks, but {where} has only {count} nodes. "
                    "Ask for fewer, or leave n_blocks out."
                )
            if span and min(high, count) > MAX_BLOCKS:
                raise ColsbmError(
                    f"n_blocks goes up to {high}, over the limit of {MAX_BLOCKS} blocks. "
                    "Ask for fewer, or leave n_blocks out."
                )
            lowest.append(low)
            highest.append(min(high, count, MAX_BLOCKS))
            explore.append(min(high, count) if span else 1)
        return BlockLimits(tuple(lowest), tuple(highest), tuple(explore), tuple(nodes))

    def provenance(self, networks: Collection, model: str) -> dict[str, Any]:
        return {
            "versions": {
                "colsbm": __version__,
                "numpy": np.__version__,
                "scipy": scipy.__version__,
                "python": platform.python_version(),
            },
            "seed": self.seed,
            "settings": {
                "model": model,
                "distribution": self.distribution,
                "n_blocks": [span and list(span) for span in self.spans],
                "effort": self.effort,
                "degree_corrected": self.degree_corrected,
                "covariates": self.covariates,
            },
            "data_digest": networks.digest,
        }


def block_spans(n_blocks: Any, bipartite: bool) -> tuple[Span, ...]:
    if not bipartite:
        return (_span(n_blocks),)
    if n_blocks is None:
        return (None, None)
    if not isinstance(n_blocks, list | tuple) or len(n_blocks) != 2:
        raise ColsbmError(
            f"For bipartite networks n_blocks is a pair (rows, columns), got {n_blocks!r}."
        )
    return tuple(map(_span, n_blocks))


def _span(count: Any) -> Span:
    if count is None:
        return None
    ends = count
    if isinstance(count, range):
        ends = (count.start, count.stop - 1) if count.step == 1 else ()
    elif not isinstance(count, list | tuple):
        ends = (count, count)
    if len(ends) == 2:
        low, high = (require_integer("n_blocks", end, 1) for end in ends)
        if low <= high:
            return low, high
    raise ColsbmError(f"n_blocks must be a number, a range or (lowest, highest), got {count!r}.")
