"""Every law, with and without activities, covariates and ties, has the same few properties."""

import itertools

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats
from scipy.special import xlogy

import colsbm
from colsbm.model.scores import adjusted_rand_index
from tests.cases import switches
from tests.model.test_laws import dense_bound, negative_binomial, tweedie, two_blocks
from tests.slow_version import dyads, penalty

LAWS = ("bernoulli", "poisson", "negative_binomial", "tweedie")
pytestmark = pytest.mark.filterwarnings("ignore::colsbm.OverdispersionWarning")


def named(count, genus):
    return [f"{genus} {a}{b}us" for a, b in itertools.product("abcdefghij", repeat=2)][:count]


def field(law, kind="bipartite", size=12, effect=0.6, spread=0.0, means=(3, 0.4), seed=0, n=2):
    """The same species at each site, in two modules, with a covariate of pairs."""
    rng, webs, covariate = np.random.default_rng(seed), {}, {}
    rows, blocks = named(size, "Planta"), np.arange(size) % 2
    columns = named(size, "Apis") if kind == "bipartite" else rows
    for site in "abcdef"[:n]:
        covariate[site] = rng.normal(size=(size, size))
        mean = np.where(blocks[:, None] == blocks, *means) * np.exp(effect * covariate[site])
        mean *= np.outer(*rng.lognormal(0, spread, (2, size)))
        counts = rng.poisson(mean * (rng.gamma(2, 0.5, mean.shape) if law in LAWS[2:] else 1))
        values = {"bernoulli": counts > 0, "tweedie": rng.gamma(counts)}.get(law, counts)
        webs[site] = pd.DataFrame(values * 1.0, rows, columns)
    return colsbm.Collection(webs, **switches(kind)), {"x": covariate}


def total(networks):
    return sum(each.total_weight for each in networks.networks)


CHOICES = [
    (law, corrected, has_covariate, *case)
    for (law, corrected, has_covariate), case in zip(
        itertools.product(LAWS, (False, True), (False, True)),
        itertools.cycle(
            [
                ("bipartite", "iid"),
                ("directed", "species"),
                ("directed", "deltapi"),
                ("bipartite", "deltaspecies"),
                ("directed", "delta"),
            ]
        ),
        strict=False,
    )
]


@pytest.mark.parametrize(("law", "corrected", "has_covariate", "kind", "model"), CHOICES)
def test_scores_are_real_and_simulations_keep_the_totals(
    law, corrected, has_covariate, kind, model, tmp_path
):
    webs, covariates = field(law, kind, spread=0.5 * corrected, effect=0.6 * has_covariate)
    options = {"distribution": law, "degree_corrected": corrected}
    options |= {"covariates": covariates if has_covariate else None, "effort": 0.3}
    free = colsbm.fit(webs, model, **options)
    assert free.bicl == max(free.bicl_by_n_blocks.values())

    one = (1, 1) if kind == "bipartite" else 1
    single, double = (
        colsbm.fit(webs, model, n_blocks=x, **options) for x in (one, two_blocks(kind))
    )
    assert free.bicl_by_n_blocks[one] == pytest.approx(single.bicl, abs=0.1)
    assert free.bicl > double.bicl - 1

    simulated = np.mean([total(free.simulate(seed=seed).networks) for seed in range(30)])
    assert simulated == pytest.approx(total(webs), rel=0.12)
    free.save(tmp_path / "fit.colsbm")
    np.testing.assert_allclose(colsbm.load(tmp_path / "fit.colsbm").predict("a"), free.predict("a"))


@pytest.mark.parametrize("law", [negative_binomial, tweedie])
def test_dispersed_laws_with_a_covariate_have_the_dense_likelihood(law):
    webs, covariates = field(law.__name__, size=8)
    fit = colsbm.fit(
        webs, "delta", distribution=law.__name__, covariates=covariates, n_blocks=(2, 2)
    )

    def log_density(name, cell, value, rates):
        effect = fit.coefficients.loc["x", "estimate"] * covariates["x"][name][cell]
        mean = rates * np.exp(effect - fit.law.exposure.centre)
        return np.vectorize(law)(value, mean, fit.dispersion)

    assert fit.bound == pytest.approx(dense_bound(fit, log_density), abs=1e-3)
    assert fit.bicl == pytest.approx(fit.bound - penalty(fit) - np.log(2 * 8 * 8))


