"""The dissimilarity between networks, ordered by group."""

import numpy as np
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from colsbm.plots.panels import bare, name_rows, rows_height
from colsbm.plots.style import new_figure
from colsbm.results.names import group_label
from colsbm.results.partition import Partition


def draw(result: Partition) -> Figure:
    names = [name for group in result.groups for name in group]
    side = max(2.8, rows_height(len(names)))
    figure = new_figure(side + 3.2, side + 0.7)
    axes = figure.subplots()
    distances = result.dissimilarity.loc[names, names].to_numpy()
    scale = PowerNorm(0.5, 0, max(distances.max(), 1e-9))
    image = axes.imshow(distances, "viridis", norm=scale, interpolation="nearest")
    sizes = np.array([len(group) for group in result.groups])
    starts = sizes.cumsum() - sizes - 0.5
    for start, size in zip(starts, sizes, strict=True):
        axes.add_patch(
            Rectangle((start, start), size, size, fill=False, color="white", linewidth=1.5)
        )
    axes.set_xticks(starts + sizes / 2, [group_label(index) for index in range(len(sizes))])
    axes.set_xlabel("The same networks, by group")
    name_rows(axes, names)
    bare(axes)
    figure.colorbar(image, label="Dissimilarity", shrink=min(1, 3 / side))
    return figure
