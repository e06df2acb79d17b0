"""The blocks as ecological roles."""

from __future__ import annotations

from typing import Any

import numpy as np

from colsbm.arrays import Array
from colsbm.lazy import pd
from colsbm.model.blocks import BlockModel
from colsbm.model.criterion import Statistics
from colsbm.model.trophic import trophic_levels

# A main partner takes at least this share of a block's links.
MAIN_SHARE = 0.15
# A block with fewer links per species than this has no partners worth naming.
MIN_DEGREE = 0.1
# Higher levels come from loops with no basal block beneath them, and mean nothing.
MAX_LEVEL = 20


def role_table(blocks: pd.DataFrame, model: BlockModel, statistics: Statistics) -> pd.DataFrame:
    """One row for each block in each network that has species in it."""
    keys = ["side", "block"] if model.kind == "bipartite" else ["block"]
    members = blocks.groupby([*keys, "network"], sort=False)["node"]
    species = members.agg(n_species="size", species="; ".join).reset_index()
    return block_summary(model, statistics).merge(species, on=keys)


def block_summary(model: BlockModel, statistics: Statistics) -> pd.DataFrame:
    """One row a block. `size` is its expected number of species over all networks."""
    links, sizes = statistics.links.sum(0), statistics.sizes.sum(0)
    sides = model.sides
    numbers = np.arange(len(sides)) + 1 - sides * model.shape[0]

    def main_partners(counts: Array) -> list[str]:
        shares = counts / (counts.sum(1, keepdims=True) + 1e-9)
        shares[counts.sum(1) <= MIN_DEGREE * sizes] = 0
        return [
            ", ".join(
                f"{numbers[i]} ({row[i]:.0%})" for i in np.argsort(-row) if row[i] >= MAIN_SHARE
            )
            for row in shares
        ]

    columns: dict[str, Any] = {"block": numbers, "size": sizes}
    if model.kind == "directed":
        levels = trophic_levels(statistics.links, statistics.sizes)
        columns["trophic_level"] = np.where(levels <= MAX_LEVEL, levels, np.nan)
        columns["main_prey_blocks"] = main_partners(links.T)
        columns["main_predator_blocks"] = main_partners(links)
    else:
        columns["main_partner_blocks"] = main_partners(links)
    if model.kind == "bipartite":
        columns = {"side": np.array(["row", "column"])[sides], **columns}
    return pd.DataFrame(columns)
