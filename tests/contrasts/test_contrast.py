"""Contrasts of simulated field studies whose truth is known."""

import itertools

import numpy as np
import pandas as pd
import pytest

import colsbm
from colsbm import ColsbmError, DoubtWarning
from tests.studies import colsbm_command

CHOOSY = np.kron([[4, 0.2], [0.2, 4]], np.ones((4, 5)))
QUICK = {"draws": 3, "effort": 0.1}


def records(n_sites=12, months=1, *, changed=False, effort=1.0, site_spread=0.0, seed=0):
    """A long table. Every second site is treated."""
    rng, rows = np.random.default_rng(seed), []
    for site in range(n_sites):
        is_treated, own = site % 2 == 1, rng.lognormal(0, site_spread, CHOOSY.shape)
        mean = np.full(CHOOSY.shape, 2.1) if is_treated and changed else CHOOSY
        for month in range(months):
            counts = rng.poisson(mean * own * (effort if is_treated else 1))
            about = (
                f"site {site}",
                f"pair {site // 2}",
                month,
                "mown" if is_treated else "control",
            )
            rows += [
                (
                    *about,
                    10.0 * is_treated + site / 10,
                    f"Planta {'abcdefgh'[i]}ica",
                    f"Apis {'abcdefghij'[j]}ensis",
                    counts[i, j],
                )
                for i, j in zip(*counts.nonzero(), strict=True)
            ]
    columns = ["site", "pair", "month", "treatment", "cuts", "plant", "pollinator", "visits"]
    return pd.DataFrame(rows, columns=columns)


def study(*arguments, **options):
    table = records(*arguments, **options)
    return colsbm.read(table, bipartite=True, network_column=["site", "month"])


def replies(result):
    return result.answers.set_index("question")["answer"].to_dict()


@pytest.mark.parametrize("by", ["treatment", "cuts"])
def test_a_loss_of_specialisation_is_found(by):
    result = colsbm.contrast(study(changed=True), by, "site", **QUICK)
    assert replies(result)["contrast"] == "yes"
    assert (result.tests["p_adjusted"] >= result.tests["p_value"] - 1e-12).all()
    [h2] = result.tests[result.tests["statistic"].str.contains("h2")].itertuples()
    assert h2.lower < h2.effect < h2.upper < 0


def test_more_visits_are_not_another_structure():
    webs = study(20, effort=0.4)
    assert replies(colsbm.contrast(webs, "treatment", "site", **QUICK)) == {
        "contrast": "no",
        "totals": "yes",
    }
    raw = colsbm.contrast(webs, "treatment", "site", rarefy=False, **QUICK)
    assert raw.p_value < 0.01
    assert replies(raw)["contrast"] == "cannot tell"


@pytest.mark.parametrize("n_pairs", [6, 7])
def test_a_few_noisy_pairs_are_too_few_for_a_no(n_pairs):
    webs = study(2 * n_pairs, site_spread=0.8)
    result = colsbm.contrast(webs, "treatment", "site", "pair", **QUICK)
    assert result.smallest_p < 0.05 < result.p_value
    assert replies(result)["contrast"] == "cannot tell"
    assert "a large change could have been missed" in result.verdict


@pytest.mark.parametrize("unit", [["month", "site"], "month"])
def test_a_unit_that_counts_one_site_several_times_is_doubted(unit):
    webs = study(6, 3, changed=True)
    with pytest.warns(DoubtWarning, match='unit="site"'):
        assert (
            replies(colsbm.contrast(webs, "treatment", unit, **QUICK))["contrast"] == "cannot tell"
        )
    with pytest.raises(colsbm.ColsbmError, match=r"only marks repeated surveys\.$"):
        colsbm.contrast(webs, "treatment", "site", "month", **QUICK)


def test_presences_that_differ_only_in_sampling_get_no_yes():
    table = records(16, effort=0.04)
    webs = colsbm.read(table, bipartite=True, network_column="site", binarise=True)
    result = colsbm.contrast(webs, "treatment", "site", **QUICK)
    assert result.p_value < 0.01
    assert replies(result)["contrast"] == "cannot tell"


def test_presences_with_the_same_species_and_other_links_get_a_yes():
    table = records(16, changed=True)
    webs = colsbm.read(table, bipartite=True, network_column="site", binarise=True)
    assert replies(colsbm.contrast(webs, "treatment", "site", **QUICK))["contrast"] == "yes"


