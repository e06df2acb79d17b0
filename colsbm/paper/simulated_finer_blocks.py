"""Blocks found for a small simulated network, alone or with others: the paper's Figure S-2."""

import pandas as pd
from matplotlib.figure import Figure

from colsbm.model.variants import model_title
from colsbm.plots.style import WIDE, new_figure, panel_title

COUNTS = {
    3: ("3 blocks (true)", "#0072B2"),
    2: ("2", "#A6D4F2"),
    1: ("1", "0.85"),
    4: ("4 or more", "#E69F00"),
}


def draw(replicates: pd.DataFrame) -> Figure:
    by_model = replicates.groupby("model", sort=False)
    figure = new_figure(WIDE, 2.7)
    panels = figure.subplots(1, len(by_model), sharey=True, squeeze=False)[0]
    for axes, (model, runs) in zip(panels, by_model, strict=True):
        found, bottom = runs["n_blocks"].clip(upper=4), 0
        for count, (title, colour) in COUNTS.items():
            shares = (found == count).groupby(runs["companions"], sort=False).mean()
            axes.bar(shares.index, shares, bottom=bottom, color=colour, label=title)
            bottom = bottom + shares
        axes.tick_params(axis="x", rotation=90)
        axes.set_ylim(0, 1)
        panel_title(axes, figure.axes.index(axes), model_title(model))
    panels[0].set_ylabel("Share of simulated collections")
    figure.supxlabel("Nodes of the networks fitted with the small one")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    return figure
