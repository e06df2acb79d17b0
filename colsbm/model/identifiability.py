"""The paper's sufficient conditions for identifiability, checked at fitted parameters."""

from typing import NamedTuple

import numpy as np

from colsbm.arrays import Array
from colsbm.model.blocks import BlockModel
from colsbm.model.criterion import Parameters


class Condition(NamedTuple):
    """`number` is the paper's."""

    number: str
    statement: str
    holds: bool


def conditions(model: BlockModel, parameters: Parameters, tolerance: float) -> list[Condition]:
    """Values closer than `tolerance` count as equal."""
    connectivity, support = parameters.connectivity, parameters.support
    nodes, present = model.side_nodes[:, 0], support.sum(1)
    free_proportions, free_density = model.has_support, model.variant.free_density

    def distinct(values: Array) -> bool:
        return bool((np.diff(np.sort(values)) > tolerance).all())

    degrees = parameters.proportions @ connectivity.T
    distinct_degrees = (
        "the blocks of each network differ in expected degree",
        all(distinct(degree[has]) for degree, has in zip(degrees, support, strict=True)),
    )
    diagonal = np.diag(connectivity)
    distinct_diagonal = ("the within-block connectivities differ", distinct(diagonal))
    roomy = nodes >= 2 * present
    if not free_proportions:
        checks = [("some network has twice as many nodes as blocks", roomy.any()), distinct_degrees]
    else:
        checks = [("every network has twice as many nodes as blocks", roomy.all())]
        if not free_density:
            checks += [distinct_degrees, distinct_diagonal]
        else:
            checks.append(("the first network has density 1", parameters.density[0] == 1))
            if model.n_blocks >= 2:
                two_blocks = ("every network has two blocks", (present >= 2).all())
                checks += [distinct_degrees, two_blocks, distinct_diagonal]
            if model.n_blocks >= 3:
                ratios = np.subtract.outer(*[np.log(diagonal)] * 2)[
                    ~np.eye(len(diagonal), dtype=bool)
                ]
                shared = (support[1:] & (support.cumsum(0)[:-1] > 0)).sum(1)
                checks += [
                    ("the ratios of within-block connectivities differ", distinct(ratios)),
                    ("each network shares two blocks with those before it", (shared >= 2).all()),
                ]
    family = 1 + free_density + 2 * free_proportions
    return [
        Condition(f"{family}.{index}", statement, bool(holds))
        for index, (statement, holds) in enumerate(checks, start=1)
    ]
