"""Each network's matrix, its nodes ordered by block: the paper's Figure 1."""

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.colors import ListedColormap, PowerNorm
from matplotlib.figure import Figure

from colsbm.arrays import Array
from colsbm.model.variants import model_title
from colsbm.plots.panels import bare, rate_scale, rate_title
from colsbm.plots.style import AXIS_TITLES, new_figure, plain
from colsbm.results.fit import Fit
from colsbm.results.memberships import COLUMNS, ROWS
from colsbm.results.separate import SeparateFits, fit_of

MAX_PANELS = 72
MAX_PIXELS = 400


def draw(result: Fit | SeparateFits) -> Figure:
    names = result.networks.names[:MAX_PANELS]
    across = (
        len(names) if len(names) <= 4 else 3 if len(names) <= 9 else 5 if len(names) <= 20 else 8
    )
    down, side = -(-len(names) // across), min(3.0, 11.5 / across)
    figure = new_figure(side * across + 1.1, (side + 0.1) * down + 0.6)
    panels = figure.subplots(down, across, squeeze=False).ravel()
    scale = rate_scale([fit_of(result, name) for name in names])
    for axes, name in zip(panels, names, strict=False):
        mesh = _panel(axes, fit_of(result, name), name, scale)
        axes.set_title(plain(name, round(side * 14)), size="medium" if across < 8 else "x-small")
    for axes in panels[len(names) :]:
        axes.remove()
    figure.colorbar(
        mesh,
        ax=panels[: len(names)],
        shrink=min(0.8, 2 / down),
        label=rate_title(fit_of(result, names[0])),
    )
    row_title, column_title = AXIS_TITLES[result.networks.kind]
    figure.supxlabel(f"{column_title}s, by block", size="medium")
    figure.supylabel(f"{row_title}s, by block", size="medium")
    shown = f", first {len(names)} of {len(result.networks)} networks" * (
        len(result.networks) > len(names)
    )
    figure.suptitle(f"Blocks of the {model_title(result.model)}{shown}")
    return figure


def _panel(axes: Axes, fit: Fit, name: str, scale: PowerNorm) -> QuadMesh:
    network = fit.networks[name]
    degrees = network.links.sum(1), network.links.sum(0)
    if network.kind != "bipartite":
        degrees = (degrees[0] + degrees[1],) * 2
    row_rank, rows = _order(fit.side_memberships(name, ROWS), degrees[0])
    column_rank, columns = _order(fit.side_memberships(name, COLUMNS), degrees[1])
    # The lighter part of the colormap, so that black links show on any rate.
    shades = ListedColormap(mpl.colormaps[mpl.rcParams["image.cmap"]](np.linspace(0, 0.55, 128)))
    mesh = axes.pcolormesh(
        columns, rows, fit.rates(name), cmap=shades, norm=scale, edgecolors="0.6", linewidth=0.3
    )

    # A large network is binned into pixels, each as dark as its share of the busiest.
    pixels = np.minimum(network.links.shape, MAX_PIXELS)
    extent = (0, len(column_rank), 0, len(row_rank))
    for matrix, colour in ((network.unobserved, "#56B4E9"), (network.links, "black")):
        row, column = matrix.nonzero()
        if len(row):
            counts = np.histogram2d(
                row_rank[row], column_rank[column], pixels, (extent[2:], extent[:2])
            )[0]
            opacity = np.minimum(counts / np.quantile(counts[counts > 0], 0.99), 1)
            axes.imshow(
                counts,
                ListedColormap([colour]),
                alpha=opacity,
                extent=extent,
                origin="lower",
                interpolation="nearest",
                aspect="auto",
                zorder=2,
            )
    for axis, edges in ((axes.xaxis, columns), (axes.yaxis, rows)):
        centres, numbers = _ticks(edges)
        axis.set_ticks(centres, numbers, size="x-small")
    axes.set_box_aspect(1)
    bare(axes)
    return mesh


def _order(memberships: Array, degree: Array) -> tuple[Array, Array]:
    """Each node's place, by block and falling degree, and where the blocks begin and end."""
    blocks = memberships.argmax(1)
    sizes = np.bincount(blocks, minlength=memberships.shape[1])
    return np.argsort(np.lexsort((-degree, blocks))), np.concatenate([[0], sizes.cumsum()])


def _ticks(edges: Array) -> tuple[list[float], list[str]]:
    """Block numbers, leaving out empty blocks and those that would overprint a neighbour."""
    centres: list[float] = []
    numbers = []
    for block in np.flatnonzero(np.diff(edges)):
        centre = (edges[block] + edges[block + 1]) / 2
        if not centres or centre - centres[-1] > 0.05 * edges[-1]:
            centres.append(centre)
            numbers.append(str(block + 1))
    return centres, numbers
