"""How well the ranking of missing links, and each simple rule, find links that were held out."""

from matplotlib.figure import Figure

from colsbm.plots.style import BLUE, NARROW, new_figure, small
from colsbm.results.missing_links import MissingLinks


def draw(result: MissingLinks) -> Figure:
    figure, table = new_figure(NARROW, 1.6), result.validation
    axes = figure.subplots()
    colours = [BLUE if method == "ranking" else "0.7" for method in table["method"]]
    axes.bar_label(
        axes.barh(table["method"], table["average_precision"], color=colours),
        fmt="%.2f",
        padding=2,
        size=small(),
    )
    axes.invert_yaxis()
    axes.margins(x=0.15)
    axes.set_xlabel("Average precision on held-out links")
    return figure
