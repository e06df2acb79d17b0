"""Two groupings of the same nodes, as flows: the roles of two fits, or roles and a trait."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from colsbm.arrays import Array
from colsbm.errors import ColsbmError, unknown
from colsbm.model.variants import model_in_words
from colsbm.plots.style import NARROW, heading, line_height, new_figure, plain, role_colours, small
from colsbm.results.fit import Fit
from colsbm.results.names import block_names

MAX_CATEGORIES, GAP, BAR = 14, 0.25, 0.06


def draw(pair: tuple[Fit, Any]) -> Figure:
    fit, against = pair
    left = _blocks(fit)
    right, title = (
        _categories(fit, against)
        if isinstance(against, str | None)
        else _other_blocks(fit, against)
    )
    counts = np.zeros((len(left.categories), len(right.categories)))
    np.add.at(counts, (left.codes, right.codes), 1)
    height = max(3.2, 0.9 + line_height() * max(counts.shape) / GAP * (1 + GAP) / 2)
    figure = new_figure(NARROW, height)
    axes, colours = figure.subplots(), role_colours(fit.shape)

    tops = [_tops(counts.sum(axis)) for axis in (1, 0)]
    curve = np.linspace(0, 1, 40)
    ease = curve**2 * (3 - 2 * curve)
    for source, target in np.argwhere(counts):
        start, end = (
            tops[0][source] + counts[source, :target].sum(),
            tops[1][target] + counts[:source, target].sum(),
        )
        upper = start + (end - start) * ease
        axes.fill_between(
            curve,
            upper,
            upper + counts[source, target],
            color=colours[source],
            alpha=0.6,
            linewidth=0,
        )
    for end, (groups, top, sizes) in enumerate(
        zip((left, right), tops, (counts.sum(1), counts.sum(0)), strict=True)
    ):
        for index in np.flatnonzero(sizes):
            x = 1 if end else -BAR
            axes.bar(
                x,
                sizes[index],
                BAR,
                top[index],
                align="edge",
                color="0.35" if end else colours[index],
            )
            place = (x + 1.5 * BAR if end else 1.5 * x, top[index] + sizes[index] / 2)
            axes.text(
                *place,
                plain(str(groups.categories[index]), 20),
                ha="left" if end else "right",
                va="center",
                size=small(),
            )
    heading(
        figure,
        f"The same species, grouped twice. Left: {model_in_words(fit.model)}. Right: {title}.",
    )
    axes.invert_yaxis()
    axes.set_axis_off()
    return figure


def _tops(sizes: Array) -> Array:
    gaps = GAP * sizes.sum() / max(1, np.count_nonzero(sizes) - 1) * (sizes > 0)
    return (sizes + gaps).cumsum() - sizes - gaps


def _blocks(fit: Fit) -> pd.Categorical:
    return pd.Categorical.from_codes(
        np.concatenate(fit.estimate.memberships).argmax(1), block_names(fit.shape)
    )


def _other_blocks(fit: Fit, other: Any) -> tuple[pd.Categorical, str]:
    if not isinstance(other, Fit) or [each.labels for each in other.networks.networks] != [
        each.labels for each in fit.networks.networks
    ]:
        raise ColsbmError("against must name a trait, or be a joint fit of the same nodes.")
    return _blocks(other), "the other fit" if other.model == fit.model else model_in_words(
        other.model
    )


def _categories(fit: Fit, trait: str | None) -> tuple[pd.Categorical, str]:
    """By default the first trait that has categories; failing that, the networks themselves."""
    traits = pd.concat(
        [each.traits.assign(network=each.name) for each in fit.networks.networks], ignore_index=True
    )
    if trait is None:
        trait = next(
            (
                name
                for name in traits
                if traits[name].dtype.kind != "f" and 1 < traits[name].nunique() <= 30
            ),
            "network",
        )
    if trait not in traits:
        raise unknown("trait", trait, traits)
    values = traits[trait]
    if values.dtype.kind == "f" and values.nunique() > MAX_CATEGORIES:
        values = pd.qcut(values, 5, precision=2, duplicates="drop").astype(object)
    values = values.map(str, na_action="ignore").fillna("unknown")
    values = values.where(values.isin(values.value_counts().index[:MAX_CATEGORIES]), "others")
    # In the order of their mean block, so that few flows cross.
    order = pd.Series(_blocks(fit).codes).groupby(values).mean().sort_values().index
    return pd.Categorical(values, order), plain(trait)
