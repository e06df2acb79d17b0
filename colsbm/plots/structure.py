"""What links the roles, and each network's share of them, under the best of some joint fits."""

from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure, SubFigure
from matplotlib.patches import Patch

from colsbm.plots.panels import connectivity_panel, name_rows, proportions_panel, rows_height
from colsbm.plots.rates import (
    colour_key,
    fit_in_words,
    rate_scale,
    rate_title,
    scales_with_density,
    shades,
)
from colsbm.plots.style import (
    MAX_LABELS,
    PAGE,
    WIDE,
    new_figure,
    panel_title,
    role_colours,
    side_names,
    wrapped,
)
from colsbm.results.fit import Fit
from colsbm.results.memberships import COLUMNS, ROWS
from colsbm.results.names import block_names

# The inches that titles and labels take above and below one model's panels.
MARGINS = 0.8


def draw(fits: list[Fit]) -> Figure:
    return side_by_side([max(fits, key=lambda fit: fit.bicl)])


def side_by_side(fits: list[Fit], preface: str = "") -> Figure:
    """One row of panels for each fit, all on one colour scale."""
    room, n_networks = PAGE / len(fits) - MARGINS, len(fits[0].networks)
    side = min(room, 1.9 if fits[0].networks.bipartite else 2.2)
    is_roomy = n_networks <= MAX_LABELS and rows_height(n_networks) <= room
    height = max(side, rows_height(n_networks)) if is_roomy else min(room, 3)
    has_key = len(fits) == 1 and sum(fits[0].shape) <= 24
    key_lines = -(-sum(fits[0].shape) // 12) if has_key else 0
    figure = new_figure(WIDE, min(PAGE, (height + MARGINS) * len(fits) + 0.2 * key_lines))
    colours = shades(rate_scale(fits))
    parts = figure.subfigures(len(fits), squeeze=False).ravel()
    for index, (part, fit) in enumerate(zip(parts, fits, strict=True)):
        title = f"{preface}{fit_in_words(fit)}. BIC-L {fit.bicl:.1f}"
        part.suptitle(wrapped(title[0].upper() + title[1:], WIDE), x=0.007, ha="left")
        _row(part, fit, index, colours, side, is_roomy)
    if has_key:
        roles = zip(role_colours(fits[0].shape), block_names(fits[0].shape), strict=True)
        keys = [Patch(color=colour, label=name) for colour, name in roles]
        spacing = {"handlelength": 1, "handletextpad": 0.4, "columnspacing": 1}
        parts[0].legend(handles=keys, loc="outside lower right", ncols=12, **spacing)
    return figure


def _row(
    part: SubFigure, fit: Fit, index: int, colours: ScalarMappable, side: float, is_roomy: bool
) -> None:
    networks = fit.networks
    ends = (ROWS, COLUMNS) if networks.bipartite else (ROWS,)
    widths = [side, *[(4.4 - side) / len(ends)] * len(ends)]
    grid, *bars = part.subplots(1, len(widths), width_ratios=widths)
    connectivity_panel(grid, fit, colours, side)
    label = rate_title(fit) + ("\nat density δ = 1" if scales_with_density(fit) else "")
    colour_key(grid.inset_axes((1.03, 0, 0.05, 1)), colours, label)
    panel_title(grid, index * len(widths), "Links between roles")
    grid.set_anchor("N")
    for number, (axes, end) in enumerate(zip(bars, ends, strict=True), 1):
        proportions_panel(axes, fit, end, widths[1], is_roomy=is_roomy)
        count = f"{fit.shape[end]} role{'s' if fit.shape[end] > 1 else ''}"
        panel_title(axes, index * len(widths) + number, count)
        whose = f"\n({side_names(networks)[end]})" if networks.bipartite else ""
        axes.set_xlabel(f"Share of species{whose}")
    if not is_roomy:
        bars[0].set_ylabel(f"{len(networks)} networks")
        return
    name_rows(bars[0], networks.names)
    if "delta" in fit.model:
        right = bars[-1].secondary_yaxis("right")
        right.set_ticks(range(len(networks)), [f"δ = {each:.2f}" for each in fit.density])
