"""The dissimilarity between networks, ordered by group."""

from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure

from colsbm.plots.panels import group_figure, group_panel
from colsbm.results.partition import Partition


def draw(result: Partition) -> Figure:
    figure, distances = group_figure(len(result.networks)), result.dissimilarity
    scale = PowerNorm(0.5, 0, max(distances.max(axis=None), 1e-9))
    image = group_panel(figure.subplots(), result.groups, distances, scale)
    figure.colorbar(image, label="Dissimilarity", shrink=min(1, 2.5 / figure.get_figheight()))
    return figure
