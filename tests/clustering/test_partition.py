"""Partitions, and placing a new network."""

import itertools

import numpy as np
import pytest

import colsbm
from colsbm import ColsbmError
from colsbm import tasks as tasks_module
from colsbm.clustering.cuts import cuts, two_medoids
from colsbm.clustering.groups import GroupFitter
from colsbm.clustering.refinement import Refiner
from colsbm.search.options import SearchOptions
from colsbm.specification import Specification
from colsbm.tasks import Task
from tests.cases import small_collection
from tests.conftest import CHAIN

TRUE_GROUPS = [list("abc"), list("xyz")]


@pytest.mark.parametrize("model", ["iid", "pi", "delta", "deltapi"])
def test_planted_groups_are_found(two_kinds, model):
    result = colsbm.partition(two_kinds.networks, model)
    assert result.groups == TRUE_GROUPS
    assert result.score == sum(fit.bicl for fit in result.fits) >= result.unrefined_score
    assert result.tree.gain == pytest.approx(result.unrefined_score - result.whole.bicl)


def test_planted_groups_of_bipartite_networks_are_found():
    nested, modular = [[0.9, 0.5], [0.4, 0.05]], [[0.6, 0.03], [0.03, 0.3]]
    networks, _ = colsbm.simulate(
        dict.fromkeys("abcxyz", (40, 30)),
        [nested] * 3 + [modular] * 3,
        ([0.4, 0.6],) * 2,
        bipartite=True,
    )
    result = colsbm.partition(networks, "pirho")
    assert result.groups == TRUE_GROUPS
    placement = result.place(networks["x"].to_dense())
    assert (placement.group, placement.column_memberships.shape) == (1, (30, 2))


def test_greedy_and_exhaustive_searches_agree(two_kinds):
    networks = two_kinds.networks[list("abxy")]
    exhaustive = colsbm.partition(networks, "pi", exhaustive=True)
    greedy = colsbm.partition(networks, "pi", refine=False)
    assert exhaustive.groups == greedy.groups == [["a", "b"], ["x", "y"]]
    assert exhaustive.score == pytest.approx(greedy.score, abs=0.1)
    assert greedy.score == greedy.unrefined_score


@pytest.mark.parametrize("start", [["abx", "cyz"], ["a", "bc", "xy", "z"], ["abcxyz"]])
def test_refinement_repairs_a_wrong_partition(two_kinds, start):
    fitter = GroupFitter(Task(two_kinds.networks, "pi", Specification(), SearchOptions()))
    refined = Refiner(fitter).refine([fitter.fit(names) for names in start])
    assert sorted(fit.networks.names for fit in refined) == TRUE_GROUPS


@pytest.mark.parametrize("refine", [True, False])
@pytest.mark.parametrize("n_groups", [1, 3, 6])
def test_a_given_number_of_groups(two_kinds, two_groups, n_groups, refine):
    result = colsbm.partition(
        two_kinds.networks, "iid", n_groups=n_groups, refine=refine, start=two_groups
    )
    assert len(result.groups) == n_groups
    assert sorted(itertools.chain(*result.groups)) == two_kinds.networks.names
    assert result.score < two_groups.score
    assert sorted(leaf.names for leaf in result.dendrogram.leaves) == sorted(result.groups)
    assert sum(leaf.bicl for leaf in result.dendrogram.leaves) == pytest.approx(result.score)


def test_a_dendrogram_with_losing_splits_can_be_read(two_kinds, two_groups):
    result = colsbm.partition(two_kinds.networks, "iid", n_groups=6, start=two_groups)
    axes = result.plot().axes[0]
    forks = [line for line in axes.lines if len(line.get_ydata()) == 4]
    heights = [height for fork in forks for height in fork.get_ydata()[1:3]]
    assert len(set(heights)) == len(heights) == 10
    assert all(height % 1 in (0, 0.5) for height in heights)
    assert sum(fork.get_color() != "black" for fork in forks) == 4
    assert {"One group", "A split that loses"} < set(axes.get_legend_handles_labels()[1])


def test_a_group_of_one_is_a_plain_sbm(two_kinds):
    networks = two_kinds.networks[["a", "x"]]
    assert colsbm.partition(networks, "deltapi").score == pytest.approx(
        colsbm.fit(networks, "sep").bicl, abs=0.01
    )
    assert colsbm.partition(networks[["a"]], "pi").score == colsbm.fit(networks[["a"]], "sep").bicl


def test_an_interrupted_partition_resumes(monkeypatch, two_kinds, two_groups, tmp_path):
    searches, search = [], tasks_module.estimate

    def counted(problem, **options):
        if len(searches) == limit:
            raise KeyboardInterrupt
        searches.append(problem.title)
        return search(problem, **options)

    monkeypatch.setattr(tasks_module, "estimate", counted)
    limit = 3
    with pytest.raises(KeyboardInterrupt):
        colsbm.partition(two_kinds.networks, "iid", checkpoint=tmp_path)
    limit, steps = None, []
    resumed = colsbm.partition(
        two_kinds.networks, "iid", checkpoint=tmp_path, progress=steps.append
    )
    assert (resumed.groups, resumed.score) == (two_groups.groups, two_groups.score)
    assert len(searches) == len(list(tmp_path.iterdir())) > 3
    assert steps


