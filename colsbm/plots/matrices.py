"""Each network's matrix, its species ordered by role: the paper's Figure 1.

Panels are placed by arithmetic and carry no ticks, since a study may have dozens of them.
"""

from typing import NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from scipy import sparse

from colsbm.arrays import Array
from colsbm.networks import Network
from colsbm.plots.panels import boxes, spaced_ticks
from colsbm.plots.rates import (
    colour_key,
    fit_in_words,
    network_rates,
    paint,
    part_of,
    rate_scale,
    rate_title,
    shades,
)
from colsbm.plots.style import (
    PAGE,
    WIDE,
    StyledFigure,
    heading,
    heading_height,
    line_height,
    place_axes,
    plain,
    role_colours,
    side_names,
    small,
    text_width,
)
from colsbm.results.fit import Fit
from colsbm.results.memberships import COLUMNS, ROWS, blocks_of, node_order
from colsbm.results.names import block_names
from colsbm.results.separate import SeparateFits, fit_of

MAX_PANELS, MAX_PIXELS, NAME_LENGTH = 72, 400, 28
UNOBSERVED = "#56B4E9"
# In inches: the strip of a role's colour, and the margins for the sides' names and for the keys.
STRIP, LEFT, BOTTOM = 0.05, 0.25, 0.85


class Layout(NamedTuple):
    """A grid of equal panels, in inches. Each has room for labels to its left and below."""

    across: int
    down: int
    width: float
    height: float
    left: float
    below: float
    names_rows: bool
    names_columns: bool

    @property
    def step(self) -> tuple[float, float]:
        """From one panel to the next, across and down."""
        return (WIDE - LEFT) / self.across, self.height + self.below + 1.6 * line_height()


def draw(result: Fit | SeparateFits) -> Figure:
    networks = result.networks.networks[:MAX_PANELS]
    fits = [fit_of(result, each.name) for each in networks]
    title = fit_in_words(fits[0], result.model)
    if len(result.networks) > len(networks):
        title += f". The first {len(networks)} of {len(result.networks)} networks"
    top = heading_height(title, WIDE)
    layout = _layout(networks, PAGE - top - BOTTOM)
    figure = StyledFigure((WIDE, top + layout.down * layout.step[1] + BOTTOM))
    heading(figure, title)

    weights = np.concatenate([each.links.data for each in networks])
    if is_weighted := bool(len(weights) and np.ptp(weights) and result.distribution != "bernoulli"):
        scale = LogNorm(weights.min(), weights.max())
        colours = ScalarMappable(scale, part_of("viridis_r", 0.08, 1))
        label = "Weight of a link" if result.distribution == "tweedie" else "Count of a link"
    else:
        colours, label = shades(rate_scale(fits)), rate_title(fits[0])
    for index, (network, fit) in enumerate(zip(networks, fits, strict=True)):
        row, column = divmod(index, layout.across)
        x, y = LEFT + column * layout.step[0], top + row * layout.step[1] + 1.3 * line_height()
        axes = place_axes(figure, x + layout.left, y, layout.width, layout.height)
        _panel(axes, fit, network, colours, is_weighted, layout)
        name = plain(network.name, max(6, int(layout.width * 72 / (0.62 * small()))))
        axes.set_title(name, loc="left", size=small(), y=1, pad=2)
    colour_key(
        place_axes(figure, WIDE - 2.2, figure.get_figheight() - 0.5, 2, 0.09),
        colours,
        label,
        upright=False,
    )
    _keys(figure, result, is_weighted)
    return figure


