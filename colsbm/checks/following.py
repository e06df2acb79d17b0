"""The trials that only some checks need: of a test's power, and of unequal sampling."""

from dataclasses import replace

from colsbm.checks.belonging import refitted_evidence, shorter
from colsbm.checks.rarefying import DRAWS, common_total, equalised, refitted
from colsbm.checks.subject import Subject
from colsbm.checks.trials import Outcome, Trial, run_trials
from colsbm.lazy import pd
from colsbm.results.answers import FLOOR, NO, answers_in
from colsbm.results.check import Check
from colsbm.results.effort import UNEQUAL, amounts
from colsbm.results.partition import Partition
from colsbm.results.questions.degrees import CORRECTED, DegreeTest
from colsbm.results.questions.structure import checked_structure, lead_over_separate, strangers
from colsbm.results.separate import SeparateFits

PLANTED_MODULES, PLANTED_GROUPS = 5, 3


def followed_up(check: Check, subject: Subject, alone: SeparateFits) -> Check:
    if isinstance(best := check.best, Partition) and len(subject.networks) > 1:
        check = _with_groups_tested(check, replace(subject, result=best), best)
        if len(best.fits) > 1:
            return check
    return _with_sampling_tested(check, subject, alone)


def _repeat(subject: Subject, kind: str, numbers: range, key: str) -> list[float]:
    return [each[key] for each in run_trials(subject, [Trial(kind, n) for n in numbers])]


def with_degree_test(check: Check, subject: Subject, shuffles: list[Outcome]) -> Check:
    """Presences get the degree-corrected test only if they fail the quicker one, of shuffles."""
    rows = [(each["number"], each["bicl"], each["lead"]) for each in shuffles]
    scores, method = [row[1] for row in rows], subject.degree_test.method
    if not rows or DegreeTest(method, scores[0], scores[1:]).passes:
        return replace(check, null=_null_table(rows))

    [gain] = scores if method == CORRECTED else _repeat(subject, "corrected", range(1), "bicl")
    # A thin gain needs no copies to be compared with.
    copies = range(1, 1 + subject.plan.n_shuffles * (gain > FLOOR))
    corrected = [gain, *_repeat(subject, "corrected", copies, "bicl")]
    if method == CORRECTED:
        rows = [(number, score, None) for number, score in enumerate(corrected)]
    check = replace(check, null=_null_table(rows), corrected=corrected)
    if check.degree_tests[-1].passes:
        return check
    planted = _repeat(subject, "planted modules", range(PLANTED_MODULES), "bicl")
    return replace(check, planted={"beyond_degrees": planted})


def _null_table(rows: list[tuple[int, float, float | None]]) -> pd.DataFrame:
    table = pd.DataFrame(rows, columns=["shuffle", "bicl", "lead"])
    return table.astype({"shuffle": int, "bicl": float, "lead": float})


def _with_groups_tested(check: Check, subject: Subject, best: Partition) -> Check:
    grouping = best.grouping
    if len(best.fits) == 1 and not grouping.n_imposed:
        leads = _repeat(subject, "planted groups", range(PLANTED_GROUPS), "lead")
        return replace(check, planted=check.planted | {"groups": leads})
    if grouping.lead > FLOOR and best.networks.holds_counts and grouping.follows_effort:
        leads = _repeat(subject, "rarefied groups", range(DRAWS), "lead")
        return replace(check, rarefied={"groups": {"leads": leads}})
    return check


def _with_sampling_tested(check: Check, subject: Subject, alone: SeparateFits) -> Check:
    """If the networks seem to differ, ask again of networks with equal totals."""
    networks, joint = subject.networks, check.joint
    answer, totals = answers_in(check.answers).get("structure"), amounts(networks)
    is_unequal = networks.holds_counts and totals.max() > UNEQUAL * totals.min()
    if not (joint and answer and answer.answer == NO and is_unequal):
        return check
    if max(joint.shape) == 1 and joint.bicl > alone.bicl - FLOOR:
        return check

    odd = [each.network for each in strangers(joint, check.evidence)]
    total = common_total(networks, odd)
    search = shorter(subject.search)
    thinned = equalised(networks, dict.fromkeys(networks, total), search.seed)
    together = refitted(joint, thinned, search)
    fits = {name: refitted(fit, thinned, search) for name, fit in alone.fits.items()}
    apart = replace(alone, networks=thinned, fits=fits)
    evidence = refitted_evidence(together, apart, subject.models, search)
    again = checked_structure(together, lead_over_separate(together, apart.bicl), evidence)

    still_odd = [each.network for each in strangers(together, evidence)]
    survives = again.answer == NO and (not still_odd or not odd or bool({*odd} & {*still_odd}))
    excused = [] if survives else odd
    return replace(
        check,
        evidence=[x._replace(differs_by_sampling=x.network in excused) for x in check.evidence],
        rarefied={"structure": {"total": total, "survives": survives}},
    )
