"""A search spends by need, and says how many of its starts agreed."""

import numpy as np
import pytest

import colsbm
from benchmarks.record import collection_of
from colsbm.search import tuning


@pytest.fixture(scope="module")
def unlike_webs():
    """Six simulated networks that share nothing, so that roles can be matched in many ways."""
    rates = np.random.default_rng(0).uniform(0, 0.9, (6, 4, 4)) ** 2
    return colsbm.simulate([36] * 6, rates, [1 / 4] * 4, seed=0).networks


@pytest.fixture(scope="module")
def hard_fit(unlike_webs):
    return colsbm.fit(unlike_webs, "iid")


def test_an_easy_collection_stops_at_two_starts_that_agree(chain_fit):
    assert (chain_fit.n_starts, chain_fit.n_agreeing) == (2, 2)
    assert "2 of the search's 2 starts reached this score. A better fit may" in repr(chain_fit)


def test_a_hard_collection_gets_more_starts_and_says_that_they_differ(hard_fit):
    assert hard_fit.n_starts > 2
    assert hard_fit.n_agreeing < hard_fit.n_starts / 2
    assert "Only one start of the search reached" in repr(hard_fit)


def test_a_population_beats_single_searches_of_a_hard_collection(unlike_webs, hard_fit):
    quick = [colsbm.fit(unlike_webs, "iid", effort=0.4, seed=seed) for seed in range(3)]
    assert {each.n_starts for each in quick} == {1}
    assert hard_fit.bicl > np.mean([each.bicl for each in quick]) + 2


def test_a_saved_fit_keeps_its_count_of_starts(hard_fit, tmp_path):
    hard_fit.save(tmp_path / "fit.colsbm")
    opened = colsbm.load(tmp_path / "fit.colsbm")
    assert (opened.n_starts, opened.n_agreeing) == (hard_fit.n_starts, hard_fit.n_agreeing)


def test_a_model_fits_as_well_alone_as_in_a_comparison(chains, chain_fit):
    assert colsbm.compare(chains.networks, ["iid", "pi"]).fits["pi"].bicl == chain_fit.bicl


def test_two_searches_that_end_close_by_chance_do_not_cut_the_population_short(shared, monkeypatch):
    monkeypatch.setenv("COLSBM_DATA", str(shared / "data"))
    webs = collection_of("mangal", "3258 88 2464 922 1498 1494")
    assert colsbm.fit(webs, "pi").n_starts == tuning.STARTS
