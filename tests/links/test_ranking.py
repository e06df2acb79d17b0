"""The ranking of missing links, on simulated collections."""

import numpy as np
import pandas as pd
import pytest

import colsbm
from colsbm.links.learning import PRIOR, RULE_PRIOR, clues_of, examples, hide_links
from colsbm.search.options import SearchOptions
from tests.cases import KINDS, small_collection

PLANTS, VISITORS = (
    [f"{genus} {each * 5}" for each in "abcdefghijklmnop"] for genus in ("Acer", "Apis")
)


@pytest.fixture(scope="module")
def sites():
    """Five sites that each see most of one random web, which has no blocks."""
    rng = np.random.default_rng(0)
    web = rng.random((16, 16)) < 0.3
    tables = {
        name: pd.DataFrame(web & (rng.random(web.shape) < 0.8), PLANTS, VISITORS) * 1
        for name in "vwxyz"
    }
    return colsbm.Collection(tables, bipartite=True), pd.DataFrame(web, PLANTS, VISITORS)


def auc(result):
    return result.validation.set_index("method")["auc"]["ranking"]


def test_records_elsewhere_find_the_links_unless_matching_is_off(sites, tmp_path):
    networks, web = sites
    colsbm.missing_links(networks).save(tmp_path / "links.colsbm")
    result = colsbm.load(tmp_path / "links.colsbm")
    top = result.top(5)
    assert all(web.loc[row, column] for row, column in top[["row", "column"]].to_numpy())
    assert top["reason"].str.contains("of the 4 other networks that have both").all()
    assert result.n_matched_species == 32
    assert auc(result) > 0.9
    assert auc(colsbm.missing_links(networks, match_species=False)) < 0.6


def test_random_networks_validate_at_chance():
    rng = np.random.default_rng(0)
    result = colsbm.missing_links({name: rng.random((50, 50)) < 0.15 for name in "ab"})
    assert result.validation["auc"].between(0.44, 0.56).all()


def test_a_hidden_link_reaches_no_clue(sites):
    whole = sites[0].networks
    seen = hide_links(whole, np.random.default_rng(0))
    search = SearchOptions(effort=0.3)
    for told, untold in zip(
        examples(whole, seen, search), examples(seen, seen, search), strict=True
    ):
        assert told.is_link.any()
        assert not untold.is_link.any()
        assert (told.clues == untold.clues).all()


def test_paths_and_records_equal_the_dense_formulas(sites):
    networks = sites[0].networks
    thin = np.ones((16, 1))
    clues, dense = clues_of(networks, [(thin, thin)] * 5)[0], [x.to_dense() for x in networks]
    rows, columns = (np.maximum(dense[0].sum(axis), 1) ** -0.5 for axis in (1, 0))
    paths = np.einsum("ia,a,ba,b,bj->ij", dense[0], columns, dense[0], rows, dense[0])
    np.testing.assert_allclose(clues.paths(np.arange(16)), paths)
    assert (clues.elsewhere(np.arange(16))[0] == sum(dense[1:])).all()


@pytest.mark.parametrize("kind", KINDS)
def test_top_lists_the_best_scores_among_absent_links(kind):
    networks = small_collection(kind, "poisson", True)
    result, name = colsbm.missing_links(networks, effort=0.3), networks.names[0]
    is_open = ~(networks[name].to_dense() > 0)
    if kind != "bipartite":
        is_open &= ~np.tri(16, dtype=bool) if kind == "undirected" else ~np.eye(16, dtype=bool)
    best = np.sort(result.scores(name).to_numpy()[is_open])[::-1][:5]
    np.testing.assert_allclose(result.top(5).query("network == @name")["score"], best)


def test_twins_tie_and_tiny_data_keep_the_usual_weights():
    links = np.array([[1, 1, 1, 1], [1, 0, 0, 0], [1, 0, 0, 0]])
    result = colsbm.missing_links(colsbm.Collection({"a": links}, bipartite=True))
    assert result.top(4)[["rank", "ties"]].to_numpy().tolist() == [[1, 5]] * 4
    usual, spread = (PRIOR + RULE_PRIOR) / 2, np.abs(PRIOR - RULE_PRIOR) / 2
    assert (np.abs(list(result.weights.values()) - usual) < spread + 0.3).all()
