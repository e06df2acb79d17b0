"""Hiding links and dyads, and finding them again."""

import json

import numpy as np
import pytest

import colsbm
from colsbm.links import experiment as prediction
from colsbm.study.running.batches import gather, run_predictions
from tests.cases import KINDS, small_collection, switches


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
