"""Each answer both ways, on simulated collections whose truth is known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import colsbm
from colsbm.results.answers import answers_in
from colsbm.results.descriptions import with_answers
from colsbm.results.evidence import Evidence
from colsbm.results.firm import firmness, joined_roles
from colsbm.results.questions.leads import Lead
from colsbm.results.questions.simulations import statistics_text

MODULES, OPPOSITE = np.array([[0.6, 0.05], [0.05, 0.6]]), np.array([[0.05, 0.6], [0.6, 0.05]])
COUNTS = {"distribution": "negative_binomial", "effort": 0.1}


def checked(result):
    return colsbm.check(result, effort=0.3)


def replies(outcome):
    return outcome.answers.set_index("question")["answer"].to_dict()


def reason(outcome, question):
    return answers_in(outcome.answers)[question].reason


def presences(*patterns, size=30, seed=0):
    return colsbm.simulate([size] * len(patterns), patterns, [0.5, 0.5], seed=seed).networks


def visits(*means, seed=0, shape=(16, 20), spread=0.6, continuous=False):
    rng, networks = np.random.default_rng(seed), {}
    for name, mean in zip("abcdefgh", means, strict=False):
        activities = np.outer(*(rng.lognormal(0, spread, count) for count in shape))
        blocks = np.ix_(*(np.arange(count) % 2 for count in shape))
        counts = rng.negative_binomial(
            2, 2 / (2 + np.broadcast_to(mean, (2, 2))[blocks] * activities)
        )
        networks[name] = rng.gamma(counts) if continuous else counts
    return colsbm.Collection(networks, bipartite=True)


def thin(webs, names, share):
    rng = np.random.default_rng(0)
    dense = {name: webs[name].to_dense().astype(int) for name in webs}
    return colsbm.Collection(
        {x: rng.binomial(y, share) if x in names else y for x, y in dense.items()}, bipartite=True
    )


def test_shared_modules():
    outcome = checked(colsbm.compare(presences(MODULES, MODULES), ["iid", "sep"], effort=0.2))
    assert replies(outcome) == {"structure": "yes", "beyond_degrees": "yes", "roles": "yes"}
    assert list(outcome.answers) == ["question", "answer", "reason", "next_step"]
    assert outcome.beyond_degrees is True


def test_opposite_patterns_share_nothing_and_are_more_than_degrees():
    outcome = checked(colsbm.compare(presences(MODULES, OPPOSITE), effort=0.2))
    assert [replies(outcome)[x] for x in ("structure", "beyond_degrees")] == ["no", "yes"]
    assert "reversed" not in outcome.verdict
    assert "Fit the others" not in outcome.verdict


@pytest.mark.usefixtures("no_degree_test")
def test_roles_that_are_not_held_in_common_are_not_shared():
    result = colsbm.compare(presences(MODULES, MODULES, OPPOSITE, OPPOSITE, size=40), ["pi", "sep"])
    assert result.best.model == "pi"
    assert result.shared_structure is False
    assert replies(checked(result))["structure"] == "no"


def test_degrees_alone():
    rng = np.random.default_rng(0)
    odds = {name: 0.2 * np.outer(*rng.lognormal(0, 1, (2, 45))) for name in "ab"}
    webs = {name: rng.random(each.shape) < each / (1 + each) for name, each in odds.items()}
    outcome = checked(colsbm.fit(webs, "iid", effort=0.3))
    assert (replies(outcome)["beyond_degrees"], outcome.beyond_degrees) == ("no", False)
    assert "classes of generalists" in outcome.verdict


def test_noise_has_no_roles_and_no_degree_classes():
    outcome = checked(colsbm.fit(presences(*np.full((2, 2, 2), 0.3)), "iid", effort=0.2))
    assert replies(outcome) == {"structure": "no", "beyond_degrees": "no", "roles": "no"}
    assert "classes of generalists" not in outcome.verdict


def test_too_few_data_cannot_tell():
    webs = presences(*np.full((2, 2, 2), 0.2), size=7)
    outcome = checked(colsbm.fit(webs, "iid", effort=0.2))
    assert (replies(outcome)["beyond_degrees"], outcome.beyond_degrees) == ("cannot tell", None)


@pytest.mark.parametrize("law", ["negative_binomial", "tweedie"])
@pytest.mark.parametrize(("means", "expected"), [([[6, 1], [1, 6]], "yes"), (3.5, "no")])
def test_weights_beyond_degrees(law, means, expected):
    webs = visits(means, shape=(20, 24), continuous=law == "tweedie")
    outcome = checked(colsbm.fit(webs, "iid", distribution=law, effort=0.2))
    assert replies(outcome)["beyond_degrees"] == expected


@pytest.mark.parametrize(("is_dealt", "expected"), [(False, "yes"), (True, "no")])
@pytest.mark.usefixtures("no_degree_test")
def test_species(is_dealt, expected):
    rng, names = np.random.default_rng(0), [f"Genus {x}{y}us" for x in "abcdef" for y in "abcde"]
    blocks = np.arange(30) % 2
    webs = {}
    for site in "abc":
        labels = rng.permutation(names) if is_dealt else names
        webs[site] = pd.DataFrame(rng.random((30, 30)) < MODULES[blocks][:, blocks], labels, labels)
    assert replies(checked(colsbm.fit(webs, "iid", effort=0.2)))["species"] == expected


@pytest.mark.parametrize(("other", "expected"), [(OPPOSITE, "yes"), (MODULES, "no")])
@pytest.mark.usefixtures("no_degree_test")
def test_groups(other, expected):
    webs = presences(MODULES, MODULES, other, other)
    found = replies(checked(colsbm.partition(webs, "iid", effort=0.2)))
    assert (found["groups"], found["structure"]) == (expected, {"yes": "no", "no": "yes"}[expected])


@pytest.mark.parametrize(("other", "expected"), [([[12, 1], [1, 12]], "cannot tell"), (6.5, "yes")])
@pytest.mark.usefixtures("no_degree_test")
def test_groups_with_unequal_sampling(other, expected):
    webs = visits(*[[[12, 1], [1, 12]]] * 2, other, other, spread=0.1, shape=(12, 14))
    groups = colsbm.partition(thin(webs, "cd", 0.25), "iid", **COUNTS)
    assert sorted(groups.groups) == [["a", "b"], ["c", "d"]]
    outcome = checked(groups)
    assert replies(outcome)["groups"] == expected
    assert ("sampling is the likely cause" in reason(outcome, "groups")) == (expected != "yes")


@pytest.mark.parametrize(("last", "expected"), [([[12, 1], [1, 12]], "cannot tell"), (6.5, "no")])
@pytest.mark.usefixtures("no_degree_test")
def test_a_stranger_that_is_poorly_sampled(last, expected):
    webs = visits(*[[[12, 1], [1, 12]]] * 2, last, spread=0.1, shape=(14, 16))
    outcome = checked(colsbm.fit(thin(webs, "c", 0.2), "iid", **COUNTS))
    assert replies(outcome)["structure"] == expected
    assert outcome.networks["belongs"].iloc[-1] == (expected != "no")


@pytest.mark.parametrize("is_real", [False, True])
def test_a_relation_must_survive_rarefying(is_real):
    rng, webs, steps = np.random.default_rng(0), {}, np.arange(10)
    for step in steps:
        is_choosy = np.arange(24) < (4 + 1.6 * step if is_real else 12)
        means = np.where(is_choosy, np.array([[12], [0.2]]).repeat(4, 0), 0.2 if not is_real else 3)
        webs[f"s{step}"] = rng.poisson(means * (1 if is_real else 0.06 * 1.6**step))
    about = pd.DataFrame({"network": list(webs), "height": steps * 1.0})
    webs = colsbm.Collection(webs, bipartite=True, metadata=about)
    table = colsbm.fit(webs, "iid", **COUNTS).relate("height", permutations=999)
    assert table["p_adjusted"].min() <= 0.05
    assert ("yes" in set(table["answer"])) == is_real


@pytest.mark.usefixtures("no_degree_test")
def test_what_was_imposed_is_not_reported_as_found():
    webs = presences(MODULES, MODULES, MODULES)
    one_role = checked(colsbm.compare(webs, ["iid", "sep"], n_blocks=1, effort=0.2))
    assert [replies(one_role)[x] for x in ("structure", "roles")] == ["cannot tell"] * 2
    forced = checked(colsbm.partition(webs, "iid", n_groups=3, effort=0.2))
    assert replies(forced)["groups"] == "cannot tell"
    assert "was asked for" in reason(forced, "groups")


def test_without_a_check_nothing_is_settled(two_groups):
    result = colsbm.compare(presences(MODULES, MODULES), effort=0.2)
    assert set(result.answers["answer"]) == set(two_groups.answers["answer"]) == {"cannot tell"}


@pytest.mark.parametrize(("pattern", "expected"), [(MODULES, "yes"), (np.full((2, 2), 0.2), "no")])
def test_a_ranking_of_missing_links(pattern, expected):
    ranking = colsbm.missing_links(presences(pattern, pattern, size=45), effort=0.1)
    assert list(ranking.answers["answer"]) == [expected]


def test_a_doubtful_lead_gives_its_real_reason():
    assert "no more than 3" in Lead(2.5, 0.3).doubt
    assert "searches differ by 9.0" in Lead(5, 9).doubt
    assert Lead(5, 0.3).is_clear


def test_roles_are_joined_as_far_as_needed_and_no_further():
    rng, fitted = np.random.default_rng(0), np.arange(4).repeat(20)
    searches = np.where(fitted < 2, rng.integers(2, size=(10, 80)), fitted)
    roles, kept = joined_roles(fitted, searches)
    assert list(roles) == [0] * 40 + [2] * 20 + [3] * 20
    assert (kept == 1).all()
    assert (joined_roles(fitted, np.tile(fitted, (10, 1)))[0] == fitted).all()


def test_a_network_that_simulations_miss_is_named():
    table = pd.DataFrame({"network": list("aaaaabbbbb"), "statistic": list("vwxyz" * 2)})
    assert "'b'" in statistics_text(table.assign(within=[True] * 6 + [False] * 4))
    assert "misses" not in statistics_text(table.assign(within=True))


def test_roles_are_named_by_what_their_members_eat():
    # Herbivores of a basal role in which a few species have prey, and so a high level.
    web = np.zeros((45, 45))
    web[:15, 15:30] = web[15:30, 30:] = 1
    web[30:, :3] = 1
    names = colsbm.fit({"a": web}, "iid", n_blocks=3).role_cards.set_index("typical_species")[
        "name"
    ]
    [herbivores] = names[[int(each.split(";")[0]) in range(16, 31) for each in names.index]]
    assert "primary consumers" in herbivores.lower()


def test_modules_that_change_places_between_networks_are_firm_within_each():
    fit = colsbm.fit(presences(MODULES, MODULES), "iid", effort=0.2)
    labels = fit.blocks["block"].to_numpy() - 1
    searches = np.array([labels, labels ^ (np.arange(60) >= 30)] * 5)
    found = firmness(fit.blocks, [], [fit], searches, np.ones(60))
    assert (found.has_roles, found.is_within_networks) == (True, True)
    noise = np.random.default_rng(0).integers(2, size=(10, 60))
    assert not firmness(fit.blocks, [], [fit], noise, np.ones(60)).has_roles


def test_a_network_whose_loss_is_too_thin_to_count_belongs():
    assert Evidence("a", -1.7, None, fills_one_block=False).belongs
    assert not Evidence("a", -3.5, None, fills_one_block=False).belongs


@pytest.mark.parametrize(("effort", "expected"), [(0.1, "yes"), (0.9, "cannot tell")])
def test_a_relation_of_presences_must_not_follow_their_size(effort, expected):
    found = with_answers(pd.DataFrame({"p_adjusted": [0.01]}), effort, None)
    assert list(found["answer"]) == [expected]


def test_a_species_is_typical_only_of_the_role_that_it_mostly_has():
    names = [f"Genus {letter}us" for letter in "abcdefgh"]
    web = np.kron([[0, 1], [0, 0]], np.ones((4, 4)))
    swapped = [*names[:3], names[4], names[3], *names[5:]]
    webs = {x: pd.DataFrame(web, y, y) for x, y in zip("abc", [names, names, swapped], strict=True)}
    typical = colsbm.fit(webs, "iid", effort=0.2).role_cards["typical_species"].str.split("; ")
    assert list(map(sorted, typical)) == [names[:4], names[4:]]


def test_one_search_of_each_species_model_must_lead_by_more_than_searches_differ(no_degree_test):
    names = [f"Baetis {each}" for each in ("alpinus", "rhodani", "vernus", "niger", "muticus")]
    web = pd.DataFrame(np.tri(5, k=-1), names, names)
    check = checked(colsbm.fit({"pond": web, "lake": web}, "iid", effort=0.1))
    test = {"scores": {"species": [-100.0], "iid": [-130.0]}, "has_roles": True}
    for spread, expected in ((10.0, "yes"), (50.0, "cannot tell")):
        answers = replace(check, species_test=test, spreads={"joint": spread}).answers
        assert answers.set_index("question").loc["species", "answer"] == expected
