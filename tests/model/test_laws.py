"""Each law's likelihood against SciPy or a dense sum, and what it finds in simulated data."""

import itertools
import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.special import logsumexp, xlogy

import colsbm
from colsbm.model.scores import adjusted_rand_index
from tests.cases import KINDS, small_collection, switches
from tests.slow_version import dyads, penalty

RATES = np.array([[6, 0.5], [0.5, 3]])


def negative_binomial(value, mean, size):
    return stats.nbinom.logpmf(value, size, size / (size + mean))


def tweedie(value, mean, phi):
    """At power 1.5: a Poisson number of exponential portions."""
    n_portions, portion, counts = 2 * mean**0.5 / phi, phi * mean**0.5 / 2, np.arange(1, 300)
    if not value:
        return -n_portions
    sizes = stats.gamma.logpdf(value, counts, scale=portion)
    return logsumexp(stats.poisson.logpmf(counts, n_portions) + sizes)


def dense_bound(fit, log_density):
    """`log_density` takes a network's name, a cell, its value, and its rate by pair of blocks."""
    total, kind = 0.0, fit.networks.kind
    for m, name in enumerate(fit.networks):
        rows, columns = (
            each[name].to_numpy() for each in (fit.row_memberships, fit.column_memberships)
        )
        rates = fit.density[m] * fit.connectivity
        for i, j, value in dyads(fit.networks[name].to_dense(), kind):
            total += rows[i] @ log_density(name, (i, j), value, rates) @ columns[j]
        sides = [(rows, fit.row_proportions[m]), (columns, fit.column_proportions[m])]
        for tau, shares in sides[: 1 + (kind == "bipartite")]:
            total += (xlogy(tau, shares) - xlogy(tau, tau)).sum()
    return total


def two_blocks(kind):
    return (2, 2) if kind == "bipartite" else 2


@pytest.mark.parametrize(("kind", "model"), list(itertools.product(KINDS, ("iid", "delta"))))
@pytest.mark.parametrize("law", [negative_binomial, tweedie])
def test_dispersed_laws_have_the_likelihood_of_scipy(law, kind, model):
    networks = small_collection(kind, "poisson", True, sizes=(10, 8))
    fit = colsbm.fit(
        networks, model, distribution=law.__name__, n_blocks=two_blocks(kind), effort=0.2
    )

    def bound_at(dispersion):
        return dense_bound(fit, lambda _, __, y, rates: np.vectorize(law)(y, rates, dispersion))

    assert fit.bound == pytest.approx(bound_at(fit.dispersion), abs=1e-4)
    assert fit.bound > max(bound_at(fit.dispersion * 1.3), bound_at(fit.dispersion / 1.3)) - 1e-2
    n_dyads = sum(each.n_dyads for each in networks.networks)
    assert fit.bicl == pytest.approx(fit.bound - penalty(fit) - np.log(n_dyads) / 2)


def with_effect(kind, distribution, sizes=(14, 12), effect=0.8, seed=0):
    """Two communities, a covariate of dyads and some unobserved ones."""
    rng, matrices, covariate = np.random.default_rng(seed), {}, {}
    for name, size in zip("ab", sizes, strict=True):
        blocks = np.arange(size) % 2
        values = rng.normal(size=(size, size))
        links = rng.poisson(RATES[blocks][:, blocks] / 4 * np.exp(effect * values)) * 1.0
        links = np.minimum(links, 1) if distribution == "bernoulli" else links
        links[rng.random(links.shape) < 0.05] = np.nan
        if kind == "undirected":
            links, values = (np.triu(each, 1) + np.triu(each, 1).T for each in (links, values))
        matrices[name], covariate[name] = links, values
    return colsbm.Collection(matrices, **switches(kind)), covariate


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("distribution", ["poisson", "bernoulli"])
def test_covariates_have_the_dense_likelihood(kind, distribution):
    networks, covariate = with_effect(kind, distribution)
    fit = colsbm.fit(
        networks,
        "iid",
        distribution=distribution,
        covariates={"x": covariate},
        n_blocks=two_blocks(kind),
        effort=0.2,
    )

    def log_density(name, cell, value, rates):
        effect = (
            fit.coefficients.loc["x", "estimate"] * covariate[name][cell] - fit.law.exposure.centre
        )
        mean = rates * np.exp(effect)
        if distribution == "poisson":
            return stats.poisson.logpmf(value, mean)
        return np.log(-np.expm1(-mean)) if value else -mean

    assert fit.bound == pytest.approx(dense_bound(fit, log_density), abs=1e-4)


