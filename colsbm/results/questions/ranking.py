"""Does the ranking find missing links clearly better than chance?"""

from __future__ import annotations

from colsbm.lazy import pd
from colsbm.results.answers import CANNOT_TELL, NO, YES, Answer, Reply

# Areas under the ROC curve, where chance has 0.5.
USEFUL, USELESS = 0.65, 0.55


def checked_ranking(validation: pd.DataFrame) -> Answer:
    if validation.empty:
        return Answer("missing_links", CANNOT_TELL, "There are too few links to hide some.")
    scores = validation.set_index("method")
    auc = scores.loc["ranking", "auc"]
    reason = (
        f"When a fifth of the links were hidden, a hidden link ranked above an absent one "
        f"{auc:.0%} of the time, where chance gives 50%."
    )
    if auc < USEFUL:
        reply: Reply = NO if auc <= USELESS else CANNOT_TELL
        return Answer("missing_links", reply, reason, "Do not rely on this ranking.")
    precision = scores["average_precision"]
    rule = precision.drop(["ranking", "block models"]).idxmax()
    return Answer(
        "missing_links",
        YES,
        f"{reason} About {10 * scores.loc['ranking', 'precision_at_10']:.0f} of a network's top 10 "
        f"were hidden links. Average precision is {precision['ranking']:.2f}, against "
        f"{precision[rule]:.2f} for the best simple rule ({rule}).",
        "Expect fewer hits in the field, since links that sampling missed may be rarer.",
    )
