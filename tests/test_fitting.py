"""What every fit promises, and what it recovers from simulated data."""

import subprocess
import sys

import numpy as np
import pytest

import colsbm
from colsbm.model.scores import adjusted_rand_index, support_recovered
from colsbm.model.variants import model_names
from colsbm.search import estimate
from tests import slow_version
from tests.cases import DATA_CASES, MODEL_CASES, small_collection
from tests.conftest import CHAIN


def joint_ari(fit, truth, side=None):
    tables = fit.column_memberships if side == 1 else fit.row_memberships
    found = np.concatenate([table.to_numpy().argmax(1) for table in tables.values()])
    return adjusted_rand_index(
        found, np.concatenate([z if side is None else z[side] for z in truth.values()])
    )


@pytest.mark.parametrize(("kind", "distribution", "missing", "model"), MODEL_CASES)
def test_the_returned_criterion_is_that_of_the_returned_parameters(
    kind, distribution, missing, model
):
    networks = small_collection(kind, distribution, missing)
    fit = colsbm.fit(networks, model, distribution=distribution)
    assert fit.converged
    assert fit.bound == pytest.approx(slow_version.bound(fit), abs=1e-6)
    assert fit.bound - fit.bicl == pytest.approx(slow_version.penalty(fit), abs=1e-9)
    assert (
        fit.icl
        <= fit.bicl
        == max(fit.bicl_by_n_blocks.values())
        == fit.bicl_by_n_blocks[fit.n_blocks]
    )
    assert fit.density[0] == 1
    assert (fit.row_support == (fit.row_proportions > 0)).all()
    assert fit.row_support.any(0).all()
    np.testing.assert_allclose(fit.column_proportions.sum(1), 1)
    for index, name in enumerate(networks):
        rows, columns = (
            fit.row_memberships[name].to_numpy(),
            fit.column_memberships[name].to_numpy(),
        )
        np.testing.assert_allclose(rows.sum(1), 1)
        expected = np.einsum("iq,qr,jr->ij", rows, fit.connectivity * fit.density[index], columns)
        expected *= 1 if kind == "bipartite" else 1 - np.eye(len(rows))
        np.testing.assert_allclose(fit.predict(name), expected, atol=1e-9)
    assert [each.side_sizes for each in fit.simulate().networks.networks] == [
        each.side_sizes for each in networks.networks
    ]


@pytest.mark.parametrize(("kind", "distribution", "missing"), DATA_CASES)
def test_every_model_fits_one_network(kind, distribution, missing):
    networks = small_collection(kind, distribution, missing, sizes=(30,))
    comparison = colsbm.compare(networks, distribution=distribution, effort=0.5)
    assert sorted(comparison.table["model"]) == sorted(model_names(kind))
    assert np.ptp(comparison.table["bound"]) < 0.1
    assert comparison.shared_structure is None


def test_separate_fits_are_plain_sbms(chains):
    separate = colsbm.fit(chains.networks, "sep")
    alone = [colsbm.fit(chains.networks[[name]], "iid") for name in "abc"]
    assert separate.bicl == sum(fit.bicl for fit in alone)
    assert separate.predict("b").equals(alone[1].predict("b"))


def test_blocks_come_in_trophic_order(chains, chain_fit):
    assert (chain_fit.blocks["block"] == np.concatenate(list(chains.blocks.values()))).mean() > 0.97
    np.testing.assert_allclose(chain_fit.connectivity, CHAIN, atol=0.07)
    assert chain_fit.roles["trophic_level"].is_monotonic_increasing


@pytest.mark.parametrize("seed", range(3))
def test_support_and_densities_are_recovered(seed):
    rates = np.array(
        [[0.7, 0.1, 0.3, 0.05], [0.05, 0.5, 0.1, 0.6], [0.4, 0.05, 0.1, 0.3], [0.1, 0.2, 0.8, 0.05]]
    )
    proportions = np.array([[0.3, 0.4, 0.3, 0], [0, 0.3, 0.3, 0.4], [0.25] * 4])
    networks, truth = colsbm.simulate(
        [80, 90, 100], rates, proportions, density=[1, 0.6, 1.2], seed=seed
    )
    fit = colsbm.fit(networks, "deltapi", seed=seed)
    assert support_recovered(fit.support, proportions > 0)
    assert joint_ari(fit, truth) > 0.97
    np.testing.assert_allclose(fit.density, [1, 0.6, 1.2], rtol=0.1)


