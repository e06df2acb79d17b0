"""Checks and verdicts on simulated collections whose truth is known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import colsbm
from colsbm.checks.belonging import refitted_evidence
from colsbm.results.evidence import Evidence
from colsbm.search.options import SearchOptions

# Not the same upside down, unlike a plain chain.
WEB = np.array([[0.01, 0.7, 0.35], [0.01, 0.02, 0.1], [0.01, 0.02, 0.5]])


@pytest.fixture(scope="module")
def webs():
    networks, _ = colsbm.simulate(dict.fromkeys("abc", 45), WEB, [0.2, 0.55, 0.25], seed=0)
    return {name: networks[name].to_dense() for name in networks}


@pytest.fixture(scope="module")
def communities():
    networks, _ = colsbm.simulate([36, 30], 0.04 + 0.55 * np.eye(2), [0.5, 0.5], seed=0)
    return colsbm.compare(networks, ["iid", "sep"], effort=0.3)


@pytest.fixture(scope="module")
def checked(communities):
    return colsbm.check(communities)


def test_the_verdict_accepts_true_members(webs):
    result = colsbm.compare(webs)
    assert all(each.belongs for each in result.evidence)
    assert "share a structure" in result.verdict


@pytest.mark.parametrize("case", ["random", "reversed"])
def test_the_verdict_names_a_stranger(webs, case):
    stranger = (
        webs["c"].T if case == "reversed" else np.random.default_rng(0).random((45, 45)) < 0.15
    )
    result = colsbm.compare(webs | {"c": stranger})
    assert [each.belongs for each in result.evidence] == [True, True, False]
    assert "'c'" in result.verdict
    assert ("reversed" in result.verdict) == (case == "reversed")
    assert "networks share a structure" not in result.verdict


def test_real_structure_passes(communities, checked):
    assert checked.p_values["bicl"] == 1 / 20
    assert checked.networks["belongs"].all()
    pd.testing.assert_frame_equal(checked.stability.drop(columns="stability"), communities.blocks)
    assert checked.stability["stability"].min() >= 0.9
    assert checked.agreement["ari_across"] > 0.95
    assert checked.statistics["within"].mean() > 0.8
    assert checked.best.best.bicl >= communities.best.bicl


def test_the_gain_is_that_of_three_fits(communities, checked):
    lead = communities.fits["iid"].bicl - communities.fits["sep"].bicl
    assert list(checked.networks["gain"]) == pytest.approx([lead, lead])


@pytest.mark.usefixtures("no_degree_test")
def test_the_check_finds_a_better_fit_than_a_spoilt_one(communities):
    good = communities.fits["iid"]
    spoilt = colsbm.fit(good.networks, "iid", n_blocks=1)
    spoilt.provenance["settings"] |= good.provenance["settings"]
    outcome = colsbm.check(spoilt, effort=0.3)
    assert outcome.best.bicl == pytest.approx(good.bicl, abs=0.5)
    assert "met a result better by" in outcome.verdict


def test_a_check_saves_and_does_not_depend_on_n_jobs(communities, checked, tmp_path):
    colsbm.check(communities, n_jobs=2).save(tmp_path / "check.colsbm")
    loaded = colsbm.load(tmp_path / "check.colsbm")
    assert str(loaded) == str(checked)
    for name in ("networks", "null", "stability", "statistics"):
        pd.testing.assert_frame_equal(getattr(loaded, name), getattr(checked, name))


@pytest.mark.usefixtures("no_degree_test")
def test_planted_groups_stay_together(two_kinds):
    groups = colsbm.partition(two_kinds.networks[list("abxy")], "iid", effort=0.2)
    together = colsbm.check(groups, effort=0.3).agreement["together"]
    assert (together.loc[list("abxy"), list("abxy")] == np.kron(np.eye(2), np.ones((2, 2)))).all(
        axis=None
    )


@pytest.mark.usefixtures("no_degree_test")
def test_a_partition_gets_no_lead_from_a_poor_fit_of_one_group(two_kinds):
    groups = colsbm.partition(two_kinds.networks[list("abxy")], "iid", effort=0.2)
    spoilt = replace(groups, whole=colsbm.fit(groups.networks, "iid", n_blocks=1))
    outcome = colsbm.check(spoilt, effort=0.3)
    assert outcome.best.whole.bicl > groups.whole.bicl - 5
    assert (
        f"leads one group by {outcome.best.score - outcome.best.whole.bicl:.1f}" in outcome.verdict
    )


def test_gains_do_not_pay_for_a_model_that_is_too_free():
    networks, _ = colsbm.simulate([40] * 8, WEB, [0.2, 0.55, 0.25], seed=0)
    alone, gains = colsbm.fit(networks, "sep"), []
    for model in ("iid", "pi"):
        joint = colsbm.fit(networks, model)
        evidence = refitted_evidence(joint, alone, ["iid", model], SearchOptions(effort=0.05))
        gains.append([each.gain for each in evidence])
    assert gains[1] == pytest.approx(gains[0], abs=1)
    assert all(each.belongs for each in colsbm.compare(networks, ["pi", "sep"]).evidence)


def test_a_network_in_one_block_does_not_belong():
    assert not Evidence("a", 30.0, None, fills_one_block=True).belongs
