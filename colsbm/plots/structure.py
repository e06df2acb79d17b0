"""The connectivity and each network's block proportions, by model: the paper's Figure 2."""

from matplotlib.figure import Figure

from colsbm.model.variants import model_title
from colsbm.plots.panels import (
    connectivity_panel,
    proportions_panel,
    rate_scale,
    rate_title,
    rows_height,
    shown_rates,
)
from colsbm.plots.style import MAX_LABELS, WIDE, new_figure, panel_title
from colsbm.results.fit import Fit
from colsbm.results.memberships import COLUMNS, ROWS


def draw(fits: list[Fit]) -> Figure:
    networks, scale = fits[0].networks, rate_scale(fits)
    sides = {"row ": ROWS, "column ": COLUMNS} if networks.bipartite else {"": ROWS}
    side = 1.7 if len(fits) > 1 and max(max(fit.shape) for fit in fits) <= 8 else 2.2
    figure = new_figure(WIDE, (max(side, rows_height(len(networks))) + 0.6) * len(fits))
    widths = [side, *[(4.4 - side) / len(sides)] * len(sides)]
    grid = figure.subplots(len(fits), 1 + len(sides), width_ratios=widths, squeeze=False)
    for index, ((left, *bars), fit) in enumerate(zip(grid, fits, strict=True)):
        mesh = connectivity_panel(left, fit, scale, side)
        beyond = "max" if shown_rates(fit).max() > (scale.vmax or 1) else "neither"
        label = rate_title(fit) + " ÷ δ" * ("delta" in fit.model)
        figure.colorbar(mesh, cax=left.inset_axes((1.03, 0, 0.05, 1)), extend=beyond, label=label)
        panel_title(left, index * len(widths), f"{model_title(fit.model)}, BIC-L {fit.bicl:.1f}")
        left.set_anchor("N")
        for number, (axes, (title, end)) in enumerate(zip(bars, sides.items(), strict=True), 1):
            proportions_panel(axes, fit, end, widths[1])
            panel_title(axes, index * len(widths) + number, f"{fit.shape[end]} {title}blocks")
            axes.set_xlabel("Share of nodes")
            if number > 1:
                axes.set(yticks=[], ylabel="")
        if "delta" in fit.model and len(networks) <= MAX_LABELS:
            right = bars[-1].secondary_yaxis("right")
            right.set_ticks(range(len(networks)), [f"δ = {each:.2f}" for each in fit.density])
    return figure
