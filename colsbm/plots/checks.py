"""A check at a glance: each network's gain, the data among their shuffles, and stability."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from colsbm.plots.panels import name_rows, rows_height
from colsbm.plots.style import BLUE, ORANGE, WIDE, new_figure, panel_title
from colsbm.results.check import Check
from colsbm.results.questions.degrees import SHUFFLES


def draw(check: Check) -> Figure:
    figure = new_figure(WIDE, max(3.6, rows_height(len(check.evidence)) + 0.9))
    spare = max(0.01, figure.get_figheight() - 4.2)
    panels = figure.subplot_mosaic(
        [["gains", "null"], ["gains", "stability"], ["gains", "."]], height_ratios=[1.8, 1.8, spare]
    )
    _gains(panels["gains"], check)
    figure.legend(*panels["gains"].get_legend_handles_labels(), loc="outside lower left", ncols=3)
    _null(panels["null"], check)
    axes = panels["stability"]
    levels, counts = np.unique(check.node_stability, return_counts=True)
    width = 0.8 / len(check.agreement["bicl"])
    axes.bar(levels, counts / counts.sum(), width, color=BLUE)
    axes.set(
        xlabel="Share of searches with the same role",
        ylabel="Share of species",
        xlim=(-0.6 * width, 1 + 0.6 * width),
        xticks=np.linspace(0, 1, 6),
    )
    panel_title(axes, 2, "Are the roles stable?")
    return figure


def _gains(axes: Axes, check: Check) -> None:
    table, rows = check.networks, np.arange(len(check.evidence))
    for belongs, colour, label in ((True, BLUE, "belongs"), (False, ORANGE, "may not belong")):
        if (chosen := (table["belongs"] == belongs).to_numpy()).any():
            axes.barh(rows[chosen], table["gain"][chosen], 0.6, color=colour, label=label)
    if "reversed_gain" in table:
        axes.plot(table["reversed_gain"], rows, "x", color="black", label="if reversed")
    axes.axvline(0, color="black", linewidth=0.6)
    name_rows(axes, list(table["network"]))
    axes.set_xlabel("BIC-L gained by joining the others")
    panel_title(axes, 0, "Does each network belong?")


def _null(axes: Axes, check: Check) -> None:
    panel_title(axes, 1, "More than generalists and specialists?")
    if check.null.empty:
        axes.text(0.5, 0.5, "This test was not run.", ha="center", transform=axes.transAxes)
        axes.set_axis_off()
        return
    method, score, null, planted = check.degree_tests[-1]
    rows = [
        ("Data", [score], BLUE),
        ("Degrees only", null, "0.5"),
        ("Planted modules", planted, ORANGE),
    ]
    rows = [row for row in rows if len(row[1])]
    for position, (_, scores, colour) in enumerate(rows):
        spread = np.linspace(-0.2, 0.2, len(scores) + 2)[1:-1]
        axes.plot(scores, position + spread, "o", color=colour, markersize=3.5)
    axes.set_yticks(range(len(rows)), [row[0] for row in rows])
    axes.ticklabel_format(axis="x", useOffset=False, style="plain")
    axes.locator_params(axis="x", nbins=4)
    axes.margins(x=0.12)
    label = "Best BIC-L" if method == SHUFFLES else "Log-likelihood gained by a second role"
    axes.set(xlabel=label, ylim=(len(rows) - 0.5, -0.5))
