"""Traits by block, species across networks, and block shares against metadata."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import colsbm
from colsbm.results.descriptions import shares_against


def web(*links):
    names = sorted({name for link in links for name in link})
    table = pd.DataFrame(0, names, names)
    for row, column in links:
        table.loc[row, column] = 1
    return table


def species_in(webs, **options):
    return list(colsbm.fit(colsbm.Collection(webs, **options), "iid").species["species"])


def test_names_match_loosely_and_placeholders_never():
    placeholders = [("Unidentified sp1", "sp. 2"), ("17", "Baetis sp. A")]
    webs = {
        "a": web(("Baetis rhodani", "Salmo trutta"), ("Algae", "Gammarus"), *placeholders),
        "b": web(("baetis_rhodani", "Salmo  Trutta"), ("Periphyton", "Asellus"), *placeholders),
    }
    assert species_in(webs) == ["Baetis rhodani", "Salmo trutta"]
    assert species_in(webs, synonyms={"periphyton": "algae"})[0] == "Algae"
    assert species_in(webs, match_species=False) == []


def test_turnover_and_rewiring_by_hand():
    # One link is shared, two are rewired among the three shared species, and one needs a newcomer.
    first = web(("grass", "vole"), ("vole", "owl"))
    second = web(("grass", "vole"), ("grass", "owl"), ("vole", "fox"))
    row = colsbm.fit({"a": first, "b": second}, "iid").turnover.iloc[0]
    assert row["shared_species"] == 3
    assert list(row[["link_dissimilarity", "turnover", "rewiring"]]) == [3 / 5, 1 / 5, 2 / 5]


def test_traits_by_block_count_the_missing(chains):
    blocks = chains.blocks["a"]
    mass = np.where(np.arange(40) < 3, np.nan, 10.0**blocks)
    traits = pd.DataFrame({"node": chains.networks["a"].row_labels, "mass": mass})
    webs = colsbm.Collection(chains.networks[["a"]], traits=traits)
    table = colsbm.fit(webs, "iid").traits_by_block
    assert list(table["median"]) == [10, 100, 1000]
    assert (table["n"].sum(), table["n_missing"].sum()) == (37, 3)
    with pytest.warns(UserWarning, match="no value for 14.6% of the pairs"):
        fit = colsbm.fit(webs, "iid", covariates={"ratio": {"log_ratio": "mass"}}, n_blocks=1)
    assert len(fit.blocks) == 40


def test_permutations_find_a_trend_and_hold_their_level():
    rng = np.random.default_rng(0)
    metadata = pd.DataFrame({"pH": np.arange(10.0)})

    def related(trend):
        shares = pd.DataFrame(rng.random((10, 4)))
        shares[0] += trend * metadata["pH"]
        table = shares_against(shares, metadata, "pH", 499, 0)
        assert table["correlation"][0] == pytest.approx(
            stats.spearmanr(shares[0].round(3), metadata["pH"]).statistic
        )
        return table["p_adjusted"].min() <= 0.05

    assert related(1)
    assert np.mean([related(0) for _ in range(100)]) < 0.1


def test_a_trait_that_only_marks_the_side_names_no_role():
    plants, bees = [f"p{i}" for i in range(10)], [f"b{i}" for i in range(10)]
    links = pd.DataFrame(np.kron([[1, 1], [1, 0]], np.ones((5, 5))), plants, bees)
    traits = pd.DataFrame({"species": plants + bees, "kind": ["herb"] * 10 + ["insect"] * 10})
    webs = colsbm.Collection({"a": links}, bipartite=True, traits=traits)
    names = colsbm.fit(webs, "iid", n_blocks=(2, 2)).role_cards["name"]
    assert not names.str.contains("herb|insect").any()