def test_dissimilarity_follows_the_papers_formula():
    fit = colsbm.fit(small_collection("directed", "bernoulli", False), "delta", n_blocks=2)
    own = []
    for name, density in zip(fit.networks, fit.density, strict=True):
        tau, matrix = fit.memberships[name].to_numpy(), fit.networks[name].to_dense()
        own.append(
            (tau.T @ matrix @ tau / (tau.T @ (1 - np.eye(len(tau))) @ tau) / density, tau.mean(0))
        )
    for (m, (first, a)), (n, (second, b)) in itertools.product(enumerate(own), repeat=2):
        weight = np.maximum(a, b)
        expected = (np.outer(weight, weight) * (first - second) ** 2).sum()
        assert fit.distances[m, n] == pytest.approx(expected, abs=1e-12)


def test_the_whole_collection_is_tried_with_every_cut(two_kinds, monkeypatch):
    fitter = GroupFitter(Task(two_kinds.networks, "pi", Specification(), SearchOptions()))
    refiner, whole = Refiner(fitter), fitter.fit("abcxyz")
    losing, winning = ([fitter.fit(side) for side in cut] for cut in (["abx", "cyz"], TRUE_GROUPS))
    # The cut that looks best leads nowhere, and the other comes good once networks have moved.
    monkeypatch.setattr(refiner, "_proposals", lambda group: [losing, winning])
    monkeypatch.setattr(refiner, "_move", lambda cut, _: losing if cut is winning else winning)
    monkeypatch.setattr("colsbm.clustering.refinement.is_promising", lambda *_, **__: True)
    assert refiner._split(whole) == winning


def test_two_medoids():
    points = np.array([0, 1, 2, 10, 11, 1.5])
    assert two_medoids(np.abs(points[:, None] - points)).tolist() == [0, 0, 0, 1, 1, 0]
    assert two_medoids(np.zeros((3, 3))).sum() == 1


def test_networks_with_many_links_are_cut_off_though_they_share_the_blocks():
    networks, _ = colsbm.simulate([30, 30, 90, 30, 90, 30], CHAIN, [0.4, 0.3, 0.3])
    sides = [(cut ^ cut[0]).tolist() for cut in cuts(colsbm.fit(networks, "pi", n_blocks=3))]
    assert [0, 0, 1, 0, 1, 0] in sides


def test_a_new_network_is_placed_in_its_group_and_blocks(two_groups):
    new, truth = colsbm.simulate([45], CHAIN, [0.4, 0.3, 0.3], seed=9)
    placement = two_groups.place(new)
    assert placement.group == 0
    assert placement.scores[0] > placement.alone > placement.scores[1]
    assert (placement.blocks["block"] == truth["simulated_1"]).mean() > 0.95
    assert "group A" in repr(placement)


def test_a_sparser_network_is_placed_under_a_free_density(chains):
    new, truth = colsbm.simulate([70], CHAIN, [0.5, 0.5, 0], density=0.5, seed=9)
    placement = colsbm.fit(chains.networks, "deltapi").place(new["simulated_1"].to_dense())
    assert (placement.memberships.idxmax(axis=1) == truth["simulated_1"]).mean() > 0.95


def test_clear_errors(two_kinds, chain_fit):
    for options, message in [
        ({"model": "sep"}, "Choose from iid, pi, delta, deltapi"),
        ({"n_groups": 7}, "there are 6 networks"),
        ({"start": chain_fit}, "same networks"),
    ]:
        with pytest.raises(ColsbmError, match=message):
            colsbm.partition(two_kinds.networks, **options)
    with pytest.raises(ColsbmError, match="at most 12"):
        colsbm.partition([np.eye(3)] * 13, exhaustive=True)
    with pytest.raises(ColsbmError, match="one network"):
        chain_fit.place(two_kinds.networks)


def test_the_search_looks_past_a_split_that_loses(two_kinds, monkeypatch):
    fitter = GroupFitter(Task(two_kinds.networks, "pi", Specification(), SearchOptions()))
    refiner = Refiner(fitter)
    whole, losing, winning = (
        [fitter.fit(side) for side in each]
        for each in (["abcxyz"], ["abx", "cyz"], ["abc", "xy", "z"])
    )
    monkeypatch.setattr(
        refiner, "_force_split", lambda groups: losing if len(groups) != 2 else winning
    )
    monkeypatch.setattr(refiner, "_move", lambda groups: groups)
    monkeypatch.setattr(
        "colsbm.clustering.refinement.is_promising", lambda trial, best: len(best) == 1
    )
    assert sum(fit.bicl for fit in losing) < whole[0].bicl
    assert refiner.look_further(whole) == winning


def test_a_better_partition_met_while_drawing_the_dendrogram_wins(two_kinds, monkeypatch):
    def too_many(refiner, groups):
        return [refiner._fitter.fit(names) for names in ("abc", "xy", "z")]

    monkeypatch.setattr(Refiner, "look_further", too_many)
    result = colsbm.partition(two_kinds.networks, "iid")
    assert result.groups == [list("abc"), list("xyz")]
    assert [leaf.names for leaf in result.dendrogram.leaves] == result.groups
    assert len(colsbm.partition(two_kinds.networks, "iid", n_groups=3).groups) == 3