def test_one_role_for_each_species_counts_its_membership_once():
    webs, _ = field("poisson", "directed", size=8, means=(1.5, 0.5))
    fit = colsbm.fit(webs, "species", distribution="poisson", n_blocks=2)
    tau = fit.memberships["a"].to_numpy()
    np.testing.assert_allclose(fit.memberships["b"], tau)
    bound = (xlogy(tau, fit.proportions[0]) - xlogy(tau, tau)).sum()
    for name in webs:
        for i, j, value in dyads(webs[name].to_dense(), "directed"):
            bound += tau[i] @ stats.poisson.logpmf(value, fit.connectivity) @ tau[j]
    assert fit.bound == pytest.approx(bound)
    assert fit.bicl == pytest.approx(bound - (np.log(8) + 4 * np.log(2 * 8 * 7)) / 2)
    assert len(fit.species_roles) == 8


def test_without_shared_species_the_tie_changes_nothing(chains):
    tied, free = (colsbm.fit(chains.networks, model) for model in ("species", "iid"))
    assert tied.bicl == pytest.approx(free.bicl, abs=0.01)


def test_a_placed_network_takes_its_species_roles():
    webs, _ = field("bernoulli", n=4, means=(2, 0.2))
    fit = colsbm.partition(webs[list("abc")], "species", effort=0.3).fits[0]
    known = fit.species_roles.set_index("species")["block"]
    placed = fit.place(webs["d"]).blocks.set_index("node")["block"]
    assert placed.to_dict() == known.to_dict()


@pytest.mark.parametrize("law", LAWS)
def test_one_role_with_a_covariate_is_the_glm_of_statsmodels(law):
    webs, covariates = field(law, means=(1, 1), size=20)
    fit = colsbm.fit(webs, "iid", distribution=law, covariates=covariates, n_blocks=(1, 1))
    values = np.ravel([each.to_dense() for each in webs.networks])
    design = sm.add_constant(np.ravel(list(covariates["x"].values())))
    if law == "negative_binomial":
        _, slope, inverse_size = sm.NegativeBinomial(values, design).fit(disp=0).params
        assert fit.dispersion == pytest.approx(1 / inverse_size, rel=0.01)
    else:
        family = {
            "bernoulli": sm.families.Binomial(sm.families.links.CLogLog()),
            "poisson": sm.families.Poisson(),
            "tweedie": sm.families.Tweedie(var_power=1.5),
        }[law]
        _, slope = sm.GLM(values, design, family).fit().params
    assert fit.coefficients.loc["x", "estimate"] == pytest.approx(slope, abs=2e-3)


@pytest.mark.parametrize(("means", "shape"), [((4, 0.5), (2, 2)), ((2, 2), (1, 1))])
def test_clumped_counts_with_activities_and_a_covariate(means, shape):
    webs, covariates = field("negative_binomial", size=18, spread=0.7, means=means, n=3)
    options = {"distribution": "negative_binomial", "degree_corrected": True, "effort": 0.4}
    fit = colsbm.fit(webs, "iid", covariates=covariates, **options)
    assert fit.n_blocks == shape
    assert fit.dispersion == pytest.approx(2, rel=0.3)
    assert fit.coefficients.loc["x", "lower"] < 0.6 < fit.coefficients.loc["x", "upper"]


