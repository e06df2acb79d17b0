"""The blocks as a small network: height for trophic level, area for size, width for link rate."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch

from colsbm.arrays import Array
from colsbm.model.trophic import trophic_levels
from colsbm.model.variants import model_title
from colsbm.plots.panels import rate_title, shown_rates
from colsbm.plots.style import (
    NARROW,
    WIDE,
    block_colour,
    ink_on,
    new_figure,
    panel_title,
    plain,
    small,
)
from colsbm.results.fit import Fit
from colsbm.results.names import block_names
from colsbm.results.separate import SeparateFits

MAX_PANELS, MAX_WIDTH = 9, 5.0
# Weaker links, as a share of the strongest, are left out.
FAINTEST = 0.02


def draw(result: Fit | SeparateFits) -> Figure:
    fits = [result] if isinstance(result, Fit) else list(result.fits.values())[:MAX_PANELS]
    across, is_wide = min(3, len(fits)), len(fits) > 1 or sum(fits[0].shape) > 8
    down = -(-len(fits) // across)
    figure = new_figure(
        WIDE if is_wide else NARROW,
        (2.3 * down if len(fits) > 1 else 4.2 if is_wide else 2.9) + 0.5,
    )
    panels, strongest = (
        figure.subplots(down, across, squeeze=False).ravel(),
        max(_rates(fit).max() for fit in fits) + 1e-300,
    )
    for index, (axes, fit) in enumerate(zip(panels, fits, strict=False)):
        _panel(axes, fit, strongest, 34 if len(fits) == 1 else 24)
        title = (
            plain(fit.networks.names[0], 26)
            if isinstance(result, SeparateFits)
            else model_title(fit.model)
        )
        panel_title(axes, index if len(fits) > 1 else None, title)
    for axes in panels[len(fits) :]:
        axes.remove()
    samples = [float(f"{strongest * share:.1g}") for share in (0.1, 0.4, 0.9)]
    keys = [
        Line2D([], [], color="0.5", linewidth=MAX_WIDTH * each / strongest, label=f"{each:g}")
        for each in samples
    ]
    figure.legend(
        handles=keys,
        title=rate_title(fits[0]),
        loc="outside lower center",
        ncols=3,
        title_fontsize=small(),
    )
    return figure


def _rates(fit: Fit) -> Array:
    """Among all blocks, at the networks' mean density."""
    rates = np.zeros((sum(fit.shape),) * 2)
    rates[: fit.shape[0], -fit.shape[-1] :] = shown_rates(fit) * fit.density.mean()
    return np.minimum(
        np.triu(rates) if fit.networks.kind == "undirected" else rates, fit.law.max_rate
    )


def _panel(axes: Axes, fit: Fit, strongest: float, largest: float) -> None:
    sizes, rates, is_directed = fit.statistics.sizes.sum(0), _rates(fit), fit.networks.directed
    places, diameters = _places(fit), np.maximum(largest * np.sqrt(sizes / sizes.max()), 7)
    faintest = FAINTEST * strongest * (4 if len(sizes) > 8 else 1)
    for source, target in np.argwhere(rates > faintest):
        width = max(0.3, MAX_WIDTH * rates[source, target] / strongest)
        if source == target:
            axes.plot(
                *places[source],
                "o",
                markersize=diameters[source] + 4 + width,
                mfc="none",
                mec="0.5",
                mew=width,
                alpha=0.7,
            )
            continue
        arrow = FancyArrowPatch(
            places[source],
            places[target],
            arrowstyle="-|>" if is_directed else "-",
            connectionstyle=f"arc3,rad={0.12 * (not fit.networks.bipartite)}",
            mutation_scale=6 + width,
            shrinkA=diameters[source] / 2,
            shrinkB=diameters[target] / 2 + width / 2,
            linewidth=width,
            color="0.5",
            alpha=0.7,
            joinstyle="miter",
            capstyle="butt",
        )
        axes.add_patch(arrow)
    colours = list(map(block_colour, range(len(sizes))))
    axes.scatter(
        places[:, 0],
        places[:, 1],
        diameters**2,
        c=colours,
        edgecolors="white",
        linewidths=0.6,
        zorder=3,
    )
    for place, name, colour, diameter in zip(
        places, block_names(fit.shape), colours, diameters, strict=True
    ):
        fits_inside = diameter > 0.75 * len(name) * small() + 2
        offset, ink = (
            ((0, 0), ink_on(colour))
            if fits_inside
            else ((diameter / 2 + 0.4 * len(name) * small() + 1, 0), "black")
        )
        axes.annotate(
            name,
            place,
            offset,
            textcoords="offset points",
            ha="center",
            va="center_baseline",
            size=small(),
            color=ink,
            zorder=4,
        )
    low, high = places[:, 1].min(), places[:, 1].max()
    margin = 0.14 * max(high - low, 1)
    axes.set(xlim=(-0.05, 1.05), ylim=(low - margin, high + margin), xticks=[])
    axes.spines[["bottom"] if is_directed else ["bottom", "left"]].set_visible(False)
    if is_directed:
        axes.set_ylabel("Trophic level")
    else:
        sides = ["Rows", "Columns"] * fit.networks.bipartite
        axes.set_yticks(range(len(sides)), sides)
        axes.tick_params(length=0)


def _places(fit: Fit) -> Array:
    """Blocks of about one height spread out along it. Without heights, they form a circle."""
    count = sum(fit.shape)
    if fit.networks.kind == "undirected":
        angles = 2 * np.pi * np.arange(count) / count
        return 0.5 + 0.4 * np.column_stack([np.sin(angles), np.cos(angles)])
    heights = fit.block_model.sides * 1.0
    if fit.networks.directed:
        heights = np.minimum(trophic_levels(fit.statistics.links, fit.statistics.sizes), 8)
    order, across = np.argsort(heights, kind="stable"), np.empty(count)
    tiers = np.split(
        order, np.flatnonzero(np.diff(heights[order]) > 0.15 * max(np.ptp(heights), 1)) + 1
    )
    for number, tier in enumerate(tiers):
        across[tier] = (
            np.arange(len(tier)) + 0.5 + 0.15 * (-1) ** number * fit.networks.directed
        ) / len(tier)
    return np.column_stack([across, heights])
