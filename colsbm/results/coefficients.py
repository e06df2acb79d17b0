"""The table of a fit's coefficients."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from scipy.special import stdtr, stdtrit

from colsbm.inference.uncertainty import Uncertainty, uncertainties
from colsbm.lazy import pd
from colsbm.model.blocks import BlockModel
from colsbm.model.exposure import Coefficient
from colsbm.networks import Network
from colsbm.search.estimate import Estimate

NUMBERS = ["estimate", "standard_error", "lower", "upper", "p_value"]
NOT_ESTIMATED = "These networks cannot tell this effect from the rest of the model."
STORED = "An earlier release saved this error, which is likely too small. Fit again."


def coefficient_table(
    networks: Sequence[Network], model: BlockModel, estimate: Estimate
) -> pd.DataFrame:
    errors = uncertainties(networks, model, estimate.memberships, estimate.solution)
    rows = [{"name": each.name} | _row(each, errors) for each in model.law.effects]
    table = pd.DataFrame(rows, columns=["name", *NUMBERS, "clustered_by", "n_clusters", "note"])
    return table.astype(dict.fromkeys(NUMBERS, float) | {"n_clusters": "Int64"}).set_index("name")


def _row(effect: Coefficient, errors: Iterator[Uncertainty]) -> dict[str, Any]:
    if not effect.is_estimated:
        return {"note": NOT_ESTIMATED}
    if effect.stored_error is not None:
        return {"estimate": effect.estimate, "standard_error": effect.stored_error, "note": STORED}
    error, freedom, clusters, count = next(errors)
    row = {"estimate": effect.estimate, "clustered_by": clusters, "n_clusters": count, "note": ""}
    if np.isnan(error):
        plural = "networks" if clusters == "network" else clusters
        return row | {"note": f"Its error cannot be told: it rests on too few {plural}."}
    margin = error * stdtrit(freedom, 0.975)
    return row | {
        "standard_error": error,
        "lower": effect.estimate - margin,
        "upper": effect.estimate + margin,
        "p_value": 2 * stdtr(freedom, -abs(effect.estimate) / max(error, 1e-300)),
    }
