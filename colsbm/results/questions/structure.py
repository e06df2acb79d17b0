"""Do the networks share one structure?"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from colsbm.errors import some
from colsbm.model.variants import variant_named
from colsbm.results.answers import CANNOT_TELL, FLOOR, NO, YES, Answer, Reply, sentences
from colsbm.results.evidence import Evidence, sets_with_common_roles
from colsbm.results.fit import Fit
from colsbm.results.names import is_one_role_imposed, roles_text
from colsbm.results.questions.leads import Lead, model_phrase

TRY_PARTITION = "A partition would show whether some of them do."
# A network with less than this share of the usual number of links may be too small to show roles.
SMALL = 0.5


def lead_over_separate(joint: Fit, separate: float, spread: float = 0.0) -> Lead:
    return Lead(joint.bicl - separate, spread)


def checked_structure(
    joint: Fit,
    lead: Lead,
    evidence: Sequence[Evidence],
    rarefied: Mapping[str, Any] | None = None,
    *,
    would_find_roles: bool = False,
) -> Answer:
    """`rarefied` says whether a "no" was found again once sampling was made equal."""
    found = _as_sampled(joint, lead, evidence, would_find_roles)
    if rarefied is None or found.answer != NO:
        return found
    thinning = f"the larger networks are thinned to a total count of {rarefied['total']:,}"
    if rarefied["survives"]:
        return found._replace(reason=f"{found.reason} They still differ when {thinning}.")
    return _answer(
        CANNOT_TELL,
        f"As they were sampled, {found.reason[0].lower()}{found.reason[1:]}",
        f"But that difference is gone when {thinning}, so sampling is its likely cause.",
        next_step="Compare rarefied networks, with the option rarefy.",
    )


def strangers(joint: Fit, evidence: Sequence[Evidence]) -> list[Evidence]:
    """The networks that clearly do not belong. Of two, neither is the odd one out."""
    usual = np.median([each.n_links for each in joint.networks.networks])
    return [
        each
        for each in evidence
        if (len(evidence) > 2 and (each.is_reversed or each.gain < -FLOOR))
        or (
            each.fills_one_block
            and max(joint.shape) > 1
            and joint.networks[each.network].n_links >= SMALL * usual
        )
    ]


def _as_sampled(
    joint: Fit, lead: Lead, evidence: Sequence[Evidence], would_find_roles: bool
) -> Answer:
    count, odd = len(joint.networks), strangers(joint, evidence)
    partition = TRY_PARTITION * (count > 2)
    if is_one_role_imposed(joint.provenance):
        reason = "A single role was asked for, which leaves no structure to share."
        return _answer(CANNOT_TELL, reason, next_step="Fit again without n_blocks.")
    if lead.is_clear and lead.value < 0:
        reason = f"The {count} networks do not share one structure: {_contest(joint, lead)}"
        return _answer(NO, reason, *_objections(odd), next_step=partition)
    if max(joint.shape) == 1:
        reason = "The networks show no structure to share: their best joint fit has a single role."
        if would_find_roles and lead.value > -FLOOR:
            return _answer(NO, reason, "Planted roles were found in data of this size.")
        return _answer(CANNOT_TELL, reason, "The data may be too few to show more.")
    if len(sets := sets_with_common_roles(joint)) > 1:
        listed = "; ".join(some(map(repr, each), 3) for each in sets[:4])
        reason = (
            f"The {count} networks do not share one structure: their best joint fit gives "
            f"{len(sets)} sets of them mostly roles of their own ({listed})."
        )
        return _answer(NO, reason, next_step=partition)
    if odd:
        reason = f"Not all {count} networks belong together, although {_contest(joint, lead)}"
        rest = "Fit the others alone, or try a partition." * (count - len(odd) > 1)
        turn = "Check which way round the links were read." * any(x.is_reversed for x in odd)
        return _answer(NO, reason, *_objections(odd), next_step=sentences(turn, rest))
    if not lead.is_clear:
        contest = _contest(joint, lead)
        advice = "A higher effort may settle it." * (abs(lead.value) > FLOOR)
        return _answer(CANNOT_TELL, contest[0].upper() + contest[1:], lead.doubt, next_step=advice)
    reason = f"The {count} networks share a structure: {_contest(joint, lead)}"
    return _answer(YES, reason, _what_differs(joint), _weak_members(evidence))


def _answer(reply: Reply, *reason: str, next_step: str = "") -> Answer:
    return Answer("structure", reply, sentences(*reason), next_step)


def _contest(joint: Fit, lead: Lead) -> str:
    model = f"the {model_phrase(joint.model)}, with {roles_text(joint.shape)},"
    if lead.value < 0:
        return f"separate fits lead {model} by {-lead.value:.1f} BIC-L."
    return f"{model} leads separate fits by {lead.value:.1f} BIC-L."


def _objections(odd: Sequence[Evidence]) -> list[str]:
    turned = [each for each in odd if each.is_reversed]
    losing = [each for each in odd if not each.is_reversed and each.gain < -FLOOR]
    flat = [each for each in odd if each not in turned and each not in losing]
    return [
        _of_some(turned, "fits", "fit", "the others much better with the links reversed"),
        _of_some(losing, "fits", "fit", "better alone"),
        _of_some(flat, "has", "have", "nearly all species in one role, which leaves little shared"),
    ]


def _weak_members(evidence: Sequence[Evidence]) -> str:
    weak = [each for each in evidence if each.gain < 0 or each.fills_one_block]
    return _of_some(weak, "gives", "give", "little evidence either way")


def _of_some(subjects: Sequence[Evidence], singular: str, plural: str, rest: str) -> str:
    names = some(repr(each.network) for each in subjects)
    if len(subjects) > 1:
        return f"The networks {names} {plural} {rest}."
    return f"The network {names} {singular} {rest}." if subjects else ""


def _what_differs(fit: Fit) -> str:
    variant = variant_named(fit.model, fit.networks.kind)
    if not any(variant.free_proportions):
        return ""
    sizes = fit.statistics.sizes
    n_common = int((sizes > 0.5).all(0).sum())
    if n_common == sizes.shape[1]:
        return "Every role occurs in every network."
    occur = f"{n_common or 'none'} {'occur' if n_common > 1 else 'occurs'}"
    return f"Of its {sizes.shape[1]} roles, {occur} in every network."
