"""Which network has which block, and how many of its nodes are in it."""

import numpy as np
from matplotlib.figure import Figure

from colsbm.model.variants import model_title
from colsbm.plots.panels import bare, name_rows, rows_height
from colsbm.plots.style import NARROW, WIDE, new_figure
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
        NARROW if len(names) <= 6 else WIDE, max(1.8, rows_height(len(counts)) + 0.8)
    )
    axes = figure.subplots()
    cells = np.ma.masked_equal(counts / fit.block_model.side_nodes, 0)
    image = axes.imshow(cells, "viridis_r", vmin=0, aspect="auto", interpolation="nearest")
    axes.set_xticks(range(len(names)), names)
    name_rows(axes, fit.networks.names)
    bare(axes)
    axes.set_xlabel("Block")
    figure.suptitle(
        f"{model_title(fit.model)}: no node in {(counts == 0).sum()} of {counts.size} cells (white)"
    )
    figure.colorbar(image, label="Share of nodes", shrink=min(1, 2.5 / figure.get_figheight()))
    return figure
