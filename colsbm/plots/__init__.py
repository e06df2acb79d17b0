"""One figure a module: results in, a matplotlib Figure out."""

import importlib
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

from colsbm.plots.style import rc_settings


def draw(
    kind: str,
    subject: Any,
    *,
    package: str = __name__,
    colormap: str = "Reds",
    font_size: float = 8,
) -> Figure:
    """`kind` names a module of `package`."""
    with mpl.rc_context(rc_settings(colormap, font_size)):
        figure: Figure = importlib.import_module(f"{package}.{kind}").draw(subject)
    return figure
