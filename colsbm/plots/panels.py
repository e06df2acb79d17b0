"""Panels that several figures use."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from colsbm.arrays import Array
from colsbm.plots.rates import paint, shown_rates
from colsbm.plots.rates import rate_scale as rate_scale
from colsbm.plots.style import (
    MAX_LABELS,
    NARROW,
    WIDE,
    ink_on,
    line_height,
    new_figure,
    plain,
    role_colours,
    side_names,
    small,
)
from colsbm.results.fit import Fit
from colsbm.results.memberships import COLUMNS, ROWS, blocks_of
from colsbm.results.names import block_names, group_label


def connectivity_panel(axes: Axes, fit: Fit, colours: ScalarMappable, inches: float) -> None:
    """About `inches` wide. Roles grow with their size, and pairs that never meet are grey."""
    sizes, names = fit.statistics.sizes.sum(0), block_names(fit.shape)
    down, across = (blocks_of(fit.shape, side) for side in (ROWS, COLUMNS))
    rows, columns = _edges(sizes[down]), _edges(sizes[across])
    rates = np.ma.array(shown_rates(fit), mask=~(fit.row_support.T @ fit.column_support))
    cells = np.ma.maximum(rates, 1e-300)
    paint(axes.pcolormesh(columns, rows, cells, edgecolors="0.85", linewidth=0.4), colours)
    ys, xs = (rows[1:] + rows[:-1]) / 2, (columns[1:] + columns[:-1]) / 2
    texts = {
        cell: _short(rates[cell])
        for cell in zip(*np.nonzero(rates.filled(0) >= 0.005), strict=True)
    }
    # Numbers are written only if all of them fit their cells.
    if all(
        len(text) * 0.55 * small() / 72 < inches * np.diff(columns)[cell[1]]
        for cell, text in texts.items()
    ):
        for (row, column), text in texts.items():
            ink = ink_on(colours.to_rgba(rates[row, column]))
            _write(axes, xs[column], ys[row], text, ink)
    row_title, column_title = side_names(fit.networks)
    axes.set_xticks(*spaced_ticks(columns, names[across], inches))
    axes.set_yticks(*spaced_ticks(rows, names[down], inches, upright=True))
    axes.set(xlabel=f"{column_title}, by role", ylabel=f"{row_title}, by role")
    axes.set(aspect=1, facecolor="0.7")
    bare(axes)


def proportions_panel(axes: Axes, fit: Fit, side: int, inches: float, *, is_roomy: bool) -> None:
    """How each network's species divide among the roles of one side, which are named if roomy."""
    own = blocks_of(fit.shape, side)
    sizes, names = fit.statistics.sizes[:, own], block_names(fit.shape)[own]
    shares, colours = sizes / sizes.sum(1, keepdims=True), role_colours(fit.shape)[own]
    starts = shares.cumsum(1) - shares
    rows, roles = np.indices(shares.shape).reshape(2, -1)
    thickness = 0.9 if is_roomy else 1
    bars = boxes(starts.ravel(), rows - thickness / 2, shares.ravel(), thickness)
    axes.add_collection(
        PolyCollection(
            bars,
            facecolors=[colours[role] for role in roles],
            edgecolors="white",
            linewidths=0.4 if is_roomy else 0,
        )
    )
    if is_roomy:
        room = np.array([0.75 * len(name) * small() / 72 for name in names])
        for row, role in np.argwhere(shares * inches > room):
            middle = starts[row, role] + shares[row, role] / 2
            _write(axes, middle, row, names[role], ink_on(colours[role]))
    axes.set(xlim=(0, 1), ylim=(len(shares) - 0.5, -0.5), yticks=[])
    axes.set_xticks([0, 0.5, 1], ["0", "0.5", "1"])


def boxes(left: Array, bottom: Array, width: Array | float, height: Array | float) -> list[Array]:
    """The corners of many rectangles, which are far cheaper to draw as one collection."""
    right, top = left + width, bottom + height
    corners = np.array([[left, bottom], [right, bottom], [right, top], [left, top]])
    return list(corners.transpose(2, 0, 1))


def spaced_ticks(
    edges: Array, names: list[str], inches: float, *, upright: bool = False
) -> tuple[list[float], list[str]]:
    """The middles and names of roles on an axis, but for those that are empty or have no room."""
    centres: list[float] = []
    shown = []
    for role in np.flatnonzero(np.diff(edges)):
        centre = (edges[role] + edges[role + 1]) / 2
        room = line_height() * (0.85 if upright else 0.1 + 0.6 * len(names[role]))
        if not centres or (centre - centres[-1]) / edges[-1] * inches > room:
            centres.append(centre)
            shown.append(names[role])
    return centres, shown


def name_rows(axes: Axes, names: list[str]) -> None:
    """Label the rows of a panel with network names, first on top, if they fit."""
    if len(names) > MAX_LABELS:
        axes.set_ylabel(f"{len(names)} networks")
    else:
        axes.set_yticks(range(len(names)), [plain(name, 26) for name in names])
    axes.set_ylim(len(names) - 0.5, -0.5)


def rows_height(count: int) -> float:
    """The inches that `name_rows` needs."""
    return count * line_height() * (1.5 if count <= 20 else 1) if count <= MAX_LABELS else 3.5


def group_panel(
    axes: Axes, groups: list[list[str]], values: pd.DataFrame, colours: ScalarMappable
) -> None:
    """A table of networks by networks, ordered by group, with each group outlined."""
    names = [name for group in groups for name in group]
    cells = values.loc[names, names].to_numpy()
    paint(axes.imshow(cells, interpolation="nearest"), colours)
    sizes = np.array(list(map(len, groups)))
    starts = sizes.cumsum() - sizes - 0.5
    for start, size in zip(starts, sizes, strict=True):
        axes.add_patch(
            Rectangle(
                (start, start), size, size, fill=False, color="black", linewidth=1, clip_on=False
            )
        )
    axes.set_xticks(starts + sizes / 2, [group_label(index) for index in range(len(sizes))])
    axes.set_xlabel("The same networks, by group")
    name_rows(axes, names)
    axes.set_aspect("auto")
    bare(axes)


def group_figure(count: int) -> Figure:
    """One that suits `group_panel`."""
    return (
        new_figure(NARROW, 2.0)
        if count <= 8
        else new_figure(WIDE, max(4.5, rows_height(count)) + 0.5)
    )


def _short(rate: float) -> str:
    if rate < 0.995:
        return f"{rate:.2f}".removeprefix("0")
    return f"{rate:.1f}" if rate < 9.95 else f"{rate:.0f}"


def bare(axes: Axes) -> None:
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0)


def _edges(sizes: Array) -> Array:
    """Half of the side is shared equally, so that the smallest block stays legible."""
    widths = sizes / sizes.sum() + 1 / len(sizes)
    return np.concatenate([[0], widths.cumsum()]) / 2


def _write(axes: Axes, x: float, y: float, text: str, ink: str) -> None:
    """Inside a panel, where the layout need not measure it."""
    axes.text(x, y, text, ha="center", va="center_baseline", size=small(), c=ink, in_layout=False)
