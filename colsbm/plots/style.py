"""What all figures share: fonts, colours that colour-blind readers can tell apart, safe labels."""

import io
import os
import re
import warnings
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager

from colsbm.errors import ColsbmError, unknown
from colsbm.io.atomic import atomic_file
from colsbm.results.names import group_label

# A journal's single and double column, in inches.
NARROW, WIDE = 85 / 25.4, 180 / 25.4
# Okabe and Ito's palette, then Paul Tol's muted one. Blocks always carry their number too.
PALETTE = (
    *("#009E73", "#56B4E9", "#F0E442", "#E69F00", "#0072B2", "#D55E00", "#CC79A7", "#999999"),
    *("#332288", "#DDCC77", "#117733", "#88CCEE", "#882255", "#44AA99", "#999933", "#AA4499"),
)
BLUE, ORANGE = "#0072B2", "#D55E00"
CJK = re.compile("[\u2e80-\u9fff\uac00-\ud7af\uf900-\ufaff\uff00-\uffef]")
CJK_FONTS = re.compile(
    r"CJK|Source Han|WenQuanYi|Droid Sans Fallback|YaHei|SimHei|PingFang|Hiragino|Malgun|Nanum"
    r"|Yu Gothic|Arial Unicode"
)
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


class StyledFigure(Figure):
    """Keeps its style, editable text included, wherever it is saved. It shows in a notebook."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._style: Any = {key: mpl.rcParams[key] for key in rc_settings("Reds", 8)}

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with mpl.rc_context(self._style), warnings.catch_warnings():
            # `plain` has said once that a font is missing.
            warnings.filterwarnings("ignore", "Glyph")
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        self.savefig(buffer, format="png", dpi=130)
        return buffer.getvalue()


def new_figure(width: float, height: float) -> Figure:
    return StyledFigure((width, height), layout="constrained")


def small() -> float:
    """The size of the smallest text: 7 points by default."""
    return float(mpl.rcParams["xtick.labelsize"])


def line_height() -> float:
    """The inches that a line of the smallest text takes."""
    return small() * 1.12 / 72


def panel_title(axes: Axes, index: int | None, title: str = "") -> None:
    """With the panel's letter, unless it is the only one."""
    letter = "" if index is None else f"({group_label(index).lower()}) "
    axes.set_title(letter + title, loc="left")


@cache
def cjk_fonts() -> list[str]:
    """A sans-serif one first."""
    names = {font.name for font in fontManager.ttflist if CJK_FONTS.search(font.name)}
    return sorted(names, key=lambda name: ("Serif" in name or "Mono" in name, name))[:3]


@cache
def _say_that_no_font_is_installed() -> None:
    warnings.warn(
        "No font for Chinese, Japanese or Korean is installed, so figures show boxes for such "
        "names. Install one, such as Noto Sans CJK.",
        stacklevel=2,
    )


def rc_settings(colormap: str, font_size: float) -> Any:
    if colormap not in mpl.colormaps:
        raise unknown("colormap", colormap, mpl.colormaps)
    return {
        "image.cmap": colormap,
        "font.size": font_size,
        "axes.titlesize": font_size,
        "axes.titlepad": 4,
        "figure.titlesize": font_size,
        "figure.labelsize": font_size,
        "font.family": ["DejaVu Sans", *cjk_fonts()],
        "pdf.fonttype": 42,
        "svg.fonttype": "none",
        "svg.hashsalt": "colsbm",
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
    if CJK.search(text) and not cjk_fonts():
        _say_that_no_font_is_installed()
    if len(text) > limit:
        text = f"{text[: limit // 2]}…{text[-(limit // 2 - 1) :]}"
    return text.replace("$", r"\$")


def block_colour(index: int) -> str:
    """The same for a block in every figure. A bipartite fit counts row blocks first."""
    return PALETTE[index % len(PALETTE)]


def ink_on(colour: Any) -> str:
    """Black or white, whichever reads better."""
    return "black" if np.dot(mpl.colors.to_rgb(colour), (0.3, 0.59, 0.11)) > 0.45 else "white"


def save_figure(figure: Figure, path: str | os.PathLike[str], dpi: int = 200) -> None:
    """The same figure gives the same bytes."""
    form = Path(path).suffix[1:].lower()
    if form not in FORMATS:
        raise ColsbmError(f"Cannot save a figure as {path}. End the name in .png, .pdf or .svg.")
    with atomic_file(path) as file:
        figure.savefig(file, format=form, dpi=dpi, metadata=FORMATS[form])
