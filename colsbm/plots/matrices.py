"""Each network's matrix, its nodes ordered by block: the paper's Figure 1."""

import re
from typing import cast

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import FuncFormatter, NullFormatter

from colsbm.arrays import Array
from colsbm.model.variants import model_title
from colsbm.plots.panels import bare, rate_scale, rate_title, spaced_ticks
from colsbm.plots.style import (
    AXIS_TITLES,
    NARROW,
    WIDE,
    block_colour,
    line_height,
    new_figure,
    panel_title,
    plain,
    small,
)
from colsbm.results.fit import Fit
from colsbm.results.memberships import COLUMNS, ROWS, node_order
from colsbm.results.separate import SeparateFits, fit_of

MAX_PANELS, MAX_PIXELS = 72, 400
# The inches that names take beside a panel, and the characters of each.
NAME_ROOM, NAME_LENGTH = 1.15, 20


def draw(result: Fit | SeparateFits) -> Figure:
    networks = result.networks.networks[:MAX_PANELS]
    fits, largest = (
        [fit_of(result, each.name) for each in networks],
        np.max([each.links.shape for each in networks], 0),
    )
    across, width, inches, named = _layout(len(networks), *largest)
    down = -(-len(networks) // across)
    figure = new_figure(width, (inches[0] + 0.42 + NAME_ROOM * named[1]) * down + 0.5)
    panels = figure.subplots(down, across, squeeze=False).ravel()

    weights = np.concatenate([each.links.data for each in networks])
    if is_weighted := bool(len(weights) and np.ptp(weights) and result.distribution != "bernoulli"):
        shades = ScalarMappable(
            LogNorm(weights.min(), weights.max()), _part_of("viridis_r", 0.08, 1)
        )
    else:
        # The lighter part of the colormap, so that black links show on any rate.
        shades = ScalarMappable(rate_scale(fits), _part_of(mpl.rcParams["image.cmap"], 0, 0.55))
    for index, (axes, network, fit) in enumerate(zip(panels, networks, fits, strict=False)):
        _panel(axes, fit, network.name, shades, is_weighted, inches, named)
        letter = index if 1 < len(networks) <= 26 else None
        panel_title(
            axes, letter, plain(network.name, round(inches[1] * 14) + (4 if across > 4 else -2))
        )
        if across > 4:
            axes.set_title(axes.get_title("left"), loc="left", size=small())
    for axes in panels[len(networks) :]:
        axes.remove()
    label = "Weight" if is_weighted else rate_title(fits[0])
    bar = figure.colorbar(
        shades,
        ax=panels[: len(networks)],
        shrink=min(0.8, 2 / figure.get_figheight()),
        label=label,
        pad=0.02,
    )
    if is_weighted:
        bar.ax.yaxis.set(
            major_formatter=FuncFormatter(lambda value, _: f"{value:g}"),
            minor_formatter=NullFormatter(),
        )
    row_title, column_title = AXIS_TITLES[result.networks.kind]
    figure.supxlabel(f"{column_title}s, by block")
    figure.supylabel(f"{row_title}s, by block")
    shown = f", first {len(networks)} of {len(result.networks)} networks" * (
        len(result.networks) > len(networks)
    )
    figure.suptitle(f"Blocks of the {model_title(result.model)}{shown}")
    return figure


def _layout(
    count: int, n_rows: int, n_columns: int
) -> tuple[int, float, tuple[float, float], tuple[bool, bool]]:
    """Panels across, the figure's width, a panel's height and width, and which axes get names."""
    line = line_height()
    if count <= 12 and n_rows * line * -(-count // 2) <= 8:
        across = (
            1
            if count == 1 or (count <= 4 and n_columns * line > 1.8 and n_rows * line * count < 7)
            else 2
        )
        room = (WIDE - 1) / across - NAME_ROOM - 0.1
        if n_rows * line <= 2 * room or across == 1:
            return across, WIDE, (max(0.9, n_rows * line), room), (True, n_columns * line <= room)
    across = (
        count if count <= 3 else 2 if count == 4 else 3 if count <= 9 else 4 if count <= 20 else 6
    )
    width = NARROW if count == 1 else WIDE
    side = (width - 1) / across - 0.25
    return across, width, (side, side), (False, False)


def _part_of(colormap: str, first: float, last: float) -> ListedColormap:
    return ListedColormap(mpl.colormaps[colormap](np.linspace(first, last, 128)))


def _panel(
    axes: Axes,
    fit: Fit,
    name: str,
    shades: ScalarMappable,
    is_weighted: bool,
    inches: tuple[float, float],
    named: tuple[bool, bool],
) -> None:
    network = fit.networks[name]
    (row_order, rows), (column_order, columns) = (
        node_order(network, fit.side_memberships(name, side), side) for side in (ROWS, COLUMNS)
    )
    # Behind weights the rates would be a second scale, so there the blocks are only outlined.
    behind = np.ma.array(fit.law.mean(fit.rates(name)), mask=is_weighted)
    axes.pcolormesh(
        columns,
        rows,
        behind,
        cmap=shades.get_cmap(),
        norm=rate_scale([fit]) if is_weighted else cast(Normalize, shades.norm),
    )
    axes.hlines(rows, 0, columns[-1], "0.6", linewidth=0.4, zorder=3)
    axes.vlines(columns, 0, rows[-1], "0.6", linewidth=0.4, zorder=3)

    # A large network is binned into pixels, each as dark as its share of the busiest.
    pixels, extent = np.minimum(network.links.shape, MAX_PIXELS), (0, columns[-1], 0, rows[-1])
    for matrix, colour in ((network.unobserved, "#56B4E9"), (network.links, "black")):
        if not (cells := matrix[row_order][:, column_order].tocoo()).nnz:
            continue
        counts, totals = (
            np.histogram2d(cells.row, cells.col, pixels, (extent[2:], extent[:2]), weights=each)[0]
            for each in (None, cells.data)
        )
        image = np.tile(mpl.colors.to_rgba(colour), (*counts.shape, 1))
        if is_weighted and matrix is network.links:
            image = shades.to_rgba(np.ma.masked_equal(totals / np.maximum(counts, 1), 0))
        image[..., 3] = np.minimum(counts / np.quantile(counts[counts > 0], 0.99), 1)
        axes.imshow(
            image, extent=extent, origin="lower", interpolation="nearest", aspect="auto", zorder=2
        )

    labels = (
        np.array(network.row_labels, object)[row_order],
        np.array(network.column_labels, object)[column_order],
    )
    for end, (axis, edges) in enumerate(((axes.yaxis, rows), (axes.xaxis, columns))):
        _mark_blocks(
            axes, edges, end, end * fit.shape[0] * fit.networks.bipartite, 0.045 / inches[1 - end]
        )
        if named[end]:
            axis.set_ticks(
                np.arange(edges[-1]) + 0.5,
                list(map(_short_name, labels[end])),
                rotation=90 * end,
            )
        else:
            axis.set_ticks(*spaced_ticks(edges, (1 + 0.25 * end) * line_height() / inches[end]))
    axes.set(xlim=extent[:2], ylim=extent[2:])
    bare(axes)
    axes.tick_params(pad=5)


def _mark_blocks(axes: Axes, edges: Array, end: int, first_block: int, depth: float) -> None:
    """A strip of each block's colour, along the rows (end 0) or the columns."""
    for block in np.flatnonzero(np.diff(edges)):
        corner, size = (edges[block], -depth), (edges[block + 1] - edges[block], depth)
        corner, size = (corner, size) if end else (corner[::-1], size[::-1])
        transform = axes.get_xaxis_transform() if end else axes.get_yaxis_transform()
        axes.add_artist(
            Rectangle(
                corner,
                *size,
                color=block_colour(first_block + int(block)),
                linewidth=0,
                transform=transform,
                clip_on=False,
            )
        )


def _short_name(label: str) -> str:
    """A long name gives up its genus first, as in M. tyrianthina."""
    if len(label) > NAME_LENGTH:
        label = re.sub(r"^([A-Z])[a-z]+[ _](?=[a-z]{4,}\b)", r"\1. ", label)
    return plain(label, NAME_LENGTH)
