"""What all figures share: fonts, colours that colour-blind readers can tell apart, safe labels."""

import io
import os
import re
import textwrap
import warnings
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, fontManager
from matplotlib.textpath import text_to_path

from colsbm.arrays import Shape
from colsbm.errors import ColsbmError, unknown
from colsbm.io.atomic import atomic_file
from colsbm.networks import Collection
from colsbm.results.names import group_label

# A journal's single and double column, in inches.
NARROW, WIDE = 85 / 25.4, 180 / 25.4
# The most that a page holds above a short caption.
PAGE = 230 / 25.4
# Okabe and Ito's palette, then Paul Tol's muted one. Roles always carry their number too.
PALETTE = (
    *("#009E73", "#56B4E9", "#F0E442", "#E69F00", "#0072B2", "#D55E00", "#CC79A7", "#999999"),
    *("#332288", "#DDCC77", "#117733", "#88CCEE", "#882255", "#44AA99", "#999933", "#AA4499"),
)
# The two sides of a bipartite network share no colour: rows are cool, and columns warm.
ROW_PALETTE = (
    *("#009E73", "#56B4E9", "#332288", "#B8E186", "#0072B2"),
    *("#A6EDE0", "#115522", "#9A8FE0", "#5F7F8A", "#D0DDF5"),
)
COLUMN_PALETTE = (
    *("#E69F00", "#882255", "#F0E442", "#D55E00", "#F4B6C8"),
    *("#6B3E12", "#CC79A7", "#FBDDB0", "#B2182B", "#A08A3C"),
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
    "species": ("#332288", "*"),
    "deltaspecies": ("#882255", "X"),
}
SIDE_NAMES = {
    "directed": ("Resources", "Consumers"),
    "undirected": ("Species", "Species"),
    "bipartite": ("Rows", "Columns"),
}
FORMATS = {"png": {}, "pdf": {"CreationDate": None}, "svg": {"Date": None}}
MAX_LABELS = 70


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

    def fix_layout(self) -> None:
        """Arrange the panels for good. That costs more than drawing them, so it is done once."""
        if engine := self.get_layout_engine():
            with mpl.rc_context(self._style), warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Glyph")
                engine.execute(self)
                self.set_layout_engine(None)

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        self.savefig(buffer, format="png", dpi=130)
        return buffer.getvalue()


def new_figure(width: float, height: float) -> Figure:
    """One that arranges its own panels."""
    return StyledFigure((width, height), layout="constrained")


def place_axes(figure: Figure, left: float, top: float, width: float, height: float) -> Axes:
    """A panel at a given place, in inches from the top left corner of a `StyledFigure`."""
    across, down = figure.get_size_inches()
    return figure.add_axes(
        (left / across, 1 - (top + height) / down, width / across, height / down)
    )


def small() -> float:
    """The size of the smallest text: 7 points by default."""
    return float(mpl.rcParams["xtick.labelsize"])


def line_height() -> float:
    """The inches that a line of the smallest text takes."""
    return small() * 1.12 / 72


def text_width(text: str) -> float:
    """The inches that the smallest text takes along its line."""
    font = FontProperties(size=small())
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        return text_to_path.get_text_width_height_descent(text, font, ismath=False)[0] / 72


def wrapped(text: str, inches: float) -> str:
    """Our own text, broken into lines of about that width."""
    return textwrap.fill(text, int(inches * 72 / (0.55 * mpl.rcParams["font.size"])))


def heading(figure: Figure, text: str) -> None:
    """Write a title above the whole figure."""
    lines = wrapped(text[0].upper() + text[1:], figure.get_figwidth() - 0.1)
    # A figure that arranges itself also places its title.
    place = {} if figure.get_layout_engine() else {"y": 1 - 0.05 / figure.get_figheight()}
    figure.suptitle(lines, x=0.05 / figure.get_figwidth(), ha="left", **place)


def heading_height(text: str, width: float) -> float:
    return 0.12 + len(wrapped(text, width - 0.1).splitlines()) * 1.25 * line_height()


def side_names(networks: Collection) -> tuple[str, str]:
    """What the rows and the columns are, in the words of the user's table if it has any."""
    rows, columns = (plain(name) for name in networks.side_names or SIDE_NAMES[networks.kind])
    return rows[:1].upper() + rows[1:], columns[:1].upper() + columns[1:]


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
        # Hinted text is wider at some resolutions than the layout has allowed for.
        "text.hinting": "no_hinting",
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
    return PALETTE[index % len(PALETTE)]


def role_colours(shape: Shape) -> list[str]:
    """One for each role, the same in every figure. A bipartite fit lists its rows' roles first."""
    palettes = (ROW_PALETTE, COLUMN_PALETTE) if len(shape) == 2 else (PALETTE,)
    return [
        palette[index % len(palette)]
        for palette, count in zip(palettes, shape, strict=True)
        for index in range(count)
    ]


def ink_on(colour: Any) -> str:
    """Black or white, whichever reads better."""
    return "black" if np.dot(mpl.colors.to_rgb(colour), (0.3, 0.59, 0.11)) > 0.5 else "white"


def save_figure(figure: Figure, path: str | os.PathLike[str], dpi: int = 200) -> None:
    """The same figure gives the same bytes."""
    form = Path(path).suffix[1:].lower()
    if form not in FORMATS:
        raise ColsbmError(f"Cannot save a figure as {path}. End the name in .png, .pdf or .svg.")
    if isinstance(figure, StyledFigure):
        figure.fix_layout()
    with atomic_file(path) as file:
        figure.savefig(file, format=form, dpi=dpi, metadata=FORMATS[form])
