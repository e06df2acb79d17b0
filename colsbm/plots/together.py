"""How often independent searches put two networks in one group."""

from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from colsbm.plots.panels import group_figure, group_panel
from colsbm.results.check import Check
from colsbm.results.partition import Partition


def draw(check: Check) -> Figure:
    assert isinstance(check.result, Partition)
    figure = group_figure(len(check.evidence))
    image = group_panel(
        figure.subplots(), check.result.groups, check.agreement["together"], Normalize(0, 1)
    )
    figure.colorbar(image, label="Share of searches", shrink=min(1, 2.5 / figure.get_figheight()))
    return figure
