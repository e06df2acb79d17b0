"""The dendrogram, each group's structure, and groups by data set: the paper's Figure 4."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from colsbm.plots import structure
from colsbm.plots.panels import bare, connectivity_panel
from colsbm.plots.rates import colour_key, rate_scale, rate_title, scales_with_density, shades
from colsbm.plots.style import BLUE, ORANGE, WIDE, ink_on, new_figure, panel_title, plain, small
from colsbm.results.names import group_label
from colsbm.results.partition import Partition, Tree

MAX_GROUPS_DRAWN = 12


def draw(result: Partition) -> Figure:
    fits, crossed = result.fits[:MAX_GROUPS_DRAWN], result.datasets
    if len(fits) == 1:
        # There is no tree to draw, so show what the one group has in common.
        return structure.side_by_side(fits, f"One group of {_networks(len(result.networks))}: ")
    across = min(3 if len(fits) <= 6 else 4, len(fits))
    down, side = -(-len(fits) // across), min(2.2, (WIDE - 0.8) / across - 0.5)
    heights = [1 + 0.22 * len(result.dendrogram.leaves), (side + 0.6) * down]
    heights += [] if crossed is None else [0.85 + 0.16 * len(crossed)]
    figure = new_figure(WIDE, sum(heights))
    parts = figure.subfigures(len(heights), height_ratios=heights, squeeze=False).ravel()

    _dendrogram(parts[0].subplots(), result)
    panels = parts[1].subplots(down, across, squeeze=False).ravel()
    colours = shades(rate_scale(fits))
    for index, (axes, fit) in enumerate(zip(panels, fits, strict=False)):
        connectivity_panel(axes, fit, colours, side)
        panel_title(axes, index + 1, f"Group {group_label(index)}")
    for axes in panels[len(fits) :]:
        axes.remove()
    label = rate_title(fits[0]) + ("\nat density δ = 1" if scales_with_density(fits[0]) else "")
    colour_key(panels[across - 1].inset_axes((1.05, 0, 0.05, 1)), colours, label)
    if crossed is not None:
        _contingency(axes := parts[2].subplots(), crossed)
        panel_title(axes, len(fits) + 1)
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
        colour = ORANGE if node.gain < 0 else "black"
        axes.plot([top_x, x, x, bottom_x], [top, top, bottom, bottom], color=colour)
        offset, side = (6, "left") if node.gain < 0 else (-6, "right")
        axes.annotate(
            f"{node.gain:+.0f}",
            (x, y),
            (offset, 3),
            textcoords="offset points",
            ha=side,
            size=small(),
            color=colour,
        )
        return x, y

    axes.plot(*branch(result.dendrogram), "D", color="black", mfc="white", label="One group")
    if any(line.get_color() == ORANGE for line in axes.lines):
        axes.plot([], [], color=ORANGE, label="A split that loses")
    axes.plot([end] * len(leaves), range(len(leaves)), "o", color="black")
    unrefined = result.unrefined_score - result.score
    axes.axvline(unrefined, color=BLUE, linestyle="--", label="Recursive splits alone", zorder=0)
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
    panel_title(axes, 0)


def _contingency(axes: Axes, crossed: pd.DataFrame) -> None:
    counts = crossed.to_numpy()
    image = axes.imshow(counts, "Blues", vmin=0, aspect="auto")
    for row, column in zip(*np.nonzero(counts), strict=True):
        colour = ink_on(image.to_rgba(counts[row, column]))
        axes.text(
            column, row, counts[row, column], ha="center", va="center", size=small(), color=colour
        )
    axes.set_xticks(
        range(counts.shape[1]),
        [plain(str(each), 12) for each in crossed.columns],
        rotation=90 * (counts.shape[1] > 15),
    )
    axes.set_yticks(range(len(counts)), list(crossed.index))
    axes.set(xlabel="Data set", ylabel="Group")
    bare(axes)


def _networks(count: int) -> str:
    return f"{count} network{'s' * (count > 1)}"