def test_one_block_with_activities_is_bounded_by_the_integrated_likelihood():
    rng = np.random.default_rng(0)
    counts = rng.poisson(3 * np.outer(rng.gamma(2, 0.5, 3), rng.gamma(2, 0.5, 12)))
    fit = colsbm.fit(
        colsbm.Collection({"a": counts}, bipartite=True),
        "iid",
        distribution="poisson",
        degree_corrected=True,
        n_blocks=(1, 1),
    )
    # Given the rows' activities, those of the columns integrate out. The rows' are sampled.
    row_shape, column_shape = fit.law.evenness
    rows = rng.gamma(row_shape, 1 / row_shape, (200_000, 3))
    totals, mean = counts.sum(0), fit.connectivity.item() * rows.sum(1, keepdims=True)
    splits = np.log(rows / rows.sum(1, keepdims=True)) @ counts.sum(1) + sum(
        stats.multinomial.logpmf(column, column.sum(), [1 / 3] * 3) + column.sum() * np.log(3)
        for column in counts.T
    )
    terms = negative_binomial(totals, mean, column_shape).sum(1) + splits
    integrated = logsumexp(terms) - np.log(len(terms))
    assert integrated - 3 < fit.bound < integrated + 0.05


def test_overdispersed_counts_without_blocks_get_one_block_and_poisson_warns_first():
    counts = np.random.default_rng(0).negative_binomial(0.2, 0.2 / 5.2, (30, 40))
    networks = colsbm.Collection({"a": counts}, bipartite=True)
    fit = colsbm.fit(networks, "iid", distribution="negative_binomial")
    assert fit.n_blocks == (1, 1)
    assert fit.dispersion == pytest.approx(0.2, rel=0.15)
    steps = []
    with warnings.catch_warnings():
        warnings.simplefilter("error", colsbm.OverdispersionWarning)
        with pytest.raises(colsbm.OverdispersionWarning, match="negative_binomial"):
            colsbm.fit(networks, "iid", distribution="poisson", progress=steps.append)
    assert not steps


@pytest.mark.filterwarnings("error")
def test_on_poisson_counts_the_negative_binomial_agrees():
    networks, _ = colsbm.simulate([40, 30], RATES, [0.5, 0.5], distribution="poisson")
    plain, clumped = (
        colsbm.fit(networks, "iid", distribution=law) for law in ("poisson", "negative_binomial")
    )
    assert adjusted_rand_index(plain.blocks["block"], clumped.blocks["block"]) == 1
    assert clumped.bound == pytest.approx(plain.bound, abs=3)


def test_units_do_not_change_tweedie_blocks():
    networks, truth = colsbm.simulate(
        {"a": 40}, RATES, [0.5, 0.5], distribution="tweedie", dispersion=2
    )
    grams, tonnes = (
        colsbm.fit({"a": networks["a"].to_dense() * unit}, "iid", distribution="tweedie")
        for unit in (1, 1e-6)
    )
    assert adjusted_rand_index(grams.blocks["block"], truth["a"]) == 1
    assert list(grams.blocks["block"]) == list(tonnes.blocks["block"])
    np.testing.assert_allclose(grams.connectivity * 1e-6, tonnes.connectivity, rtol=1e-4)
    assert grams.dispersion == pytest.approx(2, rel=0.15)


@pytest.mark.parametrize("contrast", [1, 8])
def test_degree_correction_finds_communities_and_not_degrees(contrast):
    rng = np.random.default_rng(0)
    blocks, activity = np.arange(90) % 2, rng.lognormal(0, 0.8, 90)
    rates = np.where(blocks[:, None] == blocks, contrast, 1) / contrast
    networks = {"a": rng.poisson(np.outer(activity, activity) * rates)}
    fit = colsbm.fit(networks, "iid", distribution="poisson", degree_corrected=True)
    assert fit.n_blocks == (2 if contrast > 1 else 1)
    assert adjusted_rand_index(fit.blocks["block"], blocks * (contrast > 1)) > 0.9


