"""The absent links most likely to be real, found without building the matrix of predictions."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from colsbm.arrays import Array
from colsbm.errors import require_integer
from colsbm.lazy import pd
from colsbm.networks import Network
from colsbm.results.prediction import Prediction

CELLS_AT_ONCE = 1_000_000
END_NAMES = {
    "directed": ("resource", "consumer"),
    "undirected": ("node", "partner"),
    "bipartite": ("row", "column"),
}


def likely_links(prediction: Prediction, top: int) -> pd.DataFrame:
    """Rank the dyads that have no link. For weights, `probability` is of any."""
    network, family = prediction.network, prediction.law.family
    rows, columns, expected = highest_absent(
        network, prediction.of_rows, prediction.ceiling, require_integer("top", top, 1)
    )
    return link_table(network, rows, columns, {"probability": family.presence(expected)})


def link_table(
    network: Network, rows: Array, columns: Array, values: dict[str, Any]
) -> pd.DataFrame:
    row_name, column_name = END_NAMES[network.kind]
    unobserved = network.unobserved[rows, columns] > 0 if len(rows) else []
    return pd.DataFrame(
        {
            "network": network.name,
            "rank": np.arange(1, len(rows) + 1),
            row_name: [network.row_labels[row] for row in rows],
            column_name: [network.column_labels[column] for column in columns],
            **values,
            "recorded_as": np.where(unobserved, "unobserved", "absent"),
        }
    )


def highest_absent(
    network: Network, predict: Callable[[Array], Array], ceiling: Array, top: int
) -> tuple[Array, Array, Array]:
    """Scan rows by falling upper bound, and stop once no later row can enter the top."""
    width = network.links.shape[1]
    order = np.argsort(-ceiling, kind="stable")
    cells, values = np.empty(0, int), np.empty(0)
    step = max(1, CELLS_AT_ONCE // width)
    for first in range(0, len(order), step):
        rows = order[first : first + step]
        floor = values[-1] if len(values) == top else -0.5
        if ceiling[rows[0]] <= floor + 1e-12:
            break
        expected = predict(rows)
        expected[network.links[rows].nonzero()] = -1
        if network.kind == "directed":
            expected[np.arange(len(rows)), rows] = -1
        elif network.kind == "undirected":
            expected[np.arange(width) <= rows[:, None]] = -1
        found = np.flatnonzero(expected > floor)
        cells = np.concatenate([cells, rows[found // width] * width + found % width])
        values = np.concatenate([values, expected.ravel()[found]])
        kept = np.argsort(-values, kind="stable")[:top]
        cells, values = cells[kept], values[kept]
    return cells // width, cells % width, values