@pytest.mark.parametrize("seed", range(3))
def test_bipartite_blocks_and_both_supports_are_recovered(seed):
    rates = [[0.8, 0.1, 0.4, 0.05], [0.1, 0.6, 0.05, 0.3], [0.3, 0.3, 0.8, 0.7]]
    rows = np.array([[0.5, 0.5, 0], [0.3, 0.3, 0.4], [0.3, 0.4, 0.3]])
    columns = np.array([[0.25] * 4, [0.3, 0, 0.3, 0.4], [0.3, 0.4, 0.3, 0]])
    networks, truth = colsbm.simulate(
        [(90, 80)] * 3, rates, (rows, columns), bipartite=True, seed=seed
    )
    fit = colsbm.fit(networks, "pirho", seed=seed)
    assert fit.n_blocks == (3, 4)
    assert support_recovered(fit.row_support, rows > 0)
    assert support_recovered(fit.column_support, columns > 0)
    assert min(joint_ari(fit, truth, 0), joint_ari(fit, truth, 1)) > 0.9
    with pytest.raises(AttributeError, match="row_memberships"):
        _ = fit.memberships


@pytest.mark.parametrize(("bipartite", "seed"), [(False, 0), (True, 0), (True, 1), (True, 2)])
def test_communities_that_degrees_do_not_show_are_found_in_sparse_networks(bipartite, seed):
    size, shares = ((900, 900), ([0.25] * 4,) * 2) if bipartite else (1200, [0.25] * 4)
    networks, truth = colsbm.simulate(
        [size] * 2, 0.001 + 0.05 * np.eye(4), shares, bipartite=bipartite
    )
    fit = colsbm.fit(networks, "iid", seed=seed)
    assert fit.n_blocks == ((4, 4) if bipartite else 4)
    for name, blocks in truth.items():
        found = fit.row_memberships[name].to_numpy().argmax(1)
        assert adjusted_rand_index(found, blocks[0] if bipartite else blocks) > 0.97


@pytest.mark.parametrize("model", ["iid", "pi", "delta", "deltapi"])
def test_a_small_network_keeps_its_blocks_beside_a_large_random_one(model):
    connectivity = [0.1 + 0.4 * np.eye(3), np.full((3, 3), 0.25)]
    networks, truth = colsbm.simulate({"small": 64, "large": 400}, connectivity, [0.4, 0.3, 0.3])
    # Under iid, the large network's proportions make BIC-L prefer two blocks to the true three.
    fit = colsbm.fit(networks, model, n_blocks=3 if model == "iid" else None)
    found = fit.memberships["small"].to_numpy().argmax(1)
    assert adjusted_rand_index(found, truth["small"]) > 0.85


@pytest.mark.slow
def test_a_small_network_leaves_the_block_whose_rates_a_large_one_sets():
    connectivity = [0.1 + np.diag([0.45, 0.4, 0.35]), np.full((3, 3), 0.25)]
    shares, found = [[0.4, 0.3, 0.3], [1, 0, 0]], []
    for seed in range(8):
        networks, _ = colsbm.simulate([64, 640], connectivity, shares, seed=seed)
        found.append(colsbm.fit(networks, "pi").n_blocks)
    assert found.count(4) >= 7


def test_n_blocks_is_a_number_or_a_range(chains):
    assert colsbm.fit(chains.networks, n_blocks=5).bicl_by_n_blocks.keys() == {5}
    assert colsbm.fit(chains.networks, n_blocks=range(2, 8)).bicl_by_n_blocks.keys() == set(
        range(2, 8)
    )
    with pytest.warns(colsbm.BlockLimitWarning, match="2 roles"):
        assert colsbm.fit(chains.networks, n_blocks=(1, 2)).n_blocks == 2
    bipartite = small_collection("bipartite", "bernoulli", False)
    assert colsbm.fit(bipartite, "rho", n_blocks=(1, 3)).n_blocks == (1, 3)
    assert colsbm.fit(bipartite, "pi", n_blocks=(3, None)).n_blocks[0] == 3


def test_a_fit_that_did_not_converge_says_so(monkeypatch, chains):
    monkeypatch.setattr(estimate, "POLISH_ITERATIONS", 0)
    with pytest.warns(colsbm.ConvergenceWarning):
        assert not colsbm.fit(chains.networks, n_blocks=2).converged


def test_provenance(chains, chain_fit):
    assert (
        chain_fit.provenance["data_digest"]
        == chains.networks.digest
        != chains.networks[["a"]].digest
    )
    assert chain_fit.provenance["versions"]["numpy"] == np.__version__
    assert (chain_fit.provenance["seed"], chain_fit.provenance["settings"]["model"]) == (0, "pi")


def test_the_verdict(chains, two_kinds):
    alike = colsbm.compare(chains.networks)
    assert alike.shared_structure
    assert "share a structure" in alike.verdict
    assert alike.table["bicl"].is_monotonic_decreasing
    unlike = colsbm.compare(two_kinds.networks[["a", "x"]])
    assert unlike.shared_structure is False
    assert "do not share" in repr(unlike)


def test_the_core_imports_neither_pandas_nor_matplotlib():
    code = (
        "import sys, colsbm; assert 'numpy' not in sys.modules;"
        "colsbm.fit({'a': [[0, 1], [0, 0]]});"
        "assert not {'pandas', 'matplotlib', 'snakemake'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
