"""How hard a fit is searched for."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any, TypeAlias

from colsbm.errors import ColsbmError, require_integer

Progress: TypeAlias = Callable[[str], None]


def silent(message: str) -> None:
    """A report that goes nowhere."""


@dataclass(frozen=True)
class SearchOptions:
    seed: int = 0
    effort: float = 1.0
    n_jobs: int = 1
    progress: Progress = silent

    @classmethod
    def checked(
        cls, seed: int, effort: float, n_jobs: int = 1, progress: Progress | None = None
    ) -> SearchOptions:
        if not isinstance(effort, Real) or not 0 < float(effort) <= 100:
            raise ColsbmError(f"effort must be a number above 0 and at most 100, got {effort!r}.")
        return cls(
            require_integer("seed", seed, 0),
            float(effort),
            require_integer("n_jobs", n_jobs, 1),
            progress or silent,
        )

    @classmethod
    def recorded(cls, provenance: Mapping[str, Any]) -> SearchOptions:
        """The seed and effort that a result was made with."""
        return cls(provenance["seed"], provenance["settings"]["effort"])
