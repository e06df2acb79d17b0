"""Panels that several figures use."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.colors import Normalize, PowerNorm
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.patches import Rectangle

from colsbm.arrays import Array
from colsbm.model.exposure import ExposedCounts
from colsbm.plots.style import (
    AXIS_TITLES,
    MAX_LABELS,
    NARROW,
    ORANGE,
    WIDE,
    block_colour,
    ink_on,
    line_height,
    new_figure,
    plain,
    small,
)
from colsbm.results.fit import Fit
from colsbm.results.memberships import COLUMNS, ROWS, blocks_of
from colsbm.results.names import group_label

# Probabilities all below this would not show on a scale that goes to one.
FAINT = 0.1


def shown_rates(fit: Fit) -> Array:
    """The connectivity, as probabilities for presences."""
    is_encounters = isinstance(fit.law, ExposedCounts)
    return fit.law.mean(fit.connectivity) if is_encounters else fit.connectivity


def rate_scale(fits: list[Fit]) -> PowerNorm:
    """A square-root scale, since most rates are small."""
    top = max(1e-30, *(float(shown_rates(fit).max()) for fit in fits))
    return PowerNorm(0.5, 0, 1 if fits[0].distribution == "bernoulli" and top > FAINT else top)


def rate_title(fit: Fit) -> str:
    return {"bernoulli": "Link probability", "tweedie": "Mean weight"}.get(
        fit.distribution, "Mean count"
    )


def connectivity_panel(axes: Axes, fit: Fit, scale: PowerNorm, inches: float) -> QuadMesh:
    """About `inches` wide. Blocks grow with their size, and pairs that never meet are grey."""
    sizes = fit.statistics.sizes.sum(0)
    rows, columns = (_edges(sizes[blocks_of(fit.shape, side)]) for side in (ROWS, COLUMNS))
    rates = np.ma.array(shown_rates(fit), mask=~(fit.row_support.T @ fit.column_support))
    mesh = axes.pcolormesh(columns, rows, rates, norm=scale, edgecolors="0.85", linewidth=0.4)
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
            colour = ink_on(mesh.to_rgba(rates[row, column]))
            axes.text(
                xs[column], ys[row], text, ha="center", va="center", size=small(), color=colour
            )
    row_title, column_title = AXIS_TITLES[fit.networks.kind]
    axes.set_xticks(*spaced_ticks(columns, 1.25 * line_height() / inches))
    axes.set_yticks(*spaced_ticks(rows, line_height() / inches))
    axes.set(xlabel=f"{column_title} block", ylabel=f"{row_title} block", aspect=1, facecolor="0.7")
    bare(axes)
    return mesh


def proportions_panel(axes: Axes, fit: Fit, side: int, inches: float) -> None:
    """How each network's nodes divide among the blocks of one side."""
    blocks = np.arange(sum(fit.shape))[blocks_of(fit.shape, side)]
    sizes = fit.statistics.sizes[:, blocks]
    shares = sizes / sizes.sum(1, keepdims=True)
    starts, rows = shares.cumsum(1) - shares, np.arange(len(shares))
    for number, (colour, share, start) in enumerate(
        zip(map(block_colour, blocks), shares.T, starts.T, strict=True), 1
    ):
        if len(rows) > MAX_LABELS:
            axes.fill_betweenx(rows, start, start + share, step="mid", color=colour, linewidth=0)
            continue
        axes.barh(rows, share, 0.9, start, color=colour, edgecolor="white", linewidth=0.4)
        for row in rows[share * inches > 0.7 * len(str(number)) * small() / 72]:
            place = start[row] + share[row] / 2, row
            axes.text(
                *place,
                str(number),
                ha="center",
                va="center_baseline",
                size=small(),
                color=ink_on(colour),
            )
    name_rows(axes, fit.networks.names)
    axes.set(xlim=(0, 1), xticks=[0, 0.5, 1], xticklabels=["0", "0.5", "1"])


def spaced_ticks(edges: Array, gap: float) -> tuple[list[float], list[str]]:
    """Block numbers, but for empty blocks and those within `gap` of the axis of the last."""
    centres: list[float] = []
    numbers = []
    for block in np.flatnonzero(np.diff(edges)):
        centre = (edges[block] + edges[block + 1]) / 2
        if not centres or centre - centres[-1] > gap * edges[-1] * (1 if block > 8 else 0.7):
            centres.append(centre)
            numbers.append(str(block + 1))
    return centres, numbers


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
    axes: Axes, groups: list[list[str]], values: pd.DataFrame, scale: Normalize
) -> AxesImage:
    """A table of networks by networks, ordered by group, with each group outlined."""
    names = [name for group in groups for name in group]
    image = axes.imshow(
        values.loc[names, names].to_numpy(), "viridis", norm=scale, interpolation="nearest"
    )
    sizes = np.array(list(map(len, groups)))
    starts = sizes.cumsum() - sizes - 0.5
    for start, size in zip(starts, sizes, strict=True):
        axes.add_patch(
            Rectangle((start, start), size, size, fill=False, color=ORANGE, linewidth=1.2)
        )
    axes.set_xticks(starts + sizes / 2, [group_label(index) for index in range(len(sizes))])
    axes.set_xlabel("The same networks, by group")
    name_rows(axes, names)
    axes.set_aspect("auto")
    bare(axes)
    return image


def group_figure(count: int) -> Figure:
    """One that suits `group_panel`."""
    return (
        new_figure(NARROW, 2.0)
        if count <= 8
        else new_figure(WIDE, max(4.5, rows_height(count)) + 0.5)
    )


def _short(rate: float) -> str:
    return (
        f"{rate:.2f}".removeprefix("0")
        if rate < 0.995
        else f"{rate:.0f}"
        if rate >= 9.95
        else f"{rate:.1f}"
    )


def bare(axes: Axes) -> None:
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0)


def _edges(sizes: Array) -> Array:
    """Half of the side is shared equally, so that the smallest block stays legible."""
    widths = sizes / sizes.sum() + 1 / len(sizes)
    return np.concatenate([[0], widths.cumsum()]) / 2
