"""Blocks are matched across networks as a general solver would match them."""

from types import SimpleNamespace

import numpy as np
from scipy.optimize import linear_sum_assignment

from colsbm.search.matching import _assign


def test_blocks_are_assigned_as_a_solver_would():
    gain = np.random.default_rng(0).normal(size=(200, 3, 3))
    order = _assign(SimpleNamespace(same_side=True), gain)
    assert order.tolist() == [linear_sum_assignment(-each)[1].tolist() for each in gain]
