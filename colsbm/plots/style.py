"""What all figures share: fonts, colours that colour-blind readers can tell apart, safe labels."""

import io
import os
import warnings
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure

from colsbm.errors import ColsbmError, unknown
from colsbm.io.atomic import atomic_file

# Okabe and Ito's palette.
PALETTE = ("#009E73", "#56B4E9", "#F0E442", "#E69F00", "#0072B2", "#D55E00", "#CC79A7", "#999999")
MODEL_STYLES = {
    "sep": ("#000000", "x"),
    "iid": ("#E69F00", "o"),
    "pi": ("#56B4E9", "s"),
    "delta": ("#009E73", "^"),
    "deltapi": ("#D55E00", "D"),
    "rho": ("#CC79A7", "v"),
    "pirho": ("#0072B2", "P"),
    "deltapirho": ("#D55E00", "D"),
}
AXIS_TITLES = {
    "directed": ("Resource", "Consumer"),
    "undirected": ("Node", "Node"),
    "bipartite": ("Row", "Column"),
}
FORMATS = {"png": {}, "pdf": {"CreationDate": None}, "svg": {"Date": None}}
MAX_LABELS = 80


class NotebookFigure(Figure):
    """Shows itself in a notebook, although pyplot does not manage it."""

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        self.savefig(buffer, format="png", dpi=110)
        return buffer.getvalue()


def new_figure(width: float, height: float) -> Figure:
    return NotebookFigure((width, height), layout="constrained")


def rc_settings(colormap: str, font_size: float) -> Any:
    if colormap not in mpl.colormaps:
        raise unknown("colormap", colormap, mpl.colormaps)
    return {
        "image.cmap": colormap,
        "font.size": font_size,
        "axes.titlesize": font_size + 1,
        "xtick.labelsize": font_size - 1,
        "ytick.labelsize": font_size - 1,
        "legend.fontsize": font_size - 1,
        "legend.frameon": False,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.linewidth": 0.6,
        "lines.markersize": 4,
        "lines.linewidth": 1.2,
        "text.usetex": False,
    }


def plain(text: str, limit: int = 32) -> str:
    """A user's text, shortened in the middle, and never read as mathematics."""
    if len(text) > limit:
        text = f"{text[: limit // 2]}…{text[-(limit // 2 - 1) :]}"
    return text.replace("$", r"\$")


def block_colours(count: int) -> list[Any]:
    if count <= len(PALETTE):
        return list(PALETTE[:count])
    return list(mpl.colormaps["viridis"](np.linspace(0, 1, count)))


def ink_on(colour: Any) -> str:
    """Black or white, whichever reads better."""
    return "black" if np.dot(mpl.colors.to_rgb(colour), (0.3, 0.59, 0.11)) > 0.45 else "white"


def save_figure(figure: Figure, path: str | os.PathLike[str], dpi: int = 200) -> None:
    """The same figure gives the same bytes, and a PDF keeps its text editable."""
    form = Path(path).suffix[1:].lower()
    if form not in FORMATS:
        raise ColsbmError(f"Cannot save a figure as {path}. End the name in .png, .pdf or .svg.")
    settings: Any = {"pdf.fonttype": 42, "svg.hashsalt": "colsbm"}
    with mpl.rc_context(settings), atomic_file(path) as file, warnings.catch_warnings():
        warnings.filterwarnings("once", "Glyph")
        figure.savefig(file, format=form, dpi=dpi, metadata=FORMATS[form])