def test_a_handful_of_counts_gives_no_no():
    with pytest.warns(DoubtWarning, match="only 10"):
        result = colsbm.contrast(study(20), "treatment", "site", rarefy=10, **QUICK)
    assert result.p_value > 0.1
    assert replies(result)["contrast"] == "cannot tell"


def test_repeated_surveys_are_not_replicates():
    webs = study(8, 6, site_spread=0.8)
    by_site = colsbm.contrast(webs, "treatment", "site", **QUICK)
    assert by_site.smallest_p == pytest.approx(1 / 35)
    assert replies(by_site)["contrast"] != "yes"
    with pytest.warns(DoubtWarning, match="site"):
        careless = colsbm.contrast(webs, "treatment", **QUICK)
    assert replies(careless)["contrast"] == "cannot tell"


def test_four_pairs_cannot_tell_however_large_the_effect():
    result = colsbm.contrast(study(8, changed=True), "treatment", "site", "pair", **QUICK)
    assert result.p_value == result.smallest_p == 0.125
    assert replies(result)["contrast"] == "cannot tell"


def test_a_label_that_varies_inside_units_is_exchanged_there():
    result = colsbm.contrast(study(6, 2), "month", "site", levels=[0, 1], **QUICK)
    assert (result.record["varies_inside_units"], result.smallest_p) == (True, 2 / 2**6)


def test_p_values_are_those_of_counting_every_split():
    result = colsbm.contrast(study(8, seed=3), "treatment", "site", **QUICK)
    is_mown = (result.points["label"] == "mown").to_numpy()
    splits = [np.isin(range(8), each) for each in itertools.combinations(range(8), 4)]
    for row in result.tests.itertuples():
        values = result.points[row.statistic].to_numpy()
        gaps = np.array([abs(values[x].mean() - values[~x].mean()) for x in [is_mown, *splits]])
        assert abs(row.effect) == pytest.approx(gaps[0])
        assert row.p_value == pytest.approx(np.mean(gaps[1:] >= gaps[0] - 1e-12))


def test_one_tiny_network_is_left_out_with_a_note():
    table = records()
    table = table[(table["site"] != "site 0") | (table.groupby("site").cumcount() < 2)]
    webs = colsbm.read(table, bipartite=True, network_column="site")
    result = colsbm.contrast(webs, "treatment", **QUICK)
    assert result.record["rarefied_to"] > 100
    assert "site 0" in " ".join(result.notes)


def test_food_webs_get_their_own_indices(two_kinds):
    about = pd.DataFrame({"network": list("abcxyz"), "kind": list("cccmmm")})
    webs = colsbm.Collection(two_kinds.networks, metadata=about)
    result = colsbm.contrast(webs, "kind", effort=0.1)
    assert result.p_value == result.smallest_p == 0.1
    assert not any("h2" in each for each in result.indices)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"by": "treatmnet"}, "Did you mean 'treatment'"),
        ({"by": "month"}, "month"),
        ({"by": "pair", "within": "pair"}, "pair"),
        ({"by": "treatment", "within": "site"}, "site"),
    ],
)
def test_a_design_that_cannot_be_tested_is_refused(options, message):
    with pytest.raises(ColsbmError, match=message):
        colsbm.contrast(study(4), **options)


def test_the_command_saves_and_draws(tmp_path):
    records(changed=True).to_csv(tmp_path / "visits.csv", index=False)
    reading = [tmp_path / "visits.csv", "--bipartite", "--network-column", "site"]
    outputs = ["--save", tmp_path / "c.colsbm", "--plot", tmp_path / "c.png"]
    text = colsbm_command("contrast", *reading, "--by", "treatment", "--effort", 0.1, *outputs)
    result = colsbm.load(tmp_path / "c.colsbm")
    assert replies(result)["contrast"] == "yes"
    assert result.verdict in text
    assert result.methods in text
    assert (tmp_path / "c.png").stat().st_size > 0


def test_indices_are_those_of_r(shared):
    theirs = pd.read_csv(shared / "reference/vazquez_indices.csv", index_col=0)
    ours = colsbm.indices(colsbm.read(shared / "data/vazquez", bipartite=True))
    ours = ours.set_index("network").loc[theirs.index]
    np.testing.assert_allclose(ours.drop(columns="h2"), theirs.drop(columns="H2"), rtol=1e-5)
    np.testing.assert_allclose(ours["h2"], theirs["H2"], atol=1e-3)
