"""BIC-L against the number of roles."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from colsbm.model.variants import SEPARATE, model_in_words
from colsbm.plots.style import MODEL_STYLES, WIDE, line_height, new_figure, panel_title
from colsbm.results.fit import Fit
from colsbm.results.separate import SeparateFits


def draw(results: list[Fit | SeparateFits]) -> Figure:
    figure = new_figure(WIDE, 2.5 + 1.4 * line_height() * len(results))
    whole, close_up = figure.subplots(1, 2)
    fits = [result for result in results if isinstance(result, Fit)]
    for axes in (whole, close_up):
        for result in results:
            if isinstance(result, Fit):
                _curve(axes, result)
            else:
                axes.axhline(
                    result.bicl, color="black", linestyle="--", label=model_in_words(SEPARATE)
                )
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        axes.ticklabel_format(axis="y", useOffset=False, style="plain")
        bipartite = results[0].networks.bipartite
        axes.set_xlabel("Roles of both sides together" if bipartite else "Number of roles")
    whole.set_ylabel("BIC-L (higher is better)")
    panel_title(whole, 0, "All numbers of roles tried")
    panel_title(close_up, 1, "Near the best (circled)")
    near = np.array(
        [point for fit in fits for point in _points(fit) if abs(point[0] - sum(fit.shape)) <= 1]
    )
    if len(near):
        margin = 0.1 * np.ptp(near[:, 1]) + 1
        close_up.set_xlim(near[:, 0].min() - 0.4, near[:, 0].max() + 0.4)
        close_up.set_ylim(near[:, 1].min() - margin, near[:, 1].max() + margin)
    figure.legend(*whole.get_legend_handles_labels(), loc="outside lower left")
    return figure


def _points(fit: Fit) -> list[tuple[int, float]]:
    """The best BIC-L for each total number of roles."""
    rising = sorted(fit.bicl_by_n_blocks.items(), key=lambda item: item[1])
    return sorted({int(np.sum(count)): bicl for count, bicl in rising}.items())


def _curve(axes: Axes, fit: Fit) -> None:
    colour, marker = MODEL_STYLES[fit.model]
    axes.plot(
        *zip(*_points(fit), strict=True),
        color=colour,
        marker=marker,
        label=model_in_words(fit.model),
    )
    axes.plot(sum(fit.shape), fit.bicl, "o", markersize=10, color=colour, fillstyle="none")
