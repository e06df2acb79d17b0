"""The structure under several joint models, one above the other: the paper's Figure 2."""

from matplotlib.figure import Figure

from colsbm.plots.structure import side_by_side
from colsbm.results.fit import Fit

# No more fit on a page.
MAX_MODELS = 4


def draw(fits: list[Fit]) -> Figure:
    best = sorted(fits, key=lambda fit: -fit.bicl)[:MAX_MODELS]
    return side_by_side([fit for fit in fits if fit in best])
