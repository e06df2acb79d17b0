"""Panels that several figures use."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.colors import PowerNorm

from colsbm.arrays import Array
from colsbm.plots.style import AXIS_TITLES, MAX_LABELS, ink_on, plain
from colsbm.results.fit import Fit
from colsbm.results.memberships import COLUMNS, ROWS, blocks_of

MAX_BLOCKS_WITH_VALUES = 9
# Probabilities all below this would not show on a scale that goes to one.
FAINT = 0.1


def rate_scale(fits: list[Fit]) -> PowerNorm:
    """A square-root scale, since most rates are small."""
    top = max(1e-6, *(float(fit.connectivity.max()) for fit in fits))
    return PowerNorm(0.5, 0, 1 if fits[0].distribution == "bernoulli" and top > FAINT else top)


def rate_title(fit: Fit) -> str:
    return "Link probability" if fit.distribution == "bernoulli" else "Mean count"


def connectivity_panel(axes: Axes, fit: Fit, scale: PowerNorm) -> QuadMesh:
    """The connectivity. A block's width grows with its size, and pairs that never meet are grey."""
    sizes = fit.statistics.sizes.sum(0)
    rows, columns = (_edges(sizes[blocks_of(fit.shape, side)]) for side in (ROWS, COLUMNS))
    meets = fit.row_support.T @ fit.column_support
    rates = np.ma.array(fit.connectivity, mask=~meets)
    mesh = axes.pcolormesh(columns, rows, rates, norm=scale, edgecolors="0.85", linewidth=0.4)
    ys, xs = (rows[1:] + rows[:-1]) / 2, (columns[1:] + columns[:-1]) / 2
    if max(fit.shape) <= MAX_BLOCKS_WITH_VALUES and (scale.vmax or 0) > FAINT:
        for row, column in zip(*np.nonzero(fit.connectivity >= 0.005), strict=True):
            rate = rates[row, column]
            text = f"{rate:.2f}".removeprefix("0") if rate < 0.995 else f"{max(rate, 1):.3g}"
            colour = ink_on(mesh.to_rgba(rate))
            axes.text(
                xs[column], ys[row], text, ha="center", va="center", size="x-small", color=colour
            )
    row_title, column_title = AXIS_TITLES[fit.networks.kind]
    size = "x-small" if max(fit.shape) > 10 else "small"
    axes.set_xticks(xs, [str(n + 1) for n in range(len(xs))], size=size)
    axes.set_yticks(ys, [str(n + 1) for n in range(len(ys))], size=size)
    axes.set(xlabel=f"{column_title} block", ylabel=f"{row_title} block", aspect=1, facecolor="0.7")
    bare(axes)
    return mesh


def name_rows(axes: Axes, names: list[str]) -> None:
    """Label the rows of a panel with network names, first on top, if they fit."""
    if len(names) > MAX_LABELS:
        axes.set_ylabel(f"{len(names)} networks")
    else:
        size = "xx-small" if len(names) > 20 else "small"
        axes.set_yticks(range(len(names)), [plain(name, 40) for name in names], size=size)
    axes.set_ylim(len(names) - 0.5, -0.5)


def rows_height(count: int) -> float:
    """The inches that `name_rows` needs."""
    return 0.105 * count if 20 < count <= MAX_LABELS else min(0.2 * count, 4.0)


def bare(axes: Axes) -> None:
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0)


def _edges(sizes: Array) -> Array:
    """Half of the side is shared equally, so that the smallest block stays legible."""
    widths = sizes / sizes.sum() + 1 / len(sizes)
    return np.concatenate([[0], widths.cumsum()]) / 2
