"""Permutation tests of many statistics at once, with intervals and power.

Each statistic is scored by the share of its variation within blocks that the label explains. That
share orders relabellings as t or F would, and has one scale for all statistics.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations

import numpy as np
from scipy import special

from colsbm.arrays import Array
from colsbm.contrasts.relabelling import relabellings
from colsbm.lazy import pd

LEVEL, POWER = 0.05, 0.8
# Scores that differ by less than this are tied, and differ only by rounding.
TIE = 1e-9


class PermutationTest:
    """The test of one design. `points` has a `label` and a `block` for each row of the values.

    With no `levels` the label is a number.
    """

    def __init__(
        self, points: pd.DataFrame, levels: Sequence[str], permutations: int, seed: int
    ) -> None:
        self.levels, self.labels = list(levels), points["label"].to_numpy()
        self._blocks = pd.factorize(points["block"])[0]
        if levels:
            self._codes = pd.Index(levels).get_indexer(self.labels)
            self._coding = np.eye(len(levels))[:, 1:]
        else:
            numbers, self._codes = np.unique(self.labels, return_inverse=True)
            self._coding = (numbers - numbers.mean())[:, None]
        generator = np.random.default_rng(seed)
        self._rows, self.is_exact = relabellings(self._codes, self._blocks, permutations, generator)
        self._predictors = self._centred(self._coding[self._codes])
        self._covariance = np.linalg.inv(self._predictors.T @ self._predictors)

    @property
    def n_relabellings(self) -> int:
        return len(self._rows)

    @cached_property
    def smallest_p(self) -> float:
        """The p-value of a perfect effect. Swapping two groups of one size ties with it."""
        # Irrational effects, so that nothing ties by coincidence.
        effects = np.exp(np.linspace(0, 1, self._coding.shape[1]) ** 2)
        scores = self._scores(self._predictors @ effects[:, None], self._rows)
        return float(np.mean(scores >= 1 - TIE))

    def table(self, values: pd.DataFrame) -> pd.DataFrame:
        """A row for each column of `values`. The least adjusted p-value is the overall test."""
        centred = self._centred(values.to_numpy())
        [observed] = self._scores(centred, self._codes[None])
        null = self._scores(centred, self._rows)
        coefficients = self._covariance @ self._predictors.T @ centred
        if len(self.levels) > 2:
            effects = self._widest_gaps(centred, coefficients, observed, null)
        else:
            effects = self._slopes(centred, coefficients[0])
        return pd.DataFrame(
            {
                "statistic": values.columns,
                **self._group_values(values.to_numpy(), coefficients),
                **effects,
                "explained": observed,
                "p_value": (null >= observed - TIE).mean(0),
                "p_adjusted": _step_down(observed, null),
            }
        )

    def detectable(self, values: pd.DataFrame) -> float:
        """The difference in one statistic that the overall test finds with a chance of `POWER`.

        It is in standard deviations between points of one block and label, and assumes normal
        errors. For a number, it is the change from one standard deviation below its mean to one
        above. With several categories, it is that between the two that are hardest to compare.
        """
        null = self._scores(self._centred(values.to_numpy()), self._rows)
        critical = float(self._critical(null.max(1)))
        if self.smallest_p > LEVEL or critical >= 1 - TIE or self._residual_freedom < 1:
            return np.inf
        freedom = self._coding.shape[1], self._residual_freedom
        threshold = critical / (1 - critical) * freedom[1] / freedom[0]
        needed = special.ncfdtrinc(*freedom, 1 - POWER, threshold)
        if self.levels:
            gaps = np.array([high - low for low, high in combinations(self._coding, 2)])
        else:
            gaps = np.array([[2 * self.labels.std()]])
        return float(np.sqrt(needed * self._variances(gaps).max()))

    def spread(self, values: pd.DataFrame) -> pd.Series:
        """The standard deviation of each column, between points of one block and label."""
        centred, trend = self._centred(values.to_numpy()), self._centred(self._predictors)
        left = centred - trend @ np.linalg.lstsq(trend, centred, rcond=None)[0]
        squares = (_without_rounding(left, centred) ** 2).sum(0)
        return pd.Series(np.sqrt(squares / max(self._residual_freedom, 1)), values.columns)

    @property
    def _residual_freedom(self) -> int:
        return int(len(self._blocks) - (self._blocks.max() + 1) - self._coding.shape[1])

    def _centred(self, values: Array) -> Array:
        """Less the mean of each block."""
        means = pd.DataFrame(values).groupby(self._blocks).transform("mean").to_numpy()
        return _without_rounding(values - means, values)

    def _scores(self, centred: Array, rows: Array) -> Array:
        """Relabellings by statistics. Exchanges within blocks leave the covariance as it is."""
        whitened = self._coding @ np.linalg.cholesky(self._covariance)
        explained = sum((column[rows] @ centred) ** 2 for column in whitened.T)
        return explained / np.maximum((centred**2).sum(0), np.finfo(float).tiny)

    def _critical(self, null: Array) -> Array:
        """The value that a score must exceed for a p-value of at most `LEVEL`."""
        return np.sort(null, axis=0)[-1 - int(LEVEL * len(null) + TIE)]

    def _variances(self, gaps: Array) -> Array:
        return ((gaps @ self._covariance) * gaps).sum(1)

    def _group_values(self, values: Array, coefficients: Array) -> dict[str, Array]:
        if self.levels:
            return {f"mean_{each}": values[self.labels == each].mean(0) for each in self.levels}
        lowest, highest = values.mean(0) + np.outer(
            np.array([self.labels.min(), self.labels.max()]) - self.labels.mean(), coefficients
        )
        return {"at_lowest": lowest, "at_highest": highest}

    def _slopes(self, centred: Array, slopes: Array) -> dict[str, object]:
        """The interval holds each effect that, taken off the values, the test would not reject.

        A relabelling scores at least as high as the observed labels for the effects between two
        crossing points, so the ends are order statistics of these points.
        """
        predictor, shuffled = self._predictors[:, 0], self._coding[self._rows, 0]
        own, own_weight = predictor @ centred, predictor @ predictor
        other, weight = shuffled @ centred, (shuffled @ predictor)[:, None]
        is_tied = np.abs(weight) >= own_weight * (1 - TIE)
        weight = np.where(is_tied, 0, weight)
        ends = (own - other) / (own_weight - weight), (own + other) / (own_weight + weight)
        return {
            "comparison": " minus ".join(self.levels[::-1]) or "slope",
            "effect": slopes,
            "lower": -self._critical(np.where(is_tied, np.inf, -np.minimum(*ends))),
            "upper": self._critical(np.where(is_tied, np.inf, np.maximum(*ends))),
        }

    def _widest_gaps(
        self, centred: Array, coefficients: Array, observed: Array, null: Array
    ) -> dict[str, object]:
        """The highest category less the lowest. Scheffé's interval allows for that choice."""
        means = self._coding @ coefficients
        lows, highs = means.argmin(0), means.argmax(0)
        highs = np.where(highs == lows, 1, highs)
        critical = self._critical(null)
        is_bounded = (critical < 1 - TIE) & (self.smallest_p <= LEVEL)
        residual = (centred**2).sum(0) * np.maximum(1 - observed, 0)
        variances = self._variances(self._coding[highs] - self._coding[lows])
        squared = variances * residual * critical / np.maximum(1 - critical, TIE)
        gaps, margins = np.ptp(means, axis=0), np.where(is_bounded, np.sqrt(squared), np.inf)
        pairs = zip(highs, lows, strict=True)
        return {
            "comparison": [f"{self.levels[high]} minus {self.levels[low]}" for high, low in pairs],
            "effect": gaps,
            "lower": gaps - margins,
            "upper": gaps + margins,
        }


def _without_rounding(left: Array, whole: Array) -> Array:
    """Zero the columns of which only rounding is left, or it would be tested as if it were data."""
    return np.where(np.abs(left).max(0) > 1e-10 * np.abs(whole).max(0), left, 0.0)


def _step_down(observed: Array, null: Array) -> Array:
    """Westfall and Young's adjustment: each score against the best of those that are no higher."""
    rising = np.argsort(observed)
    best = np.maximum.accumulate(null[:, rising], axis=1)
    adjusted = (best >= observed[rising] - TIE).mean(0)
    return np.maximum.accumulate(adjusted[::-1])[::-1][np.argsort(rising)]
