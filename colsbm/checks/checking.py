"""Check a result: run its trials, and gather what they show."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from colsbm.checks.agreement import keeps_block, mean_agreement
from colsbm.checks.subject import Checkable, Subject
from colsbm.checks.trials import (
    Outcome,
    Trial,
    groupings_met,
    groups_of,
    node_labels,
    run_trials,
    trials_of,
)
from colsbm.clustering.partitioning import best_of
from colsbm.model.variants import SEPARATE
from colsbm.results.check import Check
from colsbm.results.comparison import Comparison
from colsbm.results.evidence import Evidence
from colsbm.results.fit import Fit
from colsbm.results.partition import Partition
from colsbm.results.separate import SeparateFits
from colsbm.search.options import Progress


def check(
    result: Checkable,
    *,
    seed: int = 0,
    effort: float = 1,
    n_jobs: int = 1,
    progress: Progress | None = None,
) -> Check:
    """Say how far a fit, a comparison or a partition can be trusted.

    `effort` multiplies the shuffles and the searches, each of which is as long as the result's own.
    """
    subject = Subject.of(result, seed, effort, n_jobs, progress)
    return gathered(subject, run_trials(subject, trials_of(subject)))


def gathered(subject: Subject, outcomes: Sequence[Outcome]) -> Check:
    by_kind = defaultdict(list)
    if all(each["kind"] != "evidence" for each in outcomes):
        outcomes = [*outcomes, *run_trials(subject, [Trial("evidence"), Trial("statistics")])]
    for outcome in sorted(outcomes, key=lambda each: each["number"]):
        by_kind[outcome["kind"]].append(outcome)
    searches, shuffles, (weighed,) = by_kind["search"], by_kind["shuffle"], by_kind["evidence"]
    evidence = {row[0]: Evidence(*row) for row in weighed["evidence"]}
    null = pd.DataFrame(
        [(each["number"], each["bicl"], each["lead"]) for each in shuffles],
        columns=["shuffle", "bicl", "lead"],
    )
    return Check(
        subject.result,
        _best(subject, searches, [fit for each in shuffles for fit in each["fits"]]),
        [evidence[name] for name in subject.networks],
        null.astype({"shuffle": int, "bicl": float, "lead": float}),
        _stability(subject, searches),
        _agreement(subject, searches),
        pd.DataFrame(by_kind["statistics"][0]["rows"]),
        weighed["separate"],
        subject.plan.left_out,
        {
            "seed": subject.search.seed,
            "effort": subject.effort,
            "simulations": subject.plan.n_simulations,
        },
    )


def _stability(subject: Subject, searches: list[Outcome]) -> Any:
    """In the order of the result's `blocks`, which goes group by group."""
    networks, groups = subject.networks, groups_of(subject.shown)
    reference = node_labels(groups, networks.names)
    kept = np.mean([keeps_block(reference, each["labels"]) for each in searches], axis=0)
    parts = np.split(kept, np.cumsum([each.n_nodes for each in networks.networks])[:-1])
    return np.concatenate(
        [parts[networks.position(name)] for group in groups for name in group.networks]
    )


def _agreement(subject: Subject, searches: list[Outcome]) -> dict[str, Any]:
    networks, shown = subject.networks, subject.shown
    network = np.arange(len(networks)).repeat([each.n_nodes for each in networks.networks])
    within, across = mean_agreement([each["labels"] for each in searches], network)
    scores = [sum(fit.bicl for fit in each["fits"]) for each in searches]
    counts = [[shape if shape[1:] else shape[0] for shape in each["shapes"]] for each in searches]
    agreement = {
        "ari_within": within,
        "ari_across": None if isinstance(shown, SeparateFits) else across,
        "n_blocks": [each[0] for each in counts] if isinstance(shown, Fit) else counts,
        "bicl": scores,
        "bicl_spread": float(np.ptp([*scores, sum(fit.bicl for fit in groups_of(shown))])),
    }
    if isinstance(shown, Partition):
        together = np.zeros((len(networks),) * 2)
        for fit in (fit for each in searches for fit in each["fits"]):
            rows = list(map(networks.position, fit.networks))
            together[np.ix_(rows, rows)] += 1
        agreement["together"] = pd.DataFrame(
            together / len(searches), networks.names, networks.names
        )
    return agreement


def _best(
    subject: Subject, searches: list[Outcome], unshuffled: list[Fit | SeparateFits]
) -> Checkable:
    """A result of the same kind as the one given."""
    result, runs = subject.result, [each["fits"] for each in searches]
    if isinstance(result, Partition):
        return best_of(result, groupings_met(searches))
    singles = [
        fit for each in unshuffled if isinstance(each, SeparateFits) for fit in each.fits.values()
    ]
    found = [
        *singles,
        *(fit for run in runs for fit in run),
        *(each for each in unshuffled if isinstance(each, Fit)),
    ]

    def improved(given: Any) -> Any:
        if given.model == SEPARATE:
            return replace(given, fits={name: improved(fit) for name, fit in given.fits.items()})
        rivals = [
            fit
            for fit in found
            if (fit.model, fit.networks.names) == (given.model, given.networks.names)
        ]
        return max([given, *rivals], key=lambda fit: fit.bicl)

    return (
        Comparison(map(improved, result.fits.values()))
        if isinstance(result, Comparison)
        else improved(result)
    )
