"""What a typical pair of species has under a fit, and the colours that stand for it."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, LogNorm, Normalize, PowerNorm
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from colsbm.arrays import Array
from colsbm.model.variants import model_in_words
from colsbm.results.fit import Fit
from colsbm.results.memberships import COLUMNS, ROWS

# Probabilities all below this would not show on a scale that goes to one.
FAINT = 0.1
# A log scale of means spans at most this ratio, since an empty cell would stretch it without end.
MAX_RATIO = 1e4
LAWS = {
    "bernoulli": "presences",
    "poisson": "Poisson counts",
    "negative_binomial": "negative binomial counts",
    "tweedie": "continuous weights",
}


def fit_in_words(fit: Fit, model: str | None = None) -> str:
    """The model, the law, and what else it allows for. `model` is that of the whole result."""
    parts = [model_in_words(model or fit.model), LAWS[fit.distribution]]
    if fit.degree_corrected:
        parts.append("degree-corrected")
    if fit.networks.networks[0].covariates:
        parts.append("with covariates")
    return ", ".join(parts)


def has_uneven_pairs(fit: Fit) -> bool:
    """Whether pairs of the same two roles differ, so that the connectivity describes none."""
    return fit.degree_corrected or bool(fit.networks.networks[0].covariates)


def totals_and_pairs(fit: Fit) -> tuple[Array, Array]:
    """For each pair of roles, over all networks: its links or counts, and its observed pairs."""
    totals, pairs = np.zeros((2, *fit.connectivity.shape))
    for network in fit.networks.networks:
        rows, columns = (fit.side_memberships(network.name, side) for side in (ROWS, COLUMNS))
        totals += rows.T @ (network.links @ columns)
        pairs += np.outer(rows.sum(0), columns.sum(0)) - rows.T @ (network.unobserved @ columns)
        if not fit.networks.bipartite:
            pairs -= rows.T @ columns
    return totals, pairs


def shown_rates(fit: Fit) -> Array:
    """What a typical pair of species has, for each pair of roles."""
    if not has_uneven_pairs(fit):
        return fit.connectivity
    totals, pairs = totals_and_pairs(fit)
    return totals / np.maximum(pairs, 1)


def network_rates(fit: Fit, name: str) -> Array:
    """The same, at one network's density where the rates scale with it."""
    density = 1 if has_uneven_pairs(fit) else fit.density[fit.networks.position(name)]
    return shown_rates(fit) * density


def scales_with_density(fit: Fit) -> bool:
    return "delta" in fit.model and not has_uneven_pairs(fit)


def rate_title(fit: Fit) -> str:
    if fit.distribution == "bernoulli":
        return "Share of pairs linked" if has_uneven_pairs(fit) else "Link probability"
    return "Mean weight of a pair" if fit.distribution == "tweedie" else "Mean count of a pair"


def rate_scale(fits: list[Fit]) -> Normalize:
    """A square-root scale for probabilities, since most are small, and a log scale for counts."""
    rates = np.concatenate([shown_rates(fit).ravel() for fit in fits])
    top = max(1e-30, float(rates.max()))
    if fits[0].distribution == "bernoulli":
        return PowerNorm(0.5, 0, 1 if top > FAINT else top)
    return LogNorm(np.clip(rates.min(), top / MAX_RATIO, top / 10), top, clip=True)


def shades(scale: Normalize) -> ScalarMappable:
    """The colours of a rate or a share in every figure: light enough for black to show on them."""
    return ScalarMappable(scale, part_of(mpl.rcParams["image.cmap"], 0, 0.7))


def paint(cells: Any, colours: ScalarMappable) -> None:
    """Give a mesh or an image these colours."""
    cells.set(cmap=colours.cmap, norm=colours.norm)


def part_of(colormap: str, first: float, last: float) -> ListedColormap:
    return ListedColormap(mpl.colormaps[colormap](np.linspace(first, last, 128)))


def colour_key(axes: Axes, colours: ScalarMappable, title: str, *, upright: bool = True) -> None:
    """Fill `axes` with a colour bar whose numbers are written out."""
    orientation = "vertical" if upright else "horizontal"
    bar = axes.figure.colorbar(colours, cax=axes, label=title, orientation=orientation)
    axis, scale = axes.yaxis if upright else axes.xaxis, colours.norm
    if isinstance(scale, LogNorm):
        is_short = scale(30 * scale.inverse(0)) >= 1
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if is_short else (1,)))
        axis.set_minor_formatter(NullFormatter())
        axes.minorticks_off()
    elif isinstance(scale, PowerNorm) and scale.vmax == 1:
        bar.set_ticks([0, 0.05, 0.25, 0.5, 1])
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
