"""The dendrogram, each group's structure, and groups by data set: the paper's Figure 4."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from colsbm.plots.panels import bare, connectivity_panel, rate_scale, rate_title
from colsbm.plots.style import ink_on, new_figure, plain
from colsbm.results.names import group_label
from colsbm.results.partition import Partition, Tree

MAX_GROUPS_DRAWN = 12
LOSS_COLOUR = "#D55E00"


def draw(result: Partition) -> Figure:
    fits, crossed = result.fits[:MAX_GROUPS_DRAWN], result.datasets
    across = len(fits) if len(fits) <= 4 else 3 if len(fits) <= 6 else 4
    down = -(-len(fits) // across)
    heights = [1.2 + 0.32 * len(result.dendrogram.leaves), 3.1 * down]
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
    """Splits are drawn best first, each at the score that the partition had before it.

    A split that loses sends its branches backwards, so it has its own colour and the root a mark.
    """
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
        (top_x, top), (bottom_x, bottom) = tips
        # In the gap between its two parts, a stem shares its height with no other line.
        y = leaves.index(node.children[1].leaves[0]) - 0.5
        colour = LOSS_COLOUR if node.gain < 0 else "black"
        axes.plot([top_x, x, x, bottom_x], [top, top, bottom, bottom], color=colour)
        offset, side = (6, "left") if node.gain < 0 else (-6, "right")
        axes.annotate(
            f"{node.gain:+.0f}",
            (x, y),
            (offset, 3),
            textcoords="offset points",
            ha=side,
            size="small",
            color=colour,
        )
        return x, y

    axes.plot(*branch(result.dendrogram), "D", color="black", mfc="white", label="One group")
    if any(line.get_color() == LOSS_COLOUR for line in axes.lines):
        axes.plot([], [], color=LOSS_COLOUR, label="A split that loses")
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
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3)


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