def _layout(networks: tuple[Network, ...], room: float) -> Layout:
    """The grid that names most, and then has the largest panels, within the height `room`."""
    line, (n_rows, n_columns) = line_height(), np.max([each.links.shape for each in networks], 0)
    for_roles = STRIP + 2 * line, STRIP + 1.3 * line
    choices = [(False, False)]
    for_names = for_roles
    if n_rows * line < room:
        choices += [(True, False), (True, True)]
        for_names = (
            _room_for([name for each in networks for name in each.row_labels]),
            _room_for([name for each in networks for name in each.column_labels]),
        )
    layouts = []
    for across in range(1, min(len(networks), 9) + 1):
        down = -(-len(networks) // across)
        for names_rows, names_columns in choices:
            left = for_names[0] if names_rows else for_roles[0]
            below = for_names[1] if names_columns else for_roles[1]
            width = (WIDE - LEFT) / across - left - 0.08
            most = room / down - below - 1.6 * line
            height = max(0.8, n_rows * line) if names_rows else min(width, most)
            width = min(width, max(height, 1.5, 1.5 * n_columns * line) if names_rows else height)
            is_wide_enough = width >= (n_columns * line if names_columns else 0.9)
            if not names_rows or (height <= most and is_wide_enough):
                grid = across, down, width, height, left, below
                layouts.append(Layout(*grid, names_rows, names_columns))
    # Past a size that is easy to read, the shorter figure is the better one.
    return max(
        layouts,
        key=lambda each: (each.names_columns, each.names_rows, min(each.width, 1.9), -each.down),
    )


def _room_for(labels: list[str]) -> float:
    longest = sorted({plain(label, NAME_LENGTH) for label in labels}, key=len)[-30:]
    return STRIP + 0.06 + max(map(text_width, longest))


def _panel(
    axes: Axes,
    fit: Fit,
    network: Network,
    colours: ScalarMappable,
    is_weighted: bool,
    layout: Layout,
) -> None:
    (row_order, rows), (column_order, columns) = (
        node_order(network, fit.side_memberships(network.name, side), side)
        for side in (ROWS, COLUMNS)
    )
    axes.set_axis_off()
    axes.set(xlim=(0, columns[-1]), ylim=(0, rows[-1]))
    # Behind weights the rates would be a second scale, so there the roles are only outlined.
    if not is_weighted:
        rates = np.maximum(network_rates(fit, network.name), 1e-300)
        paint(axes.pcolormesh(columns, rows, rates), colours)
    borders = [[(0, y), (columns[-1], y)] for y in rows]
    borders += [[(x, 0), (x, rows[-1])] for x in columns]
    axes.add_collection(LineCollection(borders, colors="0.6", linewidths=0.4, clip_on=False))
    _cells(axes, network.unobserved[row_order][:, column_order], UNOBSERVED)
    _cells(axes, network.links[row_order][:, column_order], colours if is_weighted else "black")

    row_names = [network.row_labels[node] for node in row_order] if layout.names_rows else []
    _margin(axes, fit, ROWS, rows, row_names, layout)
    names = [network.column_labels[node] for node in column_order] if layout.names_columns else []
    _margin(axes, fit, COLUMNS, columns, names, layout)


def _cells(axes: Axes, matrix: sparse.csr_array, ink: str | ScalarMappable) -> None:
    """Fill the cells that a matrix holds, in one colour or by their values."""
    if not (cells := matrix.tocoo()).nnz:
        return
    if max(matrix.shape) <= MAX_PIXELS and cells.nnz <= 5000:
        fill = ink if isinstance(ink, str) else ink.to_rgba(cells.data)
        squares = boxes(cells.col, cells.row, 1, 1)
        axes.add_collection(PolyCollection(squares, facecolors=fill, linewidths=0, zorder=1.5))
        return
    # A large network is binned into pixels, each as dark as its share of the busiest.
    pixels, extent = np.minimum(matrix.shape, MAX_PIXELS), (0, matrix.shape[1], 0, matrix.shape[0])
    counts, totals = (
        np.histogram2d(cells.row, cells.col, pixels, (extent[2:], extent[:2]), weights=each)[0]
        for each in (None, cells.data)
    )
    if isinstance(ink, str):
        image = np.tile(mpl.colors.to_rgba(ink), (*counts.shape, 1))
    else:
        image = ink.to_rgba(np.ma.masked_equal(totals / np.maximum(counts, 1), 0))
    image[..., 3] = np.minimum(counts / np.quantile(counts[counts > 0], 0.99), 1)
    axes.imshow(
        image, extent=extent, origin="lower", interpolation="nearest", aspect="auto", zorder=1.5
    )


def _margin(
    axes: Axes, fit: Fit, side: int, edges: Array, species: list[str], layout: Layout
) -> None:
    """A strip of the roles' colours along one side, labelled by species or else by role."""
    own, is_rows = blocks_of(fit.shape, side), side == ROWS
    length, breadth = (layout.height, layout.width) if is_rows else (layout.width, layout.height)
    along = axes.get_yaxis_transform() if is_rows else axes.get_xaxis_transform()
    depth = STRIP / breadth
    strips = boxes(edges[:-1], np.full(len(edges) - 1, -depth), np.diff(edges), depth)
    axes.add_collection(
        PolyCollection(
            [corners[:, ::-1] for corners in strips] if is_rows else strips,
            facecolors=role_colours(fit.shape)[own],
            linewidths=0,
            transform=along,
            clip_on=False,
        ),
        autolim=False,
    )
    if species:
        places = list(np.arange(len(species)) + 0.5)
        texts = [plain(name, NAME_LENGTH) for name in species]
    else:
        places, texts = spaced_ticks(edges, block_names(fit.shape)[own], length, upright=is_rows)
    for place, text in zip(places, texts, strict=True):
        if is_rows:
            at, style = (-1.4 * depth, place), {"ha": "right", "va": "center_baseline"}
        else:
            at = place, -1.4 * depth
            style = {
                "ha": "center",
                "va": "top",
                "rotation": "vertical" if species else "horizontal",
            }
        axes.text(*at, text, style, size=small(), transform=along)


def _keys(figure: Figure, result: Fit | SeparateFits, is_weighted: bool) -> None:
    """The names of the two sides, and what each colour stands for."""
    fits = [result] if isinstance(result, Fit) else list(result.fits.values())
    shape = tuple(np.max([fit.shape for fit in fits], 0).tolist())
    height, (rows, columns) = figure.get_figheight(), side_names(result.networks)
    figure.supxlabel(f"{columns}, by role", y=(BOTTOM - 0.14) / height)
    figure.supylabel(f"{rows}, by role", x=0.05 / WIDE, y=(height + BOTTOM - 0.2) / 2 / height)
    keys = [] if is_weighted else [Patch(color="black", label="Observed link")]
    if any(each.unobserved.nnz for each in result.networks.networks):
        keys.append(Patch(color=UNOBSERVED, label="Not observed"))
    if sum(shape) <= 20:
        roles = zip(role_colours(shape), block_names(shape), strict=True)
        keys += [Patch(color=colour, label=f"Role {name}") for colour, name in roles]
    if keys:
        figure.legend(
            handles=keys,
            loc="center left",
            bbox_to_anchor=(0.02, 0.33 / height),
            ncols=min(6, -(-len(keys) // 2)),
            handlelength=0.8,
            handletextpad=0.4,
            columnspacing=0.9,
            labelspacing=0.3,
        )
