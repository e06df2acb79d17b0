"""Which covariates have an effect of their own, apart from the rest of the model."""

from collections.abc import Sequence

import numpy as np

from colsbm.arrays import Array
from colsbm.errors import ColsbmError
from colsbm.model.dyads import Dyads
from colsbm.networks import Network
from colsbm.networks.covariates import OFFSET


def is_estimable(covariates: Array, groups: Array) -> Array:
    """For each covariate: whether it adds to a constant for each group, and to earlier ones."""
    basis, estimable = np.empty((len(groups), 0)), []
    for values in covariates.T:
        rest = values - (np.bincount(groups, values) / np.bincount(groups))[groups]
        rest -= basis @ (basis.T @ rest)
        estimable.append(np.linalg.norm(rest) > 1e-7 * np.linalg.norm(values))
        if estimable[-1]:
            basis = np.column_stack([basis, rest / np.linalg.norm(rest)])
    return np.array(estimable, bool)


def require_estimable(networks: Sequence[Network], *, free_density: bool) -> None:
    dyads, names = Dyads.observed(networks), [x for x in networks[0].covariates if x != OFFSET]
    covariates, _ = dyads.covariates(networks)
    for index in np.flatnonzero(~is_estimable(covariates, dyads.network * free_density)):
        cause = "is collinear with those before it"
        if not np.ptp(covariates[:, index]) > 1e-7 * np.abs(covariates[:, index]).max():
            cause = "is constant"
        elif is_estimable(covariates, 0 * dyads.network)[index]:
            cause = "is collinear with the networks' own densities"
        raise ColsbmError(
            f"Covariate {names[index]!r} {cause}, so it has no effect of its own. Leave it out."
        )
