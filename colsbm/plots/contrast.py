"""A contrast at a glance: a panel for each statistic, with every unit as a point."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from colsbm.plots.style import BLUE, ORANGE, WIDE, heading, new_figure, panel_title, plain, wrapped
from colsbm.results.contrast import Contrast

N_COLUMNS, N_PANELS = 4, 12
LEVEL = 0.05


def draw(contrast: Contrast) -> Figure:
    tests, record = _shown(contrast.tests), contrast.record
    n_rows = -(-(len(tests) + 1) // N_COLUMNS)
    figure = new_figure(WIDE, 0.7 + 2.0 * n_rows)
    panels = figure.subplots(n_rows, N_COLUMNS, squeeze=False).ravel()
    for index, (_, row) in enumerate(tests.iterrows()):
        _panel(panels[index], contrast.points, row, record["levels"], row["p_adjusted"])
        panel_title(panels[index], index, f"p = {row['p_adjusted']:.2g}")
    total, last = contrast.totals.iloc[0], len(tests)
    _panel(panels[last], contrast.total_points, total, record["levels"], total["p_value"])
    panel_title(panels[last], last, f"p = {total['p_value']:.2g}")
    panels[last].set_facecolor("0.95")
    for axes in panels[last + 1 :]:
        axes.remove()
    figure.supxlabel(plain(record["by"], 60))
    heading(figure, _caption(contrast, len(tests)))
    return figure


def _shown(tests: pd.DataFrame) -> pd.DataFrame:
    """The clearest first. Where room is short, the roles and links that change least give way."""
    ranked = tests.sort_values("explained", ascending=False, kind="stable")
    is_spare = ranked["part"].isin(["roles", "links"]) & (ranked["p_adjusted"] > LEVEL)
    kept = is_spare.sort_values(kind="stable").index[: N_PANELS - 1]
    return ranked[ranked.index.isin(kept)]


def _caption(contrast: Contrast, n_shown: int) -> str:
    record, n_tests = contrast.record, len(contrast.tests)
    unit = plain(" and ".join(record["unit"]) or "network", 60)
    least = min(contrast.p_value, contrast.totals["p_value"].iloc[0])
    has_roles = bool(contrast.tests["part"].isin(["roles", "links"]).any())
    parts = [
        f"Overall p = {contrast.p_value:.3g} (the least possible is {contrast.smallest_p:.3g}).",
        f"Each point is one {unit}"
        + f" at one {plain(record['by'])}" * record["varies_inside_units"]
        + (f", rarefied to a count of {total:,}." if (total := record["rarefied_to"]) else "."),
        "Black lines are means." if record["levels"] else "Black lines are fitted trends.",
        "Grey lines join the points of a block." * _has_lines(contrast.points),
        f"The p-values allow for all {n_tests} statistics"
        + (f", of which {n_shown} are shown." if n_shown < n_tests else "."),
        f"Orange marks p ≤ {LEVEL}." * bool(least <= LEVEL),
        "The table of roles says which species each role holds." * has_roles,
        "The shaded panel shows the networks as recorded, and is tested apart.",
    ]
    return " ".join(filter(None, parts))


def _has_lines(points: pd.DataFrame) -> bool:
    return bool(points["block"].nunique() > 1 and not points.duplicated(["block", "label"]).any())


def _panel(
    axes: Axes, points: pd.DataFrame, row: pd.Series, levels: list[str], p_value: float
) -> None:
    labels, values = points["label"], points[row["statistic"]]
    places = labels.map(levels.index) if levels else labels
    if _has_lines(points):
        for _, block in places.sort_values().groupby(points["block"]):
            axes.plot(block, values[block.index], color="0.8", linewidth=0.6)
    elif levels:
        # Side by side, so that equal values do not hide one another.
        groups = labels.groupby(labels)
        places = places + 0.4 * ((groups.cumcount() + 0.5) / groups.transform("size") - 0.5)
    colour = ORANGE if p_value <= LEVEL else BLUE
    axes.plot(places, values, "o", color=colour, alpha=0.8, markeredgewidth=0)
    if levels:
        _means(axes, row, levels)
    else:
        axes.plot([labels.min(), labels.max()], row[["at_lowest", "at_highest"]], color="black")
    meaning = plain(row["meaning"].removeprefix("the "), 90)
    axes.set_ylabel(wrapped(meaning[0].upper() + meaning[1:], 1.55))
    axes.locator_params(axis="y", nbins=4)


def _means(axes: Axes, row: pd.Series, levels: list[str]) -> None:
    places, names = np.arange(len(levels)), [plain(level, 16) for level in levels]
    means = [row[f"mean_{level}"] for level in levels]
    axes.hlines(means, places - 0.3, places + 0.3, color="black")
    is_crowded = len(names) * max(map(len, names)) > 16
    if is_crowded:
        axes.set_xticks(places, names, rotation=30, ha="right", rotation_mode="anchor")
    else:
        axes.set_xticks(places, names)
    axes.set_xlim(-0.55, len(levels) - 0.45)