def test_a_random_trait_of_uneven_species_is_seldom_significant():
    rng, plants, bees = np.random.default_rng(0), named(25, "Planta"), named(25, "Apis")
    mean = 2 * np.outer(*rng.lognormal(0, 0.8, (2, 25)))
    sites = {site: pd.DataFrame(rng.poisson(mean), plants, bees) for site in "abc"}

    def p_value(trait):
        traits = pd.DataFrame({"species": plants, "size": trait})
        webs = colsbm.Collection(sites, bipartite=True, traits=traits)
        options = {
            "distribution": "poisson",
            "n_blocks": (1, 1),
            "covariates": {"x": {"row": "size"}},
        }
        return colsbm.fit(webs, "iid", **options).coefficients.loc["x", "p_value"]

    assert np.mean([p_value(rng.normal(size=25)) <= 0.05 for _ in range(40)]) <= 0.15
    assert p_value(np.log(mean[:, 0]) + rng.normal(0, 0.4, 25)) < 0.01


def test_many_roles_widen_an_interval_and_do_not_withhold_it():
    rng, names = np.random.default_rng(0), [f"s{number}" for number in range(12)]
    counts = rng.poisson(rng.lognormal(1, 1.5, (6, 6)).repeat(2, 0).repeat(2, 1))
    webs = colsbm.Collection(
        {"a": pd.DataFrame(counts, names, names)},
        traits=pd.DataFrame({"node": names, "mass": rng.normal(size=12)}),
    )
    options = {"distribution": "poisson", "covariates": {"x": {"row": "mass"}}, "effort": 0.1}
    [row] = colsbm.fit(webs, "iid", n_blocks=6, **options).coefficients.itertuples()
    assert row.lower < 0 < row.upper
    assert row.upper - row.estimate > 4 * row.standard_error


def test_the_error_of_a_covariate_of_three_networks_cannot_be_told():
    webs, _ = field("poisson", n=3)
    about = pd.DataFrame({"network": list("abc"), "height": [1.0, 2, 4]})
    webs, covariates = colsbm.Collection(webs, metadata=about), {"x": {"network": "height"}}
    [row] = colsbm.fit(
        webs, "iid", distribution="poisson", covariates=covariates, effort=0.1
    ).coefficients.itertuples()
    assert np.isnan([row.standard_error, row.p_value]).all()
    assert "cannot be told" in row.note


@pytest.mark.parametrize("scale", [1e4, 1e8])
def test_large_counts(scale):
    rates = scale * np.array([[1, 0.5], [0.5, 0.8]])
    webs, truth = colsbm.simulate({"a": 30}, rates, [0.5, 0.5], distribution="poisson")
    fit = colsbm.fit(webs, "iid", distribution="poisson")
    assert fit.n_blocks == 2
    assert adjusted_rand_index(fit.blocks["block"], truth["a"]) == 1
    assert total(fit.simulate().networks) == pytest.approx(total(webs), rel=0.1)


def test_a_reversed_web_is_found_under_a_covariate_of_traits():
    rng, webs, tables = np.random.default_rng(0), {}, []
    for site in "abc":
        labels, mass = named(35, f"Genus{site}"), rng.lognormal(0, 1, 35)
        links = rng.random((35, 35)) < -np.expm1(-0.1 * (mass / mass[:, None]) ** 1.2)
        webs[site] = pd.DataFrame(links.T if site == "c" else links, labels, labels)
        tables.append(pd.DataFrame({"species": labels, "M": mass}))
    webs = colsbm.Collection(webs, traits=pd.concat(tables))
    result = colsbm.compare(webs, ["iid", "sep"], covariates={"x": {"log_ratio": "M"}}, effort=0.2)
    assert [each.is_reversed for each in result.evidence] == [False, False, True]


def test_a_start_with_another_covariate_of_the_same_name_is_refused():
    webs, covariates = field("poisson")
    options = {"distribution": "poisson", "effort": 0.1}
    start = colsbm.fit(webs, "iid", covariates=covariates, **options)
    other = {"x": {name: -values for name, values in covariates["x"].items()}}
    with pytest.raises(colsbm.ColsbmError, match="same values of any covariates"):
        colsbm.partition(webs, "iid", covariates=other, start=start, **options)
