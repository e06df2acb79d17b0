"""The dissimilarity between networks, ordered by group."""

from matplotlib.cm import ScalarMappable
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure

from colsbm.plots.panels import group_figure, group_panel
from colsbm.plots.rates import part_of
from colsbm.results.partition import Partition


def draw(result: Partition) -> Figure:
    figure, distances = group_figure(len(result.networks)), result.dissimilarity
    scale = PowerNorm(0.5, 0, max(distances.max(axis=None), 1e-9))
    axes, colours = figure.subplots(), ScalarMappable(scale, part_of("Blues", 0, 0.8))
    group_panel(axes, result.groups, distances, colours)
    figure.colorbar(
        colours, ax=axes, label="Dissimilarity", shrink=min(1, 2.5 / figure.get_figheight())
    )
    return figure
