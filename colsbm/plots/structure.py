"""The connectivity and each network's block proportions, by model: the paper's Figure 2."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from colsbm.model.variants import model_title
from colsbm.plots.panels import connectivity_panel, name_rows, rate_scale, rate_title, rows_height
from colsbm.plots.style import MAX_LABELS, block_colours, ink_on, new_figure
from colsbm.results.fit import Fit
from colsbm.results.memberships import COLUMNS, ROWS, blocks_of
from colsbm.results.names import blocks_text


def draw(fits: list[Fit]) -> Figure:
    networks, scale = fits[0].networks, rate_scale(fits)
    sides = {"row ": ROWS, "column ": COLUMNS} if networks.bipartite else {"": ROWS}
    across = 2 if len(fits) > 1 and len(networks) <= 8 and not networks.bipartite else 1
    down = -(-len(fits) // across)
    height = max(3.2, rows_height(len(networks)) + 0.9)
    width = 5.8 if across == 2 else 5.5 + 2.8 * len(sides)
    figure = new_figure(width * across, height * down)
    parts = figure.subfigures(down, across, squeeze=False).ravel()
    for part, fit in zip(parts, fits, strict=False):
        left, *bars = part.subplots(1, 1 + len(sides), width_ratios=[1.3] + [1] * len(sides))
        mesh = connectivity_panel(left, fit, scale)
        beyond = "max" if fit.connectivity.max() > (scale.vmax or 1) else "neither"
        part.colorbar(mesh, cax=left.inset_axes((1.03, 0, 0.04, 1)), extend=beyond)
        left.set_title(rate_title(fit) + " ÷ δ" * ("delta" in fit.model), size="medium")
        for axes, (title, side) in zip(bars, sides.items(), strict=True):
            _proportions_panel(axes, fit, side)
            axes.set_xlabel(f"Share of nodes by {title}block")
        blocks = blocks_text(fit.shape)
        part.suptitle(
            f"{model_title(fit.model)}: {blocks} blocks, BIC-L {fit.bicl:.1f}", weight="bold"
        )
    return figure


def _proportions_panel(axes: Axes, fit: Fit, side: int) -> None:
    sizes = fit.statistics.sizes[:, blocks_of(fit.shape, side)]
    shares = sizes / sizes.sum(1, keepdims=True)
    starts, rows = shares.cumsum(1) - shares, np.arange(len(shares))
    for block, colour in enumerate(block_colours(shares.shape[1])):
        share, start = shares[:, block], starts[:, block]
        if len(rows) > MAX_LABELS:
            axes.fill_betweenx(rows, start, start + share, step="mid", color=colour, linewidth=0)
            continue
        axes.barh(rows, share, 0.8, start, color=colour, edgecolor="white", linewidth=0.4)
        for row in rows[share > 0.06]:
            size = "xx-small" if len(rows) > 20 else "small"
            place = start[row] + share[row] / 2, row
            axes.text(
                *place, str(block + 1), ha="center", va="center", size=size, color=ink_on(colour)
            )
    name_rows(axes, fit.networks.names)
    axes.set_xlim(0, 1)
    if side == COLUMNS:
        axes.set_yticks([])
    is_last = side == COLUMNS or not fit.networks.bipartite
    if is_last and "delta" in fit.model and len(rows) <= MAX_LABELS:
        right = axes.secondary_yaxis("right")
        right.set_ticks(rows, [f"δ = {each:.2f}" for each in fit.density], size="x-small")
