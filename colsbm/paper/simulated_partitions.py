"""How well simulated groups of networks are recovered: the paper's Figure S-1."""

import pandas as pd
from matplotlib.figure import Figure

from colsbm.model.variants import model_title
from colsbm.plots.style import WIDE, new_figure, panel_title

METHODS = {
    "unrefined_ari": ("Recursive splits", "#E69F00", "s", -0.13),
    "ari": ("Refined", "#0072B2", "o", 0.13),
}


def draw(replicates: pd.DataFrame) -> Figure:
    by_model = replicates.groupby("model", sort=False)
    figure = new_figure(WIDE, 2.4)
    panels = figure.subplots(1, len(by_model), sharey=True, squeeze=False)[0]
    for axes, (model, runs) in zip(panels, by_model, strict=True):
        positions, values = pd.factorize(runs["epsilon"], sort=True)
        jitter = 0.16 * (runs["replicate"] / runs["replicate"].max() - 0.5)
        for column, (title, colour, marker, shift) in METHODS.items():
            axes.plot(positions + shift + jitter, runs[column], ".", color=colour, alpha=0.3)
            means = runs.groupby(positions)[column].mean()
            axes.plot(means.index + shift, means, color=colour, marker=marker, label=title)
        axes.set_xticks(range(len(values)), [f"{value:g}" for value in values])
        axes.set_xlabel("Contrast ε")
        panel_title(axes, figure.axes.index(axes), model_title(model))
    panels[0].set_ylabel("ARI with the simulated groups")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
    return figure
