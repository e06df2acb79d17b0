"""Degenerate networks get a sensible fit, and bad ones a clear error."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import colsbm
from colsbm import Collection, ColsbmError
from colsbm.model.variants import model_names
from tests.cases import KINDS, switches

RANDOM = (np.random.default_rng(0).random((12, 12)) < 0.3) * 1.0
UNSEEN_NODE = RANDOM.copy()
UNSEEN_NODE[0] = UNSEEN_NODE[:, 0] = np.nan
DEGENERATE = {
    "empty": [np.zeros((6, 6))],
    "all empty": [np.zeros((6, 6)), np.zeros((4, 4))],
    "complete": [np.ones((6, 6)), np.ones((5, 5))],
    "empty first": [np.zeros((6, 6)), RANDOM],
    "empty and complete": [np.ones((7, 7)), np.zeros((6, 6)), RANDOM],
    "isolated nodes": [np.pad(RANDOM, (0, 4)), RANDOM],
    "two nodes": [[[0, 1], [0, 0]], [[0, 1], [1, 0]]],
    "unobserved node": [UNSEEN_NODE, RANDOM],
}


def assert_sensible(result):
    assert np.isfinite([result.bicl, result.icl, result.bound]).all()
    assert result.bound < 1e-6
    for name in result.networks:
        predicted = result.predict(name).to_numpy()
        assert np.isfinite(predicted).all()
        assert predicted.min() >= 0
        assert result.distribution == "poisson" or predicted.max() <= 1


@pytest.mark.parametrize("distribution", ["bernoulli", "poisson"])
@pytest.mark.parametrize("case", DEGENERATE)
def test_degenerate_networks(case, distribution):
    for fit in colsbm.compare(
        DEGENERATE[case], distribution=distribution, effort=0.5
    ).fits.values():
        assert_sensible(fit)
        assert len(fit.roles)
        assert fit.likely_links(2)["probability"].between(0, 1).all()


def test_empty_and_complete_networks_have_one_block():
    for value in (0, 1):
        fit = colsbm.fit([np.full((8, 8), value)] * 2, "deltapi")
        assert fit.n_blocks == 1
        assert fit.connectivity[0, 0] == pytest.approx(value, abs=1e-6)


@settings(max_examples=60)
@given(st.data(), st.sampled_from(KINDS), st.sampled_from([1, 1, 3, 10**6]), st.integers(0, 2**32))
def test_any_tiny_collection_gives_a_fit_or_our_error(data, kind, largest, seed):
    rng, matrices = np.random.default_rng(seed), []
    for _ in range(rng.integers(1, 4)):
        shape = rng.integers(1, 8, 2) if kind == "bipartite" else (rng.integers(2, 8),) * 2
        matrix = rng.choice([0, 1, largest, np.nan], shape, p=rng.dirichlet([0.5] * 4))
        matrices.append(np.triu(matrix) + np.triu(matrix).T if kind == "undirected" else matrix)
    model, count = (
        data.draw(st.sampled_from(model_names(kind))),
        data.draw(st.sampled_from([None, 2, 5])),
    )
    options = {
        "distribution": "poisson" if largest > 1 else "bernoulli",
        "n_blocks": (count, count) if kind == "bipartite" else count,
    }
    try:
        fit = colsbm.fit(Collection(matrices, **switches(kind)), model, effort=0.3, **options)
    except ColsbmError:
        return
    assert_sensible(fit)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: colsbm.fit([RANDOM], n_blocks=13), "13 roles.*only 12 species"),
        (lambda: colsbm.fit([-RANDOM], distribution="poisson"), "'1' has negative"),
        (lambda: colsbm.fit([RANDOM / 2], distribution="poisson"), r"fractions.*0\.5 at \(1, 2\)"),
        (lambda: colsbm.fit([RANDOM * 3]), "weights.*binarise.*poisson"),
        (lambda: colsbm.fit([RANDOM], "deltpi"), "Did you mean 'deltapi'"),
        (lambda: colsbm.fit([RANDOM], "rho"), "Unknown model for directed"),
        (lambda: colsbm.fit([RANDOM], distribution="Poisson"), "Did you mean 'poisson'"),
        (lambda: colsbm.fit([RANDOM], n_blocks=(4, 2)), r"got \(4, 2\)"),
        (lambda: colsbm.fit([RANDOM], n_blocks=0), "at least 1"),
        (lambda: colsbm.fit([RANDOM], seed=-1), "seed"),
        (lambda: colsbm.fit([RANDOM], effort=float("nan")), "effort"),
        (lambda: colsbm.fit("webs/"), "colsbm.read"),
        (lambda: colsbm.fit(Collection([RANDOM], bipartite=True), n_blocks=2), "pair"),
        (lambda: Collection({"a": RANDOM}, directed=False), "'a' is declared undirected"),
        (lambda: Collection([nx.path_graph(3), nx.path_graph(3, nx.DiGraph)]), "cannot mix"),
        (lambda: Collection([np.zeros((3, 4))]), "3 x 4.*bipartite"),
        (lambda: Collection([np.zeros((1, 1))]), "fewer than two nodes"),
        (lambda: Collection([np.full((3, 3), np.nan)]), "no observed dyad"),
        (lambda: Collection([[[0, np.inf], [0, 0]]]), "infinite"),
        (lambda: Collection([[["a", "b"], ["c", "d"]]]), "not a matrix of numbers"),
        (lambda: Collection([pd.DataFrame(0, ["a", "b"], ["a", "c"])]), "different labels"),
        (lambda: Collection([pd.DataFrame(0, ["a", "a"], ["a", "a"])]), "repeats the label 'a'"),
        (lambda: Collection([nx.path_graph(3)], bipartite=True), "attribute 'bipartite'"),
        (lambda: Collection({}), "at least one"),
        (lambda: Collection({"pond": RANDOM})["pnd"], "Did you mean 'pond'"),
        (lambda: colsbm.simulate([5], [[0.9]], [1], density=2), "does not allow"),
        (lambda: colsbm.simulate([5], np.eye(2), [0.5, 0.6]), "sum to 1"),
        (lambda: colsbm.simulate([5], np.eye(2), [0.2, 0.3, 0.5]), "shapes"),
    ],
)
def test_clear_errors(call, message):
    with pytest.raises(ColsbmError, match=message):
        call()


def test_every_form_of_a_network_is_the_same_network():
    labels = [f"s{index}" for index in range(12)]
    frame = pd.DataFrame(RANDOM, labels, labels)
    forms = [RANDOM, RANDOM > 0, sparse.coo_matrix(RANDOM), frame.iloc[:, ::-1], nx.DiGraph(frame)]
    for network in Collection(forms).networks:
        np.testing.assert_array_equal(network.to_dense(), RANDOM * (1 - np.eye(12)))
        assert network.self_loops == RANDOM.trace()
    two_mode = Collection([nx.complete_bipartite_graph(2, 3)], bipartite=True)
    assert two_mode["1"].to_dense().tolist() == [[1, 1, 1]] * 2


def test_a_collection_is_a_frozen_copy():
    matrix = sparse.csr_array(RANDOM)
    networks = Collection([matrix])
    matrix.data[:] = 7
    assert networks["1"].links.max() == 1
    with pytest.raises(ValueError, match="read-only"):
        networks["1"].links.data[0] = 2
