"""Sample coverage and rarefaction."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import colsbm
from colsbm import Collection, ColsbmError
from colsbm.networks import Network
from colsbm.networks.sampling import sample_coverage


def counts(seed, mean, shape=(9, 12)):
    return np.random.default_rng(seed).negative_binomial(0.4, 0.4 / (0.4 + mean), shape)


@pytest.fixture
def webs():
    return Collection({"poor": counts(0, 0.6), "rich": counts(1, 6)}, bipartite=True)


def test_coverage_of_three_real_networks(shared):
    webs = colsbm.read(shared / "data" / "vazquez", bipartite=True)
    coverage = webs.table.set_index("name")["coverage"][["Safariland", "vazarr", "vazcer"]]
    assert coverage.tolist() == pytest.approx([0.989385, 0.974795, 0.978825], abs=1e-6)


def test_the_coverage_of_a_smaller_sample_is_the_chance_that_the_next_record_is_known():
    network = Network.from_matrix("a", [[4, 1], [2, 1]], "bipartite")
    records = [0, 0, 0, 0, 1, 2, 2, 3]
    for total in range(1, 8):
        is_known = [
            records[following] in {records[each] for each in drawn}
            for drawn in combinations(range(8), total)
            for following in set(range(8)) - set(drawn)
        ]
        assert sample_coverage(network, total) == pytest.approx(np.mean(is_known))


@pytest.mark.parametrize(("weight", "cause"), [(1, "presences"), (2.5, "2.5 at")])
def test_only_counts_have_a_coverage_and_can_be_rarefied(weight, cause):
    webs = Collection({"a": [[0, weight], [1, 0]]})
    assert webs.table["coverage"].isna().all()
    with pytest.raises(ColsbmError, match=cause):
        webs.rarefy()


@pytest.mark.parametrize("kind", [{"bipartite": True}, {"directed": True}, {"directed": False}])
def test_a_draw_is_a_seeded_part_of_the_records(kind):
    matrices = [counts(seed, mean, (9, 9)) for seed, mean in enumerate([1, 5])]
    webs = Collection([each + each.T for each in matrices], **kind)
    thinned = webs.rarefy(keep_species=True)
    assert set(thinned.table["total_weight"]) == {webs.table["total_weight"].min()}
    for name in webs:
        cells = thinned[name].to_dense()
        assert (cells <= webs[name].to_dense()).all()
        assert webs.kind != "undirected" or (cells == cells.T).all()
    assert webs.rarefy(20).digest == webs.rarefy(20.0).digest != webs.rarefy(20, seed=1).digest
    assert webs[["2"]].rarefy(20)["2"].digest == webs.rarefy(20)["2"].digest
    assert webs.rarefy(3).table["isolated"].sum() == 0


def test_each_record_has_the_same_chance_to_stay():
    webs = Collection({"a": [[30, 6], [3, 1]]}, bipartite=True)
    draws = [webs.rarefy(10, seed=seed, keep_species=True)["a"].to_dense() for seed in range(200)]
    assert np.mean(draws, axis=0) == pytest.approx(webs["a"].to_dense() / 4, abs=0.25)


def test_what_comes_with_a_species_stays_with_it():
    frame = pd.DataFrame(counts(2, 2), list("abcdefghi"), list("jklmnopqrstu"), dtype=float)
    frame.iloc[:, 0] = [np.nan] * 8 + [40]
    place = np.arange(frame.size).reshape(frame.shape)
    whole = Collection(
        {"x": frame},
        bipartite=True,
        traits=pd.DataFrame({"code": map(ord, "abcdefghijklmnopqrstu")}).set_axis(
            [*frame.index, *frame.columns]
        ),
        metadata=pd.DataFrame({"network": ["x"], "site": ["hill"]}),
    )["x"]
    whole = replace(whole, covariates={"place": place}, species=whole.labels)
    thinned = Collection([whole]).rarefy(12)["x"]
    rows, columns = list(thinned.row_labels), list(thinned.column_labels)
    assert thinned.n_nodes < whole.n_nodes
    assert thinned.traits["code"].tolist() == list(map(ord, thinned.labels))
    assert thinned.species == thinned.labels
    assert thinned.metadata == (("site", "hill"),)
    expected = pd.DataFrame(place, frame.index, frame.columns).loc[rows, columns]
    assert (thinned.covariates["place"] == expected.to_numpy()).all()
    assert (np.isnan(thinned.to_dense()) == frame.loc[rows, columns].isna().to_numpy()).all()


def test_a_common_coverage_takes_the_smallest_sample_that_reaches_it(webs):
    target = webs.table["coverage"].min()
    thinned = webs.rarefy(coverage=True)
    assert thinned["poor"].total_weight == webs["poor"].total_weight
    total = int(thinned["rich"].total_weight)
    assert sample_coverage(webs["rich"], total - 1) < target <= sample_coverage(webs["rich"], total)


@pytest.mark.parametrize("target", [{"total": 200}, {"coverage": 0.95}])
def test_a_network_under_the_target_is_left_out_aloud(webs, target):
    with pytest.warns(UserWarning, match="Left out 1 of 2 networks.*'poor'"):
        assert webs.rarefy(**target).names == ["rich"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"total": 10**6}, "totals run from"),
        ({"total": 0}, "at least 1"),
        ({"coverage": 90}, "such as 0.9"),
        ({"coverage": 1}, "coverages run from"),
        ({"total": 5, "coverage": 0.5}, "not to both"),
    ],
)
def test_impossible_targets_are_refused(webs, options, cause):
    with pytest.raises(ColsbmError, match=cause):
        webs.rarefy(**options)
