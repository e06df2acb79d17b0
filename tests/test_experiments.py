"""Link prediction, the simulation scenarios and their scores."""

import itertools
import json

import numpy as np
import pandas as pd
import pytest

import colsbm
from colsbm.experiments import prediction, scenarios, scores
from colsbm.reproduction import outcomes, reproduction_table
from colsbm.study.batches import gather, run_predictions
from tests.cases import KINDS, small_collection, switches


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


@pytest.mark.parametrize("kind", KINDS)
def test_degrading_changes_the_chosen_cells_only(kind):
    network = small_collection(kind, "bernoulli", True).networks[0]
    before, rng = network.to_dense(), np.random.default_rng(0)
    fewer, removed, zeros = prediction.remove_links(network, 0.3, rng)
    assert len(removed) == round(0.3 * network.n_links) == network.n_links - fewer.n_links
    assert len(zeros) == network.n_dyads - network.n_links
    assert (before.flat[removed] == 1).all()
    assert (fewer.to_dense().flat[np.r_[removed, zeros]] == 0).all()
    partial, links, gaps = prediction.hide_dyads(network, 0.3, rng)
    assert (
        len(links) + len(gaps) == round(0.3 * network.n_dyads) == network.n_dyads - partial.n_dyads
    )
    assert (set(before.flat[links]), set(before.flat[gaps])) == ({1}, {0})
    assert np.isnan(partial.to_dense().flat[np.r_[links, gaps]]).all()


@pytest.mark.parametrize("experiment", prediction.EXPERIMENTS)
@pytest.mark.parametrize("kind", ["directed", "bipartite"])
def test_hidden_entries_cannot_influence_the_fit(monkeypatch, kind, experiment):
    """Two worlds that differ only in what gets hidden must give the very same fits."""
    networks, models = small_collection(kind, "bernoulli", False), ["sep", "pi", "delta"]
    name, degrade, fits, cut = networks.names[0], prediction.EXPERIMENTS[experiment], [], []

    def recorded_fit(*arguments, **options):
        fits.append(colsbm.fit(*arguments, **options))
        return fits[-1]

    def same_cut(network, fraction, rng):
        cut.append(degrade(networks[name], fraction, rng))
        seen = network.to_dense()
        hidden = np.r_[
            cut[0].positives, cut[0].negatives if experiment == "missing_dyads" else []
        ].astype(int)
        seen.flat[hidden] = np.nan if experiment == "missing_dyads" else 0
        return cut[-1]._replace(network=colsbm.Collection({name: seen}, **switches(kind))[name])

    monkeypatch.setattr(prediction, "fit", recorded_fit)
    prediction.run_replicate(networks, name, experiment, 0.4, 1, models, seed=0)
    monkeypatch.setitem(prediction.EXPERIMENTS, experiment, same_cut)
    prediction.run_replicate(networks, name, experiment, 0.4, 1, ["sep"], seed=0)
    other = networks[name].to_dense()
    other.flat[cut[0].positives] = 0
    world = colsbm.Collection(
        {each.name: each for each in networks.networks} | {name: other}, **switches(kind)
    )
    assert world.digest != networks.digest
    prediction.run_replicate(world, name, experiment, 0.4, 1, models, seed=0)

    assert len({fit.networks[name].digest for fit in fits}) == 1
    for first, second in zip(fits[:3], fits[4:], strict=True):
        assert first.predict(name).equals(second.predict(name))


def test_replicates_do_not_depend_on_batches_and_are_reused(monkeypatch, chains, tmp_path):
    design = {
        "networks": ["b"],
        "experiments": ["missing_links"],
        "fractions": [0.3],
        "models": ["iid"],
    }

    def run(folder, replicates):
        output = tmp_path / folder / f"{replicates}.json"
        run_predictions(chains.networks, design, replicates, {"seed": 0}, output, print)
        return output

    together = gather([run("one", [1, 2, 3])], "prediction")
    assert together.equals(gather([run("two", [3]), run("two", [1, 2])][::-1], "prediction"))
    assert together["auc"].nunique() == 3
    assert together["auc"].min() > 0.75
    monkeypatch.setattr(prediction, "fit", None)
    assert len(json.loads(run("two", [2, 3]).read_text())["prediction"]) == 2


@pytest.mark.parametrize(
    ("scenario", "value", "expected"),
    [
        ("accuracy", 0.24, {"right_blocks": 1, "support_recovered": 1, "joint_ari": 1, "rmse": 0}),
        ("accuracy", 0, {"fewer_blocks": 1, "pi_beats_iid": 0, "mean_ari": 0}),
        ("proportions", 0.28, {"pi_chosen": 1, "right_blocks": 1}),
        ("partitions", 0.4, {"ari": 1, "search_missed": 0}),
        ("finer_blocks", 0.4, {"search_missed": 0}),
        ("sizes", 160, {"ari_assortative": 1}),
    ],
)
def test_scenarios_recover_a_clear_truth(scenario, value, expected):
    rows = pd.DataFrame(scenarios.run_replicate(scenario, value, 1, 0, 1))
    assert rows[list(expected)].median().to_dict() == pytest.approx(expected, abs=0.05)
    table = reproduction_table({f"simulations.{scenario}": rows})
    assert len(table)
    assert set(table["outcome"]) <= {"agrees", "better", "differs"}


def test_outcomes_allow_for_monte_carlo_error():
    def outcome(paper, successes, better):
        return outcomes.mean(
            "", paper, pd.Series(np.arange(30) < successes).astype(int), better
        ).outcome

    assert outcome(0.5, 19, outcomes.HIGHER) == outcome(1, 30, outcomes.HIGHER) == "agrees"
    for successes, better in itertools.product((2, 28), (outcomes.HIGHER, outcomes.LOWER)):
        assert outcome(0.5, successes, better) == (
            "better" if (successes - 15) * better > 0 else "differs"
        )
