"""The blocks as ecological roles."""

from typing import Any

import numpy as np
import pandas as pd

from colsbm.arrays import Array
from colsbm.model.trophic import trophic_levels
from colsbm.results.fit import Fit

# A main partner takes at least this share of a block's links.
MAIN_SHARE = 0.15
# A block with fewer links per species than this has no partners worth naming.
MIN_DEGREE = 0.1
# Higher levels come from loops with no basal block beneath them, and mean nothing.
MAX_LEVEL = 20


def role_table(fit: Fit) -> pd.DataFrame:
    """One row for each block in each network that has species in it."""
    keys = ["side", "block"] if fit.networks.bipartite else ["block"]
    members = fit.blocks.groupby([*keys, "network"], sort=False)["node"]
    species = members.agg(n_species="size", species="; ".join).reset_index()
    return block_summary(fit).merge(species, on=keys)


def block_summary(fit: Fit) -> pd.DataFrame:
    """One row a block. `size` is its expected number of species over all networks."""
    links, sizes = fit._statistics.links.sum(0), fit._statistics.sizes.sum(0)
    sides = fit._block_model.sides
    numbers = np.arange(len(sides)) + 1 - sides * fit._shape[0]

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
    if fit.networks.directed:
        levels = trophic_levels(links, sizes)
        columns["trophic_level"] = np.where(levels <= MAX_LEVEL, levels, np.nan)
        columns["main_prey_blocks"] = main_partners(links.T)
        columns["main_predator_blocks"] = main_partners(links)
    else:
        columns["main_partner_blocks"] = main_partners(links)
    if fit.networks.bipartite:
        columns = {"side": np.array(["row", "column"])[sides], **columns}
    return pd.DataFrame(columns)
