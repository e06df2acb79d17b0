"""Shortcuts of the search, against the obvious way."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from colsbm.inference import engine as engine_module
from colsbm.inference.engine import FINAL, FIRST_HEAT, SECOND_HEAT
from colsbm.inference.entrants import entrants_of, unbuilt
from colsbm.inference.matching import _assign
from tests.test_em import random_starts


@pytest.mark.parametrize("budget", [1, 500, 10**6])
def test_a_race_of_entrants_equals_one_of_joined_candidates(monkeypatch, budget):
    _, engine, starts = random_starts("directed", "bernoulli", False, "pi", count=15)
    expected = starts
    for iterations, kept in ((FIRST_HEAT, 5), (SECOND_HEAT, 2), (FINAL, 2)):
        expected = engine.run(expected, iterations)
        expected = expected[np.argsort(-expected.scores[:, 0])[:kept]]

    monkeypatch.setattr(engine_module, "BATCH_MEMBERSHIPS", budget)
    field = entrants_of(starts[:1], starts[1:6]) + unbuilt((3,), starts.__getitem__, range(6, 15))
    finalists = engine.race(field, 2)
    np.testing.assert_allclose(finalists.scores, expected.scores)
    np.testing.assert_allclose(finalists.memberships, expected.memberships, atol=1e-8)


def test_blocks_are_assigned_as_a_solver_would():
    gain = np.random.default_rng(0).normal(size=(200, 3, 3))
    order = _assign(SimpleNamespace(same_side=True), gain)
    assert order.tolist() == [linear_sum_assignment(-each)[1].tolist() for each in gain]
