"""How often independent searches put two networks in one group."""

from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from colsbm.plots.panels import group_figure, group_panel
from colsbm.plots.rates import shades
from colsbm.results.check import Check
from colsbm.results.partition import Partition


def draw(check: Check) -> Figure:
    assert isinstance(check.result, Partition)
    figure = group_figure(len(check.result.networks))
    axes, colours = figure.subplots(), shades(Normalize(0, 1))
    group_panel(axes, check.result.groups, check.agreement["together"], colours)
    shrink = min(1, 2.5 / figure.get_figheight())
    figure.colorbar(colours, ax=axes, label="Share of searches\nthat join the two", shrink=shrink)
    return figure
