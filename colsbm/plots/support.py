"""Which network has which role, and how many of its species are in it."""

import numpy as np
from matplotlib.figure import Figure

from colsbm.model.variants import model_in_words
from colsbm.plots.panels import bare, name_rows, rows_height
from colsbm.plots.rates import part_of
from colsbm.plots.style import NARROW, PAGE, WIDE, heading, new_figure
from colsbm.results.fit import Fit
from colsbm.results.names import block_names
from colsbm.results.partition import Partition


def draw(result: Fit | Partition) -> Figure:
    fit = result.whole if isinstance(result, Partition) else result
    names = block_names(fit.shape)
    counts = np.array(
        [np.bincount(each.argmax(1), minlength=len(names)) for each in fit.estimate.memberships]
    )
    figure = new_figure(
        NARROW if len(names) <= 6 else WIDE, min(PAGE, max(2, rows_height(len(counts)) + 1))
    )
    axes = figure.subplots()
    cells = np.ma.masked_equal(counts / fit.block_model.side_nodes, 0)
    image = axes.imshow(
        cells, part_of("Blues", 0.2, 1), vmin=0, aspect="auto", interpolation="nearest"
    )
    axes.set_xticks(range(len(names)), names)
    name_rows(axes, fit.networks.names)
    bare(axes)
    axes.set_xlabel("Role")
    heading(figure, f"{model_in_words(fit.model)}. White: the network has no species in the role.")
    figure.colorbar(image, label="Share of species", shrink=min(1, 2.5 / figure.get_figheight()))
    return figure
