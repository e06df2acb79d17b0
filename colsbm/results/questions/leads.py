"""When a difference in BIC-L is clear, and when a test had the power to say "yes"."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from colsbm.model.variants import model_in_words
from colsbm.results.answers import FLOOR

# A test may say "no" if it finds this share of the patterns that were planted for it.
POWER = 0.8
# Planted modules have links this many times as strong inside as between them.
PLANTED_CONTRAST = 6


class Lead(NamedTuple):
    """A difference in BIC-L, and how far searches of the losing side typically fall short."""

    value: float
    spread: float = 0.0

    @property
    def is_clear(self) -> bool:
        return abs(self.value) > max(FLOOR, self.spread)

    @property
    def doubt(self) -> str:
        """Why a lead that is not clear settles nothing."""
        if abs(self.value) <= FLOOR:
            return f"A lead of no more than {FLOOR:.0f} is too thin to count."
        return f"That settles nothing, since searches differ by {self.spread:.1f}."


def typical_gap(scores: Sequence[float]) -> float:
    """How far the other searches typically end below the best."""
    best, *others = sorted(scores, reverse=True)
    return best - float(np.median(others)) if others else 0.0


def has_power(found: Sequence[bool]) -> bool:
    return bool(len(found) and np.mean(found) >= POWER)


def model_phrase(model: str) -> str:
    return f"model of {model_in_words(model)}"
