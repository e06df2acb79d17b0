"""Files that were saved in format 2 open whole, and can be worked with."""

import json

import pytest

import colsbm
from tests.conftest import DATA

FOLDER = DATA / "format-2"
EXPECTED = json.loads((FOLDER / "expected.json").read_text())


@pytest.mark.parametrize("name", ["covariates", "presences", "negative_binomial", "tweedie"])
def test_fits(name, tmp_path):
    colsbm.load(FOLDER / f"fit_{name}.colsbm").save(tmp_path / "again.colsbm")
    for fit in map(colsbm.load, (FOLDER / f"fit_{name}.colsbm", tmp_path / "again.colsbm")):
        expected = EXPECTED[name]
        assert (fit.bicl, fit.dispersion) == (expected["bicl"], expected["dispersion"])
        assert fit.predict("a").to_numpy().sum() == pytest.approx(expected["predicted"])
        assert list(fit.coefficients["estimate"]) == expected["estimates"]
        assert fit.coefficients["standard_error"].notna().all()
        assert fit.simulate().networks.names == ["a", "b"]


@pytest.mark.parametrize("name", ["counts", "partition", "presences"])
def test_checks(name):
    outcome, expected = colsbm.load(FOLDER / f"check_{name}.colsbm"), EXPECTED[f"check_{name}"]
    assert list(outcome.networks["gain"]) == expected["gains"]
    assert outcome.p_values == expected["p_values"]
    assert outcome.node_stability.sum() == expected["stability"]
    assert {"structure", "beyond_degrees", "roles"} <= set(outcome.answers["question"])
    assert outcome.firm_roles["n_nodes"].sum() == len(outcome.stability)
    assert outcome.plot().axes


def test_a_shuffle_of_counts_that_had_no_power_no_longer_says_no():
    assert EXPECTED["check_counts"]["beyond_degrees"] is False
    assert colsbm.load(FOLDER / "check_counts.colsbm").beyond_degrees is None


def test_a_ranking():
    scores = colsbm.load(FOLDER / "ranking.colsbm").scores("a")
    assert scores.to_numpy().sum() == pytest.approx(EXPECTED["ranking"]["scores"])
