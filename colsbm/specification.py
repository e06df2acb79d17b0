"""What is fitted, whatever the model: the law of the links, and the block counts allowed."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from colsbm.errors import ColsbmError, require_integer
from colsbm.model.laws import Law, law_for
from colsbm.networks import Collection, Network
from colsbm.networks.covariates import description
from colsbm.search.limits import BlockLimits

BlockCount: TypeAlias = int | range | Sequence[int] | None
BlockCounts: TypeAlias = BlockCount | Sequence[BlockCount]
Span: TypeAlias = tuple[int, int] | None
# The search climbs block by block, at a cost that grows with about the cube of their number.
MAX_BLOCKS = 200


@dataclass(frozen=True)
class Specification:
    """`spans` holds, for each side, the lowest and highest block count, or None if it is open.

    With no spans, all sides are open. The networks carry the values of the `covariates`.
    """

    distribution: str = "bernoulli"
    degree_corrected: bool = False
    covariates: dict[str, Any] = field(default_factory=dict)
    spans: tuple[Span, ...] = ()

    @classmethod
    def checked(
        cls,
        networks: Collection,
        distribution: str,
        degree_corrected: bool = False,
        covariates: Mapping[str, Any] | None = None,
        n_blocks: BlockCounts = None,
    ) -> Specification:
        if not isinstance(degree_corrected, bool | np.bool_):
            raise ColsbmError(f"degree_corrected is true or false, got {degree_corrected!r}.")
        spans = block_spans(n_blocks, networks.bipartite)
        wanted = cls(distribution, bool(degree_corrected), description(covariates), spans)
        law = wanted.law(networks.networks)
        for network in networks.networks:
            law.check(network)
        return wanted

    @classmethod
    def recorded(cls, provenance: Mapping[str, Any]) -> Specification:
        """The one that a result was made with."""
        settings = provenance["settings"]
        return cls(
            settings["distribution"],
            settings.get("degree_corrected", False),
            settings.get("covariates", {}),
            tuple(span and tuple(span) for span in settings["n_blocks"]),
        )

    @property
    def given_matrices(self) -> list[str]:
        """The covariates that were given cell by cell, and not as terms."""
        return [name for name, source in self.covariates.items() if source == "matrices"]

    def law(self, networks: Sequence[Network]) -> Law:
        return law_for(networks, self.distribution, self.degree_corrected)

    def limits(self, networks: Sequence[Network]) -> BlockLimits:
        nodes = np.sum([network.side_sizes for network in networks], axis=0).tolist()
        lowest, highest, explore = [], [], []
        for span, count in zip(self.spans or [None] * len(nodes), nodes, strict=True):
            low, high = span or (1, count)
            if low > count:
                where = f"network {networks[0].name!r}" if len(networks) == 1 else "the collection"
                raise ColsbmError(
                    f"n_blocks asks for {low} roles, but {where} has only {count} species. "
                    "Ask for fewer, or leave n_blocks out."
                )
            if span and min(high, count) > MAX_BLOCKS:
                raise ColsbmError(
                    f"n_blocks goes up to {high}, over the limit of {MAX_BLOCKS} roles. "
                    "Ask for fewer, or leave n_blocks out."
                )
            lowest.append(low)
            highest.append(min(high, count, MAX_BLOCKS))
            explore.append(min(high, count) if span else 1)
        return BlockLimits(tuple(lowest), tuple(highest), tuple(explore), tuple(nodes))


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
