"""Shuffles keep what they promise, and lose the rest."""

import numpy as np
import pytest
from scipy import sparse

from colsbm.checks.shuffling import modules_of, shuffled
from colsbm.checks.statistics import nestedness
from colsbm.networks import Network
from tests.cases import KINDS, small_collection


def assert_valid_shuffle(network, other):
    before, after = network.to_dense(), other.to_dense()
    assert (np.isnan(before) == np.isnan(after)).all()
    for axis in (0, 1):
        assert ((before > 0).sum(axis) == (after > 0).sum(axis)).all()
        np.testing.assert_allclose(np.nansum(before, axis), np.nansum(after, axis), rtol=1e-3)
    assert not other.links.multiply(network.unobserved).count_nonzero()
    assert network.kind == "bipartite" or not other.links.diagonal().any()
    assert network.kind != "undirected" or np.allclose(after, after.T, equal_nan=True)
    assert ((before > 0) != (after > 0)).any()


@pytest.mark.parametrize("is_planted", [False, True])
@pytest.mark.parametrize("missing", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_degrees_and_unobserved_dyads_stay(kind, missing, is_planted):
    [network] = small_collection(kind, "bernoulli", missing, sizes=(30,)).networks
    rng = np.random.default_rng(0)
    modules = modules_of([network], rng)[0] if is_planted else None
    assert_valid_shuffle(network, shuffled(network, rng, modules))


@pytest.mark.parametrize("kind", KINDS)
def test_planted_modules_have_the_odds_asked_for(kind):
    links = np.triu(np.random.default_rng(1).random((400, 400)) < 0.015, 1)
    network = Network.from_matrix("a", links | links.T, kind)
    [(rows, columns)] = modules_of([network], np.random.default_rng(0))
    planted = shuffled(network, np.random.default_rng(0), (rows, columns)).to_dense()
    inside, outside = (planted[(rows[:, None] == columns) == same].mean() for same in (True, False))
    assert 5 < (inside / (1 - inside)) / (outside / (1 - outside)) < 7.2


def test_every_arrangement_is_as_likely():
    network, rng = Network.from_matrix("a", np.eye(3), "bipartite"), np.random.default_rng(0)
    draws = [shuffled(network, rng).links.indices for _ in range(300)]
    _, counts = np.unique(draws, axis=0, return_counts=True)
    assert len(counts) == 6
    assert counts.min() > 30


def test_nestedness_of_a_staircase_and_of_a_diagonal():
    assert nestedness(sparse.csr_array(np.tri(5))) == 1
    assert nestedness(sparse.csr_array(np.eye(5))) == 0
