"""Scores against their definitions."""

import numpy as np
import pytest

from colsbm.model import scores


def test_scores_against_their_definitions():
    assert scores.roc_auc(np.array([0.9, 0.5]), np.array([0.5, 0.1, 0.95])) == 3.5 / 6
    assert np.isnan(scores.roc_auc(np.array([]), np.array([0.5])))
    assert scores.adjusted_rand_index([0, 0, 1, 1], [0, 0, 1, 2]) == pytest.approx(4 / 7)
    assert scores.adjusted_rand_index([0, 0, 1, 1], [0, 1, 0, 1]) == pytest.approx(-0.5)
    assert scores.adjusted_rand_index([3, 3], [1, 1]) == 1
    assert scores.adjusted_rand_index([0, 0, 0], [0, 0, 1]) == 0
    truth = np.array([[0.1, 0.2], [0.3, 0.4]])
    assert scores.connectivity_rmse(truth[::-1, ::-1] + 0.01, truth) == pytest.approx(0.01)
    assert scores.support_recovered(truth[:, ::-1] > 0.15, truth > 0.15)
    assert not scores.support_recovered(truth[::-1] > 0.15, truth > 0.15)
