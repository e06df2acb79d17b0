"""The batched EM against a slow loop over dyads, and the M step against a general optimiser."""

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, minimize
from scipy.special import softmax, xlogy

from colsbm.inference import buckets
from colsbm.inference.assignment import Assignment
from colsbm.inference.candidates import Candidates
from colsbm.inference.exact import solve
from colsbm.inference.fields import observe
from colsbm.inference.layout import Layout
from colsbm.inference.mean_field import MeanField
from colsbm.inference.objectives import Joint
from colsbm.model import density
from colsbm.model.laws import law_named
from colsbm.model.variants import variant_named
from colsbm.search import tuning
from colsbm.search.annealing import _draw
from colsbm.search.engine import Engine
from tests import slow_version
from tests.cases import DATA_CASES, MODEL_CASES, small_collection


def random_starts(kind, distribution, missing, model, count=3, dtype=np.float64):
    networks = small_collection(kind, distribution, missing)
    layout, rng = Layout.of(networks.networks, dtype), np.random.default_rng(1)
    engine = Engine(layout, variant_named(model, kind), law_named(distribution), rng)
    shape = (3, 2) if kind == "bipartite" else (3,)
    allowed = layout.on_side[engine.model(shape).sides][:, None]
    memberships = rng.random((sum(shape), count, layout.n_slots)) ** 3 * allowed
    memberships /= memberships.sum(0) + 1e-300
    return networks, engine, Candidates.starting(shape, memberships, np.array(True), np.ones(3))


@pytest.mark.parametrize("storage", ["dense", "sparse"])
@pytest.mark.parametrize(("kind", "distribution", "missing"), DATA_CASES)
def test_the_batched_step_equals_a_loop_over_dyads(
    monkeypatch, storage, kind, distribution, missing
):
    monkeypatch.setattr(buckets, "BUCKET_COST", 4)
    if storage == "sparse":
        monkeypatch.setattr(buckets, "ALWAYS_DENSE_NODES", 0)
        monkeypatch.setattr(buckets, "DENSE_CONNECTANCE", 2)
    networks, engine, starts = random_starts(kind, distribution, missing, "iid")
    layout, model, rng = engine.layout, engine.model(starts.shape), engine.rng
    rates = rng.uniform(0.05, 0.9, (len(starts), 3, model.n_blocks, model.n_blocks))
    rates = rates if kind == "directed" else (rates + rates.swapaxes(2, 3)) / 2
    shares = rng.uniform(0.1, 1, rates.shape[:3])

    field, _ = observe(layout, model, starts.memberships)
    logits = np.empty_like(starts.memberships)
    field.next_logits(*model.emission.coefficients(rates), np.log(shares), logits)

    rows, columns = slice(3), slice(-starts.shape[-1], None)
    for k in range(len(starts)):
        before, after = (
            layout.unpack(starts.memberships[:, [k]]),
            layout.unpack(softmax(logits[:, [k]], 0)),
        )
        for position, m in enumerate(layout.order):
            matrix = networks.networks[m].to_dense()
            row_nodes, column_nodes = slice(len(matrix)), slice(-matrix.shape[1], None)
            expected = slow_version.update(
                matrix,
                kind,
                distribution,
                before[m][row_nodes, rows],
                before[m][column_nodes, columns],
                rates[k, position, rows, columns],
                shares[k, position, rows],
                shares[k, position, columns],
            )
            np.testing.assert_allclose(after[m][row_nodes, rows], expected[0], atol=1e-10)
            np.testing.assert_allclose(after[m][column_nodes, columns], expected[1], atol=1e-10)


@pytest.mark.parametrize(("kind", "distribution", "missing"), DATA_CASES)
def test_networks_that_share_rates_can_be_pooled(kind, distribution, missing):
    _, engine, starts = random_starts(kind, distribution, missing, "iid")
    model = engine.model(starts.shape)
    field, apart = observe(engine.layout, model, starts.memberships)
    pooled = field.statistics(pooled=True)
    np.testing.assert_allclose(pooled.links[:, 0], apart.links.sum(1), atol=1e-9)
    np.testing.assert_allclose(pooled.dyads[:, 0], apart.dyads.sum(1), atol=1e-9)

    shared = model.emission.coefficients((pooled.links + 1) / (pooled.dyads + 2))
    once, each = np.empty((2, *starts.memberships.shape))
    field.next_logits(*shared, np.zeros_like(apart.sizes), once)
    repeated = [part.repeat(3, axis=1) for part in shared]
    field.next_logits(*repeated, np.zeros_like(apart.sizes), each)
    np.testing.assert_allclose(once, each, atol=1e-9)


def test_a_weight_tempers_the_likelihood_and_not_the_proportions():
    _, engine, starts = random_starts("directed", "bernoulli", True, "pi")
    layout, model = engine.layout, engine.model(starts.shape)
    field, (links, dyads, sizes) = observe(layout, model, starts.memberships)
    step = (*model.emission.coefficients(links / dyads), np.log(sizes))
    weight, prior = engine.rng.random((3, 3)), layout.spread(np.log(sizes).transpose(2, 0, 1))
    cold, warm = np.empty((2, *starts.memberships.shape))
    field.next_logits(*step, cold)
    field.next_logits(*step, warm, weight)
    np.testing.assert_allclose(warm - prior, (cold - prior) * layout.spread(weight), atol=1e-9)


