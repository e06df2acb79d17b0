"""Are there roles that another search would find again?"""

from collections.abc import Mapping
from typing import Any

from colsbm.results.answers import CANNOT_TELL, NO, YES, Answer, sentences
from colsbm.results.firm import FIRM, Firmness
from colsbm.results.names import is_one_role_imposed

ONLY_WITHIN = (
    "That holds within each network. Searches differ in which role of one network is which of "
    "another, as they do when two roles have like links."
)


def checked_roles(
    found: Firmness, provenance: Mapping[str, Any], n_searches: int, were_joined: bool
) -> Answer:
    roles = found.roles
    if is_one_role_imposed(provenance):
        reason = "A single role was asked for."
        return Answer("roles", CANNOT_TELL, reason, "Fit again without n_blocks.")
    n_fitted = int(roles["blocks"].str.count(",").sum()) + len(roles)
    if n_fitted == sum(map(len, found.sides)):
        return Answer("roles", NO, "No fit has more than a single role.")

    n_nodes = len(found.nodes)
    if found.has_roles:
        firm = roles[roles["firm"]]
        joining = (
            f"Joining those that searches confuse turns the {n_fitted} fitted roles into "
            f"{len(roles)}."
        ) * (n_fitted > len(roles))
        which = f"All {len(roles)}" if len(firm) == len(roles) else f"{len(firm)} of {len(roles)}"
        reason = (
            f"{which} roles are firm. Counting a species once in each network, "
            f"{firm['n_firm'].sum() / n_nodes:.0%} of the species have such a role and keep it in "
            f"at least {FIRM:.0%} of {n_searches} new searches."
        )
        next_step = "Report the firm roles, and only their firm species as examples."
        caveats = ONLY_WITHIN * found.is_within_networks, _imposed(provenance)
        return Answer("roles", YES, sentences(joining, reason, *caveats), next_step)
    if not were_joined:
        reason = "Few species keep their fitted role, and this check did not try joining roles."
        return Answer("roles", CANNOT_TELL, reason, "Run the check again.")
    where = "For most species, no" if len(found.sides) > 1 else "No"
    reason = (
        f"{where} two roles of any size are found again in {n_searches} new searches, even after "
        "joining those that searches confuse."
    )
    next_step = "Do not report which species has which role."
    return Answer("roles", NO, sentences(reason, _imposed(provenance)), next_step)


def _imposed(provenance: Mapping[str, Any]) -> str:
    is_set = any(span and span[0] == span[1] for span in provenance["settings"]["n_blocks"])
    return "The number of fitted roles was set in advance, and not found." * is_set
