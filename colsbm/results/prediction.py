"""A fit's expected values for one network, a few rows or cells at a time."""

from typing import Any, NamedTuple

import numpy as np

from colsbm.arrays import Array
from colsbm.model.laws import Law
from colsbm.networks import Network


class Prediction(NamedTuple):
    """The product of the thin matrices `left` and `right` is each dyad's rate before covariates."""

    network: Network
    law: Law
    left: Array
    right: Array

    def of_rows(self, rows: Array | slice) -> Array:
        return self._mean(self.left[rows] @ self.right.T, rows)

    def at(self, rows: Array, columns: Array) -> Array:
        return self._mean((self.left[rows] * self.right[columns]).sum(1), (rows, columns))

    @property
    def ceiling(self) -> Array:
        """For each row, a value that none of its predictions passes."""
        if self.network.covariates:
            return np.full(len(self.left), np.inf)
        return self.law.family.mean(self.left.max(1) * self.right.sum(1).max())

    def _mean(self, rates: Array, cells: Any) -> Array:
        if self.network.covariates:
            rates = rates * self.law.covariate_factor(self.network)[cells]
        return self.law.family.mean(rates)
