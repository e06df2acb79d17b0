"""The roles as a small network: height for trophic level, area for species, width for links."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, FancyArrowPatch
from matplotlib.ticker import MaxNLocator

from colsbm.arrays import Array
from colsbm.model.trophic import trophic_levels
from colsbm.plots.rates import fit_in_words, totals_and_pairs
from colsbm.plots.routing import clear_bend, spread
from colsbm.plots.style import (
    NARROW,
    WIDE,
    StyledFigure,
    heading,
    heading_height,
    ink_on,
    panel_title,
    place_axes,
    plain,
    role_colours,
    side_names,
    small,
    wrapped,
)
from colsbm.results.fit import Fit
from colsbm.results.names import block_names
from colsbm.results.roles import MAX_LEVEL
from colsbm.results.separate import SeparateFits

MAX_PANELS, MAX_LINES = 9, 40
# In points: the widest line and the thinnest.
WIDEST, THINNEST = 6.0, 0.3
# In inches: the margins for the axis and for the keys.
LEFT, BOTTOM = 0.5, 0.95
LINE = "0.45"


class Scales(NamedTuple):
    """What the largest circle and the widest line stand for, and the least that gets a line."""

    radius: float
    species: float
    total: float
    least: float

    def radii(self, species: Array) -> Array:
        return np.maximum(self.radius * np.sqrt(species / self.species), 1.5)

    def width(self, total: float) -> float:
        return max(THINNEST, WIDEST * total / self.total)


def draw(result: Fit | SeparateFits) -> Figure:
    fits = [result] if isinstance(result, Fit) else list(result.fits.values())[:MAX_PANELS]
    across, n_roles = min(3, len(fits)), max(sum(fit.shape) for fit in fits)
    down, width = -(-len(fits) // across), WIDE if len(fits) > 1 or n_roles > 7 else NARROW
    height = 3.8 if len(fits) == 1 and width == WIDE and not result.networks.bipartite else 2.4
    title = fit_in_words(fits[0], result.model)
    if isinstance(result, SeparateFits) and len(result.fits) > len(fits):
        title += f". The first {len(fits)} of {len(result.fits)} networks"
    top = heading_height(title, width)
    figure = StyledFigure((width, top + height * down + BOTTOM))
    heading(figure, title)

    inches = np.array([width / across - LEFT - 0.05, height - (0.3 if len(fits) > 1 else 0.05)])
    in_a_line = max(max(fit.shape) for fit in fits)
    scales = _scales(fits, min(17 if len(fits) == 1 else 11, 0.42 * 72 * inches[0] / in_a_line))
    for index, fit in enumerate(fits):
        row, column = divmod(index, across)
        corner = column * width / across + LEFT, top + (row + 1) * height - inches[1] - 0.05
        axes = place_axes(figure, *corner, *inches)
        _panel(axes, fit, scales, 72 * inches)
        if len(fits) > 1:
            panel_title(axes, index, plain(fit.networks.names[0], 22))
    _keys(figure, fits, scales)
    return figure


def _species(fit: Fit) -> Array:
    return fit.statistics.sizes.mean(0)


def _totals(fit: Fit) -> Array:
    """The links or counts among all roles. An undirected link is counted once."""
    totals = np.zeros((sum(fit.shape),) * 2)
    totals[: fit.shape[0], -fit.shape[-1] :] = totals_and_pairs(fit)[0]
    if fit.networks.kind == "undirected":
        return np.triu(totals) - np.diag(totals.diagonal()) / 2
    return totals


def _scales(fits: list[Fit], radius: float) -> Scales:
    """Lines are left out only from the weakest up, and only when there are too many to read."""
    totals = [np.sort(_totals(fit), axis=None)[::-1] for fit in fits]
    largest = max(max(each[0] for each in totals), 1e-300)
    # Uncertain roles give a fraction of a link to pairs of roles that have none.
    least = largest * 1e-4 if fits[0].distribution == "tweedie" else 0.5
    least = max([least, *(each[MAX_LINES] for each in totals if len(each) > MAX_LINES)])
    return Scales(radius, max(_species(fit).max() for fit in fits), largest, least)


def _panel(axes: Axes, fit: Fit, scales: Scales, frame: Array) -> None:
    """The panel's coordinates are points, so that lines can be led round circles."""
    radii, totals = scales.radii(_species(fit)), _totals(fit)
    drawn = totals > scales.least
    rings = np.array([scales.width(total) for total in totals.diagonal()]) * drawn.diagonal()
    reach = radii + np.where(rings > 0, rings + 1.5, 0)
    links = np.argwhere(drawn & ~np.eye(len(radii), dtype=bool))
    axes.set(xlim=(0, frame[0]), ylim=(0, frame[1]), xticks=[], yticks=[])
    axes.spines[:].set_visible(False)
    if fit.networks.bipartite:
        places = _two_lines(axes, fit, radii, frame)
    elif (levels := _levels(fit)) is not None:
        places = spread(_heights(axes, levels, reach.max() + 6, frame[1]), reach, links, frame[0])
    else:
        angles = 2 * np.pi * np.arange(len(radii)) / len(radii)
        places = frame / 2 + (frame / 2 - reach.max() - 8) * np.c_[np.sin(angles), np.cos(angles)]

    for link in links:
        width, (start, end) = scales.width(totals[tuple(link)]), places[link]
        if fit.networks.bipartite:
            # From the top of one circle to the foot of the other, a line meets no third.
            heights = start[1] + radii[link[0]], end[1] - radii[link[1]]
            axes.plot((start[0], end[0]), heights, color=LINE, alpha=0.7, linewidth=width)
            continue
        bend = clear_bend(places, reach + width / 2 + 2, link, frame)
        arrow = FancyArrowPatch(
            start,
            end,
            arrowstyle="-|>" if fit.networks.directed else "-",
            connectionstyle=f"arc3,rad={bend}",
            mutation_scale=7 + width,
            shrinkA=reach[link[0]],
            shrinkB=reach[link[1]] + 1,
            linewidth=width,
            color=LINE,
            alpha=0.7,
            joinstyle="miter",
            capstyle="butt",
        )
        axes.add_patch(arrow)
    _circles(axes, fit, places, radii, rings)


