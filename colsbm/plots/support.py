"""Which network has which block, and how many of its nodes are in it."""

import numpy as np
from matplotlib.figure import Figure

from colsbm.model.variants import model_title
from colsbm.plots.panels import bare, name_rows, rows_height
from colsbm.plots.style import new_figure
from colsbm.results.fit import Fit
from colsbm.results.names import block_names
from colsbm.results.partition import Partition


def draw(result: Fit | Partition) -> Figure:
    fit = result.whole if isinstance(result, Partition) else result
    support, names = fit.estimate.parameters.support, block_names(fit.shape)
    shares = fit.statistics.sizes / fit.block_model.side_nodes
    figure = new_figure(4.5 + 0.24 * len(names), max(2.4, rows_height(len(support)) + 1.1))
    axes = figure.subplots()
    cells = np.ma.array(shares, mask=~support)
    image = axes.imshow(cells, "viridis_r", vmin=0, aspect="auto", interpolation="nearest")
    axes.set_xticks(range(len(names)), names)
    name_rows(axes, fit.networks.names)
    bare(axes)
    axes.set_xlabel("Block")
    empty = f"{(~support).sum()} of {support.size} cells empty (white)"
    figure.suptitle(f"Support of the {model_title(fit.model)}: {empty}")
    figure.colorbar(
        image, label="Share of the network's nodes", shrink=min(1, 2.5 / figure.get_figheight())
    )
    return figure
