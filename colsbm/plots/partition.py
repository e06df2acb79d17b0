"""The dendrogram, each group's structure, and groups by data set: the paper's Figure 4."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from colsbm.plots.panels import bare, connectivity_panel, rate_scale, rate_title
from colsbm.plots.style import ink_on, new_figure, plain
from colsbm.results.partition import Partition, Tree, group_label

MAX_GROUPS_DRAWN = 12


def draw(result: Partition) -> Figure:
    fits, crossed = result.fits[:MAX_GROUPS_DRAWN], result.datasets
    across = len(fits) if len(fits) <= 4 else 3 if len(fits) <= 6 else 4
    down = -(-len(fits) // across)
    heights = [1.3 + 0.25 * len(result.dendrogram.leaves), 3.1 * down]
    heights += [] if crossed is None else [1 + 0.22 * len(crossed)]
    figure = new_figure(10.5, sum(heights))
    parts = figure.subfigures(len(heights), height_ratios=heights, squeeze=False).ravel()

    _dendrogram(parts[0].subplots(), result)
    panels, scale = parts[1].subplots(down, across, squeeze=False).ravel(), rate_scale(fits)
    for index, (axes, fit) in enumerate(zip(panels, fits, strict=False)):
        mesh = connectivity_panel(axes, fit, scale)
        axes.set_title(f"{group_label(index)}: {_networks(len(fit.networks))}", weight="bold")
    for axes in panels[len(fits) :]:
        axes.remove()
    parts[1].colorbar(mesh, ax=panels[: len(fits)], label=rate_title(fits[0]), shrink=0.8 / down)
    if crossed is not None:
        _contingency(parts[2].subplots(), crossed)
    return figure


def _dendrogram(axes: Axes, result: Partition) -> None:
    """Splits are drawn best first, each at the score that the partition had before it."""
    before, score, waiting = {}, result.dendrogram.bicl, [result.dendrogram]
    while waiting := [node for node in waiting if node.children]:
        node = max(waiting, key=lambda each: each.gain)
        before[id(node)], score = score - result.score, score + node.gain
        waiting = [each for each in waiting if each is not node] + list(node.children)
    end, leaves, labels = score - result.score, result.dendrogram.leaves, result.labels

    def branch(node: Tree) -> tuple[float, float]:
        if not node.children:
            return end, leaves.index(node)
        x, tips = before[id(node)], [branch(child) for child in node.children]
        for tip_x, tip_y in tips:
            axes.plot([x, tip_x], [tip_y, tip_y], color="black")
        axes.plot([x, x], [tips[0][1], tips[1][1]], color="black")
        y = (tips[0][1] + tips[1][1]) / 2
        axes.annotate(
            f"{node.gain:+.0f}",
            (x, y),
            (-3, 3),
            textcoords="offset points",
            ha="right",
            size="small",
        )
        return x, y

    branch(result.dendrogram)
    axes.plot([end] * len(leaves), range(len(leaves)), "o", color="black")
    unrefined = result.unrefined_score - result.score
    axes.axvline(
        unrefined, color="#0072B2", linestyle="--", label="Recursive splits alone", zorder=0
    )
    names = [f"{labels[leaf.names[0]]}: {_networks(len(leaf.names))}" for leaf in leaves]
    axes.set_yticks(range(len(leaves)), names)
    axes.yaxis.tick_right()
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    axes.margins(x=0.08)
    axes.set(
        ylim=(len(leaves) - 0.4, -0.6), xlabel=f"BIC-L, relative to the final {result.score:.1f}"
    )
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)


def _contingency(axes: Axes, crossed: pd.DataFrame) -> None:
    counts = crossed.to_numpy()
    image = axes.imshow(counts, "Blues", vmin=0, aspect="auto")
    for row, column in zip(*np.nonzero(counts), strict=True):
        colour = ink_on(image.to_rgba(counts[row, column]))
        axes.text(
            column, row, counts[row, column], ha="center", va="center", size="small", color=colour
        )
    axes.set_xticks(
        range(counts.shape[1]), [plain(str(each), 12) for each in crossed.columns], size="x-small"
    )
    axes.set_yticks(range(len(counts)), list(crossed.index))
    axes.set(xlabel="Data set", ylabel="Group")
    bare(axes)


def _networks(count: int) -> str:
    return f"{count} network{'s' * (count > 1)}"