def _two_lines(axes: Axes, fit: Fit, radii: Array, frame: Array) -> Array:
    """The rows' roles along the bottom, and the columns' along the top."""
    inset, is_column = 2 * radii.max() + 2, np.arange(len(radii)) >= fit.shape[0]
    across = np.concatenate([(np.arange(count) + 0.5) / count for count in fit.shape]) * frame[0]
    for name, height, side in zip(side_names(fit.networks), (0, 1), ("left", "right"), strict=True):
        text = {"rotation": 90, "rotation_mode": "anchor", "ha": side, "va": "bottom"}
        axes.text(-0.02, height, wrapped(name, 1.1), text, transform=axes.transAxes)
    return np.c_[across, np.where(is_column, frame[1] - inset + radii, inset - radii)]


def _levels(fit: Fit) -> Array | None:
    """The roles' trophic levels, unless the links have no direction or no role is basal."""
    if not fit.networks.directed:
        return None
    levels = trophic_levels(fit.statistics.links, fit.statistics.sizes)
    return levels if levels.max() <= MAX_LEVEL else None


def _heights(axes: Axes, levels: Array, margin: float, height: float) -> Array:
    """Each role's trophic level in points, with an axis to read it from."""
    ends = levels.min(), max(levels.max(), levels.min() + 1)
    span = margin, height - margin
    ticks = np.array(MaxNLocator(4, steps=[1, 2, 5, 10]).tick_values(*ends))
    ticks = ticks[(ticks >= ends[0] - 0.02) & (ticks <= ends[1] + 0.02)]
    axes.set_yticks(np.interp(ticks, ends, span), [f"{tick:g}" for tick in ticks])
    axes.set_ylabel("Trophic level")
    axes.spines["left"].set_visible(True)
    return np.interp(levels, ends, span)


def _circles(axes: Axes, fit: Fit, places: Array, radii: Array, rings: Array) -> None:
    names, colours = block_names(fit.shape), role_colours(fit.shape)
    for (x, y), radius, ring, name, colour in zip(
        places, radii, rings, names, colours, strict=True
    ):
        axes.add_patch(Circle((x, y), radius, color=colour, linewidth=0, zorder=3))
        if ring:
            around = radius + 1.5 + ring / 2
            axes.add_patch(Circle((x, y), around, fill=False, color=LINE, alpha=0.7, lw=ring))
        half, ink = 0.33 * len(name) * small(), ink_on(colour)
        style = {"ha": "center", "va": "center_baseline", "size": small(), "zorder": 4}
        if radius < half + 1.5:
            x, ink = x + radius + ring + half + 3, "black"
            style["bbox"] = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 0.5}
        axes.text(x, y, name, style, color=ink)


def _keys(figure: Figure, fits: list[Fit], scales: Scales) -> None:
    counted = {"bernoulli": "links", "tweedie": "weight"}.get(fits[0].distribution, "count")
    is_pooled, totals = len(fits[0].networks) > 1, [_totals(fit) for fit in fits]
    sizes = _round_numbers(scales.species, (0.1, 0.3))
    circles = [
        Line2D([], [], ls="", marker="o", ms=2 * radius, color="0.75", mew=0, label=f"{size:g}")
        for size, radius in zip(sizes, scales.radii(np.array(sizes)), strict=True)
    ]
    lines = [
        Line2D([], [], color=LINE, alpha=0.7, lw=scales.width(total), label=f"{total:g}")
        for total in _round_numbers(scales.total, (0.1, 0.7))
    ]
    titles = (
        "Species per network" if is_pooled else "Species",
        f"Total {counted}, all networks" if is_pooled else f"Total {counted}",
    )
    height = figure.get_figheight()
    for keys, title, x in zip((circles, lines), titles, (0.24, 0.72), strict=True):
        figure.legend(
            handles=keys,
            title=title,
            title_fontsize=small(),
            loc="upper center",
            bbox_to_anchor=(x, BOTTOM / height),
            ncols=2,
            labelspacing=1.2,
            handletextpad=1,
            borderaxespad=0,
        )
    notes = ["Arrows point from resources to consumers."] if fits[0].networks.directed else []
    if any((each.diagonal() > scales.least).any() for each in totals):
        notes.append("A ring stands for links within a role.")
    left_out = sum(each[each <= scales.least].sum() for each in totals)
    if (share := left_out / max(sum(each.sum() for each in totals), 1e-300)) >= 0.005:
        notes.append(f"The weakest lines, {share:.0%} of the total, are left out.")
    text = wrapped(" ".join(notes), 1.15 * figure.get_figwidth())
    figure.text(0.5, 0.03 / height, text, ha="center", va="bottom", size=small())


def _round_numbers(largest: float, shares: tuple[float, ...]) -> list[float]:
    return sorted({float(f"{largest * share:.1g}") for share in shares})