def test_annealing_draws_blocks_with_their_probabilities():
    _, engine, starts = random_starts("directed", "bernoulli", False, "iid")
    field, shares = MeanField(engine.layout, engine.model(starts.shape), 2000), [0.7, 0.25, 0.05]
    _draw(field, np.log(shares)[:, None, None] + np.zeros_like(field.memberships), 17)
    assert (field.memberships.sum(0) == engine.layout.is_node).all()
    drawn = field.memberships.sum((1, 2))
    np.testing.assert_allclose(drawn / drawn.sum(), shares, atol=0.007)


@pytest.mark.parametrize(("kind", "distribution", "missing", "model"), MODEL_CASES)
def test_the_score_of_the_em_is_the_criterion(kind, distribution, missing, model):
    networks, engine, starts = random_starts(kind, distribution, missing, model, count=1)
    engine.tolerance = 1e-7
    fit = engine.run(starts, 300)
    exact = solve(networks.networks, engine.variant, engine.law, Assignment.of(engine.layout, fit))
    score = fit.score + sum(map(engine.law.family.constant, networks.networks))
    # The loop's densities approach the exact ones from below.
    assert -1e-3 < exact.criterion.bicl - score < (0.3 if "delta" in model else 1e-3)


@pytest.mark.parametrize(("kind", "distribution", "missing"), DATA_CASES)
def test_more_iterations_never_return_a_worse_point(kind, distribution, missing):
    _, engine, starts = random_starts(kind, distribution, missing, "delta", count=8)
    scores = np.array([engine.run(starts, count).scores for count in range(12)])
    assert (np.diff(scores, axis=0) >= -1e-9).all()
    assert (scores[-1] > scores[0]).all()


def test_a_candidate_is_not_affected_by_its_batch(monkeypatch):
    _, engine, starts = random_starts("directed", "bernoulli", True, "pi", count=6)
    together = engine.run(starts, 3).scores
    monkeypatch.setattr(tuning, "BATCH_MEMBERSHIPS", 1)
    assert len(engine.batches(6, 3)) == 6
    np.testing.assert_allclose(engine.run(starts, 3).scores, together, atol=1e-8)


def test_pruning_leaves_every_block_in_some_network():
    _, engine, starts = random_starts("directed", "bernoulli", False, "pi", count=1)
    sizes = np.array([[[11, 0, 0.01], [7, 7, 0.1], [16, 0.1, 0]]])
    pruned = Joint(engine.model(starts.shape)).prune(starts.support, sizes)
    assert pruned[0].tolist() == [[True, False, False], [True, True, True], [True, False, False]]


@pytest.mark.parametrize("n_networks", [2, 3, 7])
@pytest.mark.parametrize("seed", range(8))
def test_the_bernoulli_density_step_is_exact(seed, n_networks):
    rng = np.random.default_rng(seed)
    has_pair = rng.random((n_networks, 2, 2)) < 0.8
    has_pair[:, 0, 0] = True
    dyads = rng.integers(3, 60, has_pair.shape) * has_pair
    # Some pairs are complete, which puts the optimum on the boundary.
    links = np.minimum(np.ceil(dyads * rng.uniform(0.02, 1.3, dyads.shape)), dyads)
    design = np.array(
        [np.r_[np.eye(n_networks)[m], np.eye(4)[2 * q + r]] for m, q, r in np.argwhere(has_pair)]
    )

    def likelihood(rates):
        return (xlogy(links[has_pair], rates) + xlogy((dyads - links)[has_pair], 1 - rates)).sum()

    general = minimize(
        lambda x: -likelihood(np.exp(np.minimum(design @ x, -1e-12))),
        np.full(n_networks + 4, -0.5),
        method="SLSQP",
        constraints=LinearConstraint(design, ub=-1e-9),
        options={"ftol": 1e-12, "maxiter": 1000},
    )
    connectivity, factors = density.solve_bernoulli(links, dyads * 1.0, has_pair)
    rates = (factors[:, None, None] * connectivity)[has_pair]
    assert rates.max() < 1
    assert likelihood(rates) >= -general.fun - 1e-6


def test_the_poisson_density_step_matches_both_margins():
    rng = np.random.default_rng(0)
    dyads = rng.uniform(5, 50, (4, 3, 3))
    links = rng.poisson(dyads * rng.uniform(0.1, 3, dyads.shape)) * 1.0
    connectivity, factors = law_named("poisson").family.solve_density(links, dyads, None)
    expected = dyads * connectivity * factors[:, None, None]
    np.testing.assert_allclose(expected.sum(0), links.sum(0), rtol=1e-8)
    np.testing.assert_allclose(expected.sum((1, 2)), links.sum((1, 2)), rtol=1e-8)