@pytest.mark.parametrize("effect", [0, 0.8])
def test_a_coefficient_is_near_the_truth(effect):
    networks, covariate = with_effect("directed", "bernoulli", (40, 30), effect)
    fit = colsbm.fit(networks, "iid", covariates={"x": covariate}, effort=0.3)
    estimate, error = fit.coefficients.loc["x", ["estimate", "standard_error"]]
    assert fit.n_blocks == 2
    assert abs(estimate - effect) < 3 * error < 0.25


@pytest.mark.parametrize(
    "options",
    [
        {"distribution": "negative_binomial"},
        {"distribution": "tweedie"},
        {"distribution": "poisson", "degree_corrected": True},
        {"distribution": "poisson", "covariates": {"x": with_effect("directed", "poisson")[1]}},
    ],
    ids=["negative_binomial", "tweedie", "degrees", "covariates"],
)
@pytest.mark.filterwarnings("ignore::colsbm.OverdispersionWarning")
@pytest.mark.usefixtures("no_degree_test")
def test_everything_works_with_each_option(options, tmp_path):
    networks, covariate = with_effect("directed", "poisson")
    groups = colsbm.partition(networks, "iid", effort=0.2, **options)
    groups.save(tmp_path / "groups.colsbm")
    fit = colsbm.load(tmp_path / "groups.colsbm").whole
    assert (fit.bicl, fit.dispersion) == (groups.whole.bicl, groups.whole.dispersion)
    assert fit.coefficients.equals(groups.whole.coefficients)
    np.testing.assert_allclose(fit.predict("a"), groups.whole.predict("a"))

    observed = sum(each.total_weight for each in networks.networks)
    simulated = np.mean(
        [sum(x.total_weight for x in fit.simulate(seed=s).networks.networks) for s in range(20)]
    )
    assert simulated == pytest.approx(observed, rel=0.2)
    given = {"x": {"a": covariate["a"]}} if "covariates" in options else None
    placed = fit.place(networks["a"], covariates=given)
    assert adjusted_rand_index(placed.blocks["block"], np.arange(14) % 2) > 0.7
    assert colsbm.check(fit, effort=0.3).networks["belongs"].all()
    assert fit.plot().axes


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"covariates": {"x": {"a": np.ones((4, 4))}}}, "'x' is constant"),
        ({"covariates": {"x": {"a": np.ones((4, 3))}}}, r"'x'.*shape \(4, 3\)"),
        ({"covariates": {"x": {"b": np.ones((4, 4))}}}, "no matrix for 'a'"),
        ({"covariates": {"x": {"row": "mass"}, "y": {"row": "mass"}}}, "'y' is collinear"),
        ({"covariates": {"x": {"rwo": "mass"}}}, "Did you mean 'row'"),
        ({"covariates": {"x": {"row": "mas"}}}, "Did you mean 'mass'"),
        ({"covariates": {"x": {"distance": "kind"}}}, "For categories, use same"),
    ],
)
def test_bad_options_are_named(options, message):
    traits = {"node": ["1", "2", "3", "4"], "mass": [1.0, 2, 4, 9], "kind": list("xxyy")}
    webs = colsbm.Collection({"a": np.tri(4, k=-1)}, traits=pd.DataFrame(traits))
    with pytest.raises(colsbm.ColsbmError, match=message):
        colsbm.fit(webs, **options)


@pytest.mark.filterwarnings("error::colsbm.OverdispersionWarning")
def test_huge_poisson_counts_are_not_called_overdispersed():
    means = np.kron([[1e8, 1e7], [1e7, 1e8]], np.ones((6, 6)))
    counts = np.random.default_rng(0).poisson(means)
    assert colsbm.fit({"a": counts}, "iid", distribution="poisson", effort=0.2).n_blocks == 2
