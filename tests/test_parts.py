"""A collection cut into parts, against the same collection in one piece."""

import numpy as np
import pytest

import colsbm
from colsbm.inference.candidates import Candidates
from colsbm.inference.engine import Engine
from colsbm.inference.layout import Layout
from colsbm.inference.mean_field import statistics_of_one
from colsbm.inference.objectives import OneByOne
from colsbm.inference.parts import parts_of, side_by_side
from colsbm.model.emissions import emission_named
from colsbm.model.variants import variant_named
from tests.cases import MANY_SIZES, MODEL_CASES, cut_into_parts, small_collection


def sized(sizes):
    return Layout.of(small_collection("directed", "bernoulli", False, sizes=sizes).networks, float)


def test_parts_hold_each_network_once(monkeypatch):
    cut_into_parts(monkeypatch)
    layout = sized(MANY_SIZES)
    parts = parts_of(layout)
    networks, nodes = np.arange(layout.n_networks), np.arange(layout.n_slots)
    assert 4 <= len(parts) < layout.n_networks
    assert np.r_[*(part.networks for part in parts)].tolist() == networks.tolist()
    for part in parts:
        assert (
            nodes[part.nodes] == nodes[np.isin(layout.spread(networks), networks[part.networks])]
        ).all()


def test_a_collection_that_one_network_dominates_stays_whole(monkeypatch):
    cut_into_parts(monkeypatch)
    assert not parts_of(sized((*MANY_SIZES, 100)))


@pytest.mark.parametrize("inside", [True, False])
@pytest.mark.parametrize(("kind", "distribution", "missing", "model"), MODEL_CASES)
def test_a_part_fits_its_networks_as_the_whole_would(
    monkeypatch, kind, distribution, missing, model, inside
):
    cut_into_parts(monkeypatch)
    networks = small_collection(kind, distribution, missing, sizes=MANY_SIZES)
    layout, rng = Layout.of(networks.networks, float), np.random.default_rng(1)
    engine = Engine(layout, variant_named(model, kind), emission_named(distribution), rng)
    blocks = engine.model((3, 2) if kind == "bipartite" else (3,))
    memberships = rng.random((blocks.n_blocks, 1, layout.n_slots))
    memberships *= layout.on_side[blocks.sides][:, None]
    memberships /= memberships.sum(0) + 1e-300
    density = rng.uniform(0.5, 1, layout.n_networks) ** engine.variant.free_density
    fit = Candidates.starting(blocks.shape, memberships, np.array(True), density)
    statistics = statistics_of_one(layout, blocks, fit)
    objective = OneByOne.beside(blocks, statistics, fit.support[0], density, inside=inside)

    parts = engine.by_part(Engine.run, fit, 1, objective)
    whole, joined = engine.run(fit, 1, objective), side_by_side(parts)
    assert len(parts) > 1
    for name in ("memberships", "support", "density", "scores"):
        np.testing.assert_allclose(getattr(joined, name), getattr(whole, name), atol=1e-8)


@pytest.mark.parametrize("kind", ["directed", "undirected", "bipartite"])
def test_a_search_by_parts_finds_the_same_fit(monkeypatch, kind):
    networks = small_collection(kind, "poisson", True, sizes=MANY_SIZES)
    whole = colsbm.fit(networks, "delta", distribution="poisson")
    cut_into_parts(monkeypatch)
    by_parts = colsbm.fit(networks, "delta", distribution="poisson")
    assert by_parts.n_blocks == whole.n_blocks
    assert by_parts.bicl == pytest.approx(whole.bicl, abs=0.05)
