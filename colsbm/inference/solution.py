"""All that is fitted besides the memberships."""

from collections.abc import Sequence
from typing import NamedTuple

from colsbm.arrays import Array
from colsbm.model.criterion import Criterion, Parameters, Statistics
from colsbm.model.laws import Law


class Solution(NamedTuple):
    """`statistics` are those of the EM, and `latent` each network's other terms of the bound.

    `activities` has each network's, (ends, nodes, 1), if there are any. Those of a fit saved in
    format 2 have a value for each block. `activity_terms` is their part of `latent`.
    """

    law: Law
    parameters: Parameters
    criterion: Criterion
    statistics: Statistics
    latent: Array
    activities: Sequence[Array] = ()
    activity_terms: Array | float = 0.0
