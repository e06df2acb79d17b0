"""Rows of a table of tests, and the roles that they name, in words."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from colsbm.contrasts.design import Design
from colsbm.lazy import pd
from colsbm.results.answers import sentences
from colsbm.results.fit import Fit

N_EXAMPLES = 3


def clearest(tests: pd.DataFrame) -> pd.DataFrame:
    """The rows in the order of their evidence."""
    return tests.sort_values("explained", ascending=False, kind="stable")


def rounded(value: float, digits: int = 3) -> str:
    """To that many significant digits, and never with an exponent."""
    return np.format_float_positional(value, digits, fractional=False, trim="-")


def p_text(p_value: float) -> str:
    return f"p = {rounded_p(p_value)}"


def rounded_p(p_value: float) -> str:
    """With a third digit near the level of the test, and for eighths such as 0.125."""
    needs_three = 0.049 < p_value < 0.051 or 8 * p_value % 1 == 0
    return rounded(p_value, 3 if needs_three else 2)


def change(row: pd.Series, design: Design) -> str:
    """What one statistic does from group to group or along the gradient, without a full stop."""
    subject, labels = row["meaning"][0].upper() + row["meaning"][1:], design.surveys["label"]
    if not design.levels:
        # The ends of the line may be impossible values, such as a negative share.
        step = row["at_highest"] - row["at_lowest"]
        return (
            f"{subject} {'rises' if step > 0 else 'falls'} by {rounded(abs(step))} as {design.by} "
            f"goes from {labels.min():g} to {labels.max():g}, on a straight line"
        )
    means = pd.Series({level: row[f"mean_{level}"] for level in design.levels})
    means = means.sort_values() if len(means) > 2 else means
    others = ", with the others between" * (len(means) > 2)
    return (
        f"{subject} averages {rounded(means.iloc[0])} where {design.by} is {means.index[0]} and "
        f"{rounded(means.iloc[-1])} where it is {means.index[-1]}{others}"
    )


def roles_in_words(fit: Fit, roles: Iterable[str]) -> str:
    """A sentence for each role, with its typical species."""
    wanted = list(dict.fromkeys(roles))
    if not wanted:
        return ""
    cards = fit.role_cards.set_index("role").loc[wanted].fillna({"typical_species": ""})
    return sentences(*map(_role_sentence, wanted, cards["name"], cards["typical_species"]))


def _role_sentence(role: str, name: str, typical: str) -> str:
    kind, examples = name.partition(", such as")[0], typical.split("; ")[:N_EXAMPLES]
    listed = f" (typically {', '.join(examples)})" if typical else ""
    return f"In this one fit, role {role} holds {kind[0].lower()}{kind[1:]}{listed}."
