"""Check a result: run its trials, follow up what they leave open, and gather what they show."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from colsbm.checks.agreement import agreement_of, search_blocks, stability_of
from colsbm.checks.belonging import refitted_evidence, shorter
from colsbm.checks.following import followed_up, with_degree_test
from colsbm.checks.improving import fits_in, improved
from colsbm.checks.subject import Subject
from colsbm.checks.trials import Outcome, Trial, groupings_met, run_trials, trials_of
from colsbm.lazy import pd
from colsbm.model.variants import SEPARATE, UNTIED
from colsbm.results.check import Check, Checkable, joint_of
from colsbm.results.fit import Fit
from colsbm.results.partition import Partition
from colsbm.results.questions.leads import typical_gap
from colsbm.results.questions.species import n_shared_species
from colsbm.results.separate import SeparateFits
from colsbm.search.options import Progress
from colsbm.tasks import Task


def check(
    result: Checkable,
    *,
    seed: int = 0,
    effort: float = 1,
    n_jobs: int = 1,
    progress: Progress | None = None,
) -> Check:
    """Find out which conclusions a fit, a comparison or a partition supports.

    The check repeats the search, sets the data against copies in which only degrees matter, weighs
    each network against the others, and makes sampling equal where that could explain a finding.

    Args:
        result: What `fit`, `compare` or `partition` returned.
        seed: The same seed gives the same check.
        effort: Multiplies the number of repeated searches and of shuffles.
        n_jobs: How many cores to use. It changes no result.
        progress: A function that is called with a short message at each step.

    Returns:
        A `Check`. Its `answers` say "yes", "no" or "cannot tell" to each question that applies.

    >>> import colsbm
    >>> webs, _ = colsbm.simulate([24, 20], [[0.7, 0.05], [0.05, 0.7]], [0.5, 0.5], seed=0)
    >>> outcome = colsbm.check(colsbm.fit(webs, "iid", effort=0.1), effort=0.3)
    >>> outcome.answers[["question", "answer"]]
             question answer
    0       structure    yes
    1  beyond_degrees    yes
    2           roles    yes
    """
    subject = Subject.of(result, seed, effort, n_jobs, progress)
    return gathered(subject, run_trials(subject, trials_of(subject)))


def gathered(subject: Subject, outcomes: Sequence[Outcome], earlier: Check | None = None) -> Check:
    """The check, from the outcomes of `trials_of`.

    The tests of degrees and of species are taken from any `earlier` check of the same networks.
    """
    by_kind = defaultdict(list)
    for outcome in sorted(outcomes, key=lambda each: each["number"]):
        by_kind[outcome["kind"]].append(outcome)
    searches, met = by_kind["search"], fits_met(outcomes)
    best = improved(subject.result, met, groupings_met(searches))
    met += fits_in(subject.result)
    alone, joint = _best_separate(subject, [*met, *fits_in(best)]), _best_joint(best, met)
    groups = best.fits if isinstance(best, Partition) else [joint]
    evidence = {
        each.network: each
        for group in groups
        for each in refitted_evidence(group, alone, subject.models, subject.search)
    }
    [simulated] = run_trials(subject, [Trial("statistics")])
    first = Check(
        subject.result,
        best,
        [evidence[name] for name in subject.networks],
        pd.DataFrame(),
        stability_of(subject.shown, searches),
        agreement_of(subject.shown, searches),
        pd.DataFrame(simulated["rows"]),
        alone.bicl,
        subject.plan.left_out,
        {
            "seed": subject.search.seed,
            "effort": subject.effort,
            "simulations": subject.plan.n_simulations,
            "search_effort": shorter(subject.search).effort,
            "degree_test": subject.degree_test.method,
        },
        search_blocks(subject.shown, searches),
        joint,
        _spreads(subject, joint, met),
        species_test=_species_test(subject, by_kind["species"], [*met, *fits_in(best)]),
    )
    if earlier:
        taken = {
            key: getattr(earlier, key) for key in ("null", "corrected", "planted", "species_test")
        }
        return followed_up(replace(first, **taken), subject, alone)
    return followed_up(with_degree_test(first, subject, by_kind["shuffle"]), subject, alone)


def fits_met(outcomes: Sequence[Outcome]) -> list[Fit]:
    """Every fit of the unaltered data in these outcomes."""
    wholes = [each["whole"] for each in outcomes if each.get("whole")]
    return [*(fit for each in outcomes for fit in each.get("fits", ())), *wholes]


def _best_separate(subject: Subject, met: Sequence[Fit]) -> SeparateFits:
    networks = subject.networks
    singles = sorted((fit for fit in met if len(fit.networks) == 1), key=lambda fit: fit.bicl)
    best = {fit.networks.names[0]: fit for fit in singles}
    task = Task(networks, SEPARATE, subject.specification, subject.search)
    return SeparateFits(networks, {name: best[name] for name in networks}, task.provenance)


def _best_joint(best: Checkable, met: Sequence[Fit]) -> Fit:
    whole = (fit for fit in met if len(fit.networks) == len(best.networks))
    return joint_of(best) or max(
        (fit for fit in whole if fit.model not in UNTIED), key=lambda fit: fit.bicl
    )


def _spreads(subject: Subject, joint: Fit, met: Sequence[Fit]) -> dict[str, float]:
    """Separate fits are searched one by one, so the gap of each is only a risk to itself."""
    scores = defaultdict(list)
    for fit in met:
        scores[fit.model, tuple(fit.networks)].append(fit.bicl)
    gaps = [typical_gap(scores["iid", (name,)] or [0]) for name in subject.networks]
    return {
        "joint": typical_gap([joint.bicl, *scores[joint.model, tuple(joint.networks)]]),
        "separate": sum(gaps),
    }


def _species_test(
    subject: Subject, outcomes: Sequence[Outcome], met: Sequence[Fit]
) -> dict[str, Any]:
    networks = subject.networks
    if not n_shared_species(networks):
        return {}
    models = subject.species_models if outcomes else ()
    fits = {fit for fit in met if fit.model in models and len(fit.networks) == len(networks)}
    return {
        "scores": {model: sorted(x.bicl for x in fits if x.model == model) for model in models},
        "has_roles": any(max(fit.shape) > 1 for fit in fits),
    }
