"""The pieces of a check. Each depends on the result, the seed and its own name alone."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from colsbm.checks.belonging import QUICK_EFFORT, shorter
from colsbm.checks.rarefying import equalised, matched_totals, refitted
from colsbm.checks.shuffling import modules_of, thinned, with_modules
from colsbm.checks.statistics import against_simulations
from colsbm.checks.subject import NULL_EFFORT, Subject
from colsbm.clustering.groups import GroupFitter
from colsbm.clustering.partitioning import search_partition
from colsbm.fitting import fit_models
from colsbm.io.replicates import random_stream
from colsbm.model.variants import SEPARATE
from colsbm.networks import Collection
from colsbm.parallel import run_all
from colsbm.results.check import groups_of
from colsbm.results.fit import Fit
from colsbm.results.partition import Partition
from colsbm.results.questions.degrees import SHUFFLES
from colsbm.results.questions.species import LEAST_SHARED, n_shared_species
from colsbm.results.separate import SeparateFits
from colsbm.search.options import SearchOptions, silent
from colsbm.specification import Specification
from colsbm.tasks import Task

Outcome = dict[str, Any]


class Trial(NamedTuple):
    """Shuffle 0 is the data as they are."""

    kind: str
    number: int = 0


def trials_of(subject: Subject) -> list[Trial]:
    """Those that every check runs. What they show decides which others follow."""
    plan, networks = subject.plan, subject.networks
    n_null = plan.n_shuffles * (subject.degree_test.method == SHUFFLES)
    counts = {
        "search": plan.n_searches,
        "rival": plan.n_rivals * (len(networks) > 1),
        "species": plan.n_rivals * (n_shared_species(networks) >= LEAST_SHARED),
        "shuffle": bool(plan.n_shuffles) + n_null,
    }
    return [Trial(kind, number) for kind, count in counts.items() for number in range(count)]


def run_trials(subject: Subject, trials: Sequence[Trial]) -> list[Outcome]:
    search, outcomes = subject.search, []
    quiet = replace(subject, search=replace(search, n_jobs=1, progress=silent))
    for outcome in run_all([partial(_run, quiet, trial) for trial in trials], search.n_jobs):
        outcomes.append(outcome)
        search.progress(f"check: {outcome['kind']}, step {len(outcomes)} of {len(trials)}")
    return outcomes


def groupings_met(outcomes: Sequence[Outcome]) -> list[list[Fit]]:
    """The groups that the searches ended with, and the one group that a partition began with."""
    searches = [each for each in outcomes if each["kind"] == "search"]
    return [each["fits"] for each in searches] + [
        [each["whole"]] for each in searches if each["whole"]
    ]


def _run(subject: Subject, trial: Trial) -> Outcome:
    rng = random_stream(subject.search.seed, *trial)
    search = replace(subject.search, seed=int(rng.integers(2**31)))
    return trial._asdict() | KINDS[trial.kind](subject, trial.number, search, rng)


def _against_degrees(
    subject: Subject,
    number: int,
    search: SearchOptions,
    rng: np.random.Generator,
    *,
    is_corrected: bool = False,
) -> Outcome:
    """The data, and every copy in which only degrees matter, get the same search."""
    test = subject.degree_test.corrected if is_corrected else subject.degree_test
    networks = test.drawn(rng) if number else test.networks
    return test.scores(networks, shorter(search, NULL_EFFORT))


def _planted_modules(
    subject: Subject, number: int, search: SearchOptions, rng: np.random.Generator
) -> Outcome:
    test = subject.degree_test.corrected
    short = shorter(search, NULL_EFFORT)
    return test.scores(test.planted(rng), short)


def _rival(
    subject: Subject, number: int, search: SearchOptions, rng: np.random.Generator
) -> Outcome:
    """A full search of the side that the result does not show: separate fits, or a joint one."""
    model = subject.joint_model if isinstance(subject.shown, SeparateFits) else SEPARATE
    return {
        "fits": groups_of(fit_models(subject.networks, [model], subject.specification, search)[0])
    }


def _species(
    subject: Subject, number: int, search: SearchOptions, rng: np.random.Generator
) -> Outcome:
    """Each of the two models is also started from the other, so that neither wins by luck."""
    networks, wanted, (tied, free) = subject.networks, subject.specification, subject.species_models
    search = shorter(search)
    first = Task(networks, tied, wanted, search).fit()
    second = Task(networks, free, wanted, search, [first.estimate.assignment]).fit()
    starts = [second.estimate.assignment, first.estimate.assignment]
    third = Task(networks, tied, wanted, search, starts, from_scratch=False).fit()
    return {"fits": [max(first, third, key=lambda fit: fit.bicl), second]}


def _search(
    subject: Subject, number: int, search: SearchOptions, rng: np.random.Generator
) -> Outcome:
    """A search from scratch on thinned data. Its blocks are then refitted to all the data."""
    shown, full = subject.shown, subject.networks
    networks = full.replacing(thinned(each, rng) for each in full.networks)
    search = shorter(search)
    if isinstance(shown, Partition):
        recorded, fitter = (
            shown.provenance["settings"],
            GroupFitter(Task(networks, shown.model, subject.specification, search)),
        )
        found = search_partition(fitter, recorded["n_groups"], recorded["refine"], False)
        groups, whole = found.fits, _refitted(found.whole, full, search)
    else:
        groups, whole = (
            groups_of(fit_models(networks, [shown.model], subject.specification, search)[0]),
            None,
        )
    return {
        "labels": node_labels(groups, full.names),
        "shapes": [list(each.shape) for each in groups],
        "fits": [_refitted(group, full, search) for group in groups],
        "whole": whole,
    }


def _refitted(group: Fit, full: Collection, search: SearchOptions) -> Fit:
    own, quick = full[group.networks.names], replace(search, effort=QUICK_EFFORT)
    wanted, starts = Specification.recorded(group.provenance), [group.estimate.assignment]
    return Task(own, group.model, wanted, quick, starts, from_scratch=False).fit()


def node_labels(groups: Sequence[Fit], names: Sequence[str]) -> Any:
    """For the nodes of these networks in turn: a number for each block of each group."""
    labels, first = {}, 0
    for group in groups:
        for name, memberships in zip(group.networks, group.estimate.memberships, strict=True):
            labels[name] = first + memberships.argmax(1)
        first += sum(group.shape)
    return np.concatenate([labels[name] for name in names])


def _planted_groups(
    subject: Subject, number: int, search: SearchOptions, rng: np.random.Generator
) -> Outcome:
    """The lead of two groups, when half of the networks have been given modules."""
    search, networks = shorter(search), subject.networks
    plain = [replace(each, covariates={}) for each in networks.networks]
    if subject.specification.distribution == "bernoulli":
        plain = [each.binarised() for each in plain]
    order = rng.permutation(len(plain))
    kept = [plain[index] for index in order[::2]]
    modules = modules_of(plain, rng)
    changed = [with_modules(plain[index], rng, modules[index]) for index in order[1::2]]
    wanted = replace(subject.specification, covariates={})
    whole, *halves = (
        Task(Collection(part), subject.joint_model if part[1:] else "iid", wanted, search).fit()
        for part in (kept + changed, kept, changed)
    )
    return {"lead": sum(half.bicl for half in halves) - whole.bicl}


def _rarefied_groups(
    subject: Subject, number: int, search: SearchOptions, rng: np.random.Generator
) -> Outcome:
    """The lead of the same groups, once each is sampled as the poorest was."""
    result, search = subject.result, shorter(search)
    assert isinstance(result, Partition)
    totals = matched_totals(result.fits, result.networks)
    networks = equalised(result.networks, totals, search.seed)
    whole, *groups = (refitted(fit, networks, search) for fit in [result.whole, *result.fits])
    return {"lead": sum(group.bicl for group in groups) - whole.bicl}


def _statistics(
    subject: Subject, number: int, search: SearchOptions, rng: np.random.Generator
) -> Outcome:
    count = subject.plan.n_simulations
    groups = groups_of(subject.shown)
    return {
        "rows": [
            row
            for fit in groups
            for name in fit.networks
            for row in against_simulations(fit, name, count, rng)
        ]
    }


KINDS: dict[str, Callable[..., Outcome]] = {
    "search": _search,
    "rival": _rival,
    "species": _species,
    "shuffle": _against_degrees,
    "corrected": partial(_against_degrees, is_corrected=True),
    "planted modules": _planted_modules,
    "planted groups": _planted_groups,
    "rarefied groups": _rarefied_groups,
    "statistics": _statistics,
}
