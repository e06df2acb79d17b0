"""The pieces of a check. Each depends on the result, the seed and its own name alone."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from colsbm.checks.belonging import QUICK_EFFORT, refitted_evidence
from colsbm.checks.shuffling import shuffled, thinned
from colsbm.checks.statistics import against_simulations
from colsbm.checks.subject import Subject
from colsbm.clustering.groups import GroupFitter
from colsbm.clustering.partitioning import search_partition
from colsbm.fitting import fit_models
from colsbm.io.replicates import random_stream
from colsbm.model.variants import SEPARATE
from colsbm.networks import Collection
from colsbm.parallel import run_all
from colsbm.results.comparison import Comparison
from colsbm.results.fit import Fit
from colsbm.results.partition import Partition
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
    plan = subject.plan
    return [
        *(Trial("search", number) for number in range(plan.n_searches)),
        Trial("evidence"),
        Trial("statistics"),
        *(Trial("shuffle", number) for number in range(plan.n_shuffles + 1) if plan.n_shuffles),
    ]


def run_trials(subject: Subject, trials: Sequence[Trial]) -> list[Outcome]:
    search, outcomes = subject.search, []
    quiet = replace(subject, search=replace(search, n_jobs=1, progress=silent))
    for outcome in run_all([partial(_run, quiet, trial) for trial in trials], search.n_jobs):
        outcomes.append(outcome)
        search.progress(f"check: {outcome['kind']}, step {len(outcomes)} of {len(trials)}")
    return outcomes


def groups_of(result: Fit | SeparateFits | Partition) -> list[Fit]:
    """The fits within which a block's number has one meaning."""
    if isinstance(result, SeparateFits):
        return list(result.fits.values())
    return result.fits if isinstance(result, Partition) else [result]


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


def _shuffle(
    subject: Subject, number: int, search: SearchOptions, rng: np.random.Generator
) -> Outcome:
    """The data and every shuffle get the same search: the result's joint model, and `sep`."""
    networks, joint = subject.plan.shuffled, subject.joint
    if number:
        networks = networks.replacing(shuffled(each, rng) for each in networks.networks)
    models = [SEPARATE, joint.model] if joint and len(networks) > 1 else [SEPARATE]
    fits = fit_models(
        networks, models, subject.specification, replace(search, effort=subject.plan.null_effort)
    )
    scores = {
        "bicl": max(fit.bicl for fit in fits),
        "lead": fits[1].bicl - fits[0].bicl if fits[1:] else None,
    }
    return scores | {"fits": fits if not number and len(networks) == len(subject.networks) else []}


def _search(
    subject: Subject, number: int, search: SearchOptions, rng: np.random.Generator
) -> Outcome:
    """A search from scratch on thinned data. Its blocks are then refitted to all the data."""
    shown, full = subject.shown, subject.networks
    networks = full.replacing(thinned(each, rng) for each in full.networks)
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


def _evidence(
    subject: Subject, number: int, search: SearchOptions, rng: np.random.Generator
) -> Outcome:
    result, networks = subject.result, subject.networks
    alone = result.fits.get(SEPARATE) if isinstance(result, Comparison) else result
    if not isinstance(alone, SeparateFits):
        alone = fit_models(networks, [SEPARATE], subject.specification, search)[0]
    assert isinstance(alone, SeparateFits)
    groups = (
        result.fits
        if isinstance(result, Partition)
        else [subject.joint or fit_models(networks, ["pi"], subject.specification, search)[0]]
    )
    evidence = [
        each
        for group in groups
        if isinstance(group, Fit)
        for each in refitted_evidence(group, alone, subject.models, search)
    ]
    return {"evidence": [list(each) for each in evidence], "separate": alone.bicl}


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


KINDS = {"shuffle": _shuffle, "search": _search, "evidence": _evidence, "statistics": _statistics}
