"""Are there roles that another search would find again?"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from colsbm.lazy import pd
from colsbm.results.answers import CANNOT_TELL, NO, YES, Answer, sentences
from colsbm.results.firm import FIRM
from colsbm.results.names import is_one_role_imposed

# Firm species outside the largest role must be this share of their side.
OUTSIDE_LARGEST = 0.1


def checked_roles(
    roles: pd.DataFrame, provenance: Mapping[str, Any], n_searches: int, were_joined: bool
) -> Answer:
    """`roles` is a check's table of firm roles."""
    if is_one_role_imposed(provenance):
        reason = "A single role was asked for."
        return Answer("roles", CANNOT_TELL, reason, "Fit again without n_blocks.")
    n_fitted = int(roles["blocks"].str.count(",").sum()) + len(roles)
    scope = list(roles.columns.intersection(["group", "network"]))
    fits = [part for _, part in roles.groupby(scope)] if scope else [roles]
    if n_fitted == sum(len(_sides(each)) for each in fits):
        return Answer("roles", NO, "The fit gives all species the same role.")

    n_nodes = roles["n_nodes"].sum()
    clear = [each for each in fits if any(map(_has_firm_roles, _sides(each)))]
    if 2 * sum(each["n_nodes"].sum() for each in clear) >= n_nodes:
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
        return Answer("roles", YES, sentences(joining, reason, _imposed(provenance)), next_step)
    if not were_joined:
        reason = "Few species keep their fitted role, and this check did not try joining roles."
        return Answer("roles", CANNOT_TELL, reason, "Run the check again.")
    where = "In most networks, no" if scope else "No"
    reason = (
        f"{where} two roles of any size are found again in {n_searches} new searches, even after "
        "joining those that searches confuse."
    )
    next_step = "Do not report which species has which role."
    return Answer("roles", NO, sentences(reason, _imposed(provenance)), next_step)


def _sides(roles: pd.DataFrame) -> list[pd.DataFrame]:
    return [part for _, part in roles.groupby("side")] if "side" in roles else [roles]


def _has_firm_roles(side: pd.DataFrame) -> bool:
    others = side.drop(side["n_nodes"].idxmax())
    outside = others.loc[others["firm"], "n_firm"].sum()
    return bool(side["firm"].sum() > 1 and outside >= OUTSIDE_LARGEST * side["n_nodes"].sum())


def _imposed(provenance: Mapping[str, Any]) -> str:
    is_set = any(span and span[0] == span[1] for span in provenance["settings"]["n_blocks"])
    return "The number of fitted roles was set in advance, and not found." * is_set
