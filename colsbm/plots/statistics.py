"""Each network's statistics, against the range of networks simulated from the fit."""

import numpy as np
from matplotlib.figure import Figure

from colsbm.plots.panels import name_rows, rows_height
from colsbm.plots.style import BLUE, ORANGE, WIDE, new_figure, panel_title
from colsbm.results.check import Check


def draw(check: Check) -> Figure:
    names, by_statistic = (
        check.result.networks.names,
        check.statistics.groupby("statistic", sort=False),
    )
    figure = new_figure(WIDE, rows_height(len(names)) + 1.2)
    panels = figure.subplots(1, len(by_statistic), sharey=True, squeeze=False)[0]
    for index, (axes, (title, table)) in enumerate(zip(panels, by_statistic, strict=True)):
        rows, within = (
            np.array([names.index(name) for name in table["network"]]),
            table["within"].to_numpy(),
        )
        axes.hlines(
            rows, table["low"], table["high"], "0.75", linewidth=4, label="95% of simulations"
        )
        axes.plot(
            table["observed"][within], rows[within], "o", color=BLUE, markersize=3, label="observed"
        )
        axes.plot(
            table["observed"][~within],
            rows[~within],
            "D",
            color=ORANGE,
            markersize=3,
            label="observed, outside",
        )
        axes.locator_params("x", nbins=2)
        axes.margins(x=0.1)
        axes.set_xlabel(title.capitalize().replace(" of ", " of\n"))
        panel_title(axes, index)
    name_rows(panels[0], names)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure
