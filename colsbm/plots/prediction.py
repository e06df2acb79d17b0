"""ROC AUC against the share of the network that was hidden: the paper's Figure 3."""

import pandas as pd
from matplotlib.figure import Figure

from colsbm.model.variants import model_in_words
from colsbm.plots.style import MODEL_STYLES, NARROW, WIDE, new_figure, panel_title, plain, wrapped

MAX_NETWORKS = 4
X_TITLES = {"missing_links": "Share of links removed", "missing_dyads": "Share of pairs hidden"}


def draw(replicates: pd.DataFrame) -> Figure:
    if replicates["network"].nunique() > MAX_NETWORKS:
        replicates = replicates.assign(network="All networks")
    experiments, networks = replicates["experiment"].unique(), replicates["network"].unique()
    figure = new_figure(
        NARROW if len(networks) == 1 else WIDE,
        2.1 * len(experiments) + (1 if len(networks) == 1 else 0.6),
    )
    grid = figure.subplots(len(experiments), len(networks), sharey=True, squeeze=False)
    for row, experiment in zip(grid, experiments, strict=True):
        for axes, network in zip(row, networks, strict=True):
            chosen = (replicates["experiment"] == experiment) & (replicates["network"] == network)
            for model, runs in replicates[chosen].groupby("model", sort=False):
                auc = runs.groupby("fraction")["auc"].agg(["mean", "sem"]).fillna({"sem": 0})
                colour, marker = MODEL_STYLES[model]
                label = wrapped(model_in_words(model), 3.1)
                axes.plot(auc["mean"], color=colour, marker=marker, label=label)
                band = auc["mean"] - 2 * auc["sem"], auc["mean"] + 2 * auc["sem"]
                axes.fill_between(auc.index, *band, color=colour, alpha=0.15, linewidth=0)
            axes.set_xlabel(X_TITLES[experiment])
            panel_title(
                axes, figure.axes.index(axes) if grid.size > 1 else None, plain(str(network), 22)
            )
            axes.grid(axis="y", color="0.9")
            axes.set_axisbelow(True)
        row[0].set_ylabel("ROC AUC")
    figure.legend(
        *grid[0, 0].get_legend_handles_labels(),
        loc="outside lower center",
        ncols=1 if len(networks) == 1 else 2,
        columnspacing=0.8,
    )
    return figure
