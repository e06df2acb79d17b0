"""Do the networks fall into groups, for a reason other than sampling?"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from colsbm.arrays import Array
from colsbm.results.answers import CANNOT_TELL, FLOOR, NO, YES, Answer, Reply, sentences
from colsbm.results.effort import amounts_by_group, follow_effort
from colsbm.results.fit import Fit
from colsbm.results.questions.leads import Lead, has_power, model_phrase

# Two networks are settled if this share of the searches agree on whether they belong together.
SETTLED = 0.8


class Grouping(NamedTuple):
    """The groups' fits, the fit of all networks as one, and the number of groups asked for."""

    fits: Sequence[Fit]
    whole: Fit
    n_imposed: int | None

    @property
    def lead(self) -> float:
        return sum(fit.bicl for fit in self.fits) - self.whole.bicl

    @property
    def follows_effort(self) -> bool:
        return follow_effort([fit.networks for fit in self.fits], self.whole.networks)

    @property
    def outcome(self) -> str:
        count, under = len(self.fits), f"Under the {model_phrase(self.whole.model)},"
        if self.n_imposed == 1:
            return "A single group was asked for."
        if count == 1:
            return f"{under} no division of the networks was found that fits better than one group."
        margin = f"{'leads' if self.lead > 0 else 'trails'} one group by {abs(self.lead):.1f} BIC-L"
        if self.n_imposed:
            return f"The number of groups, {count}, was asked for. {under} this division {margin}."
        return f"{under} the best division found has {count} groups, and {margin}."

    @property
    def sampling(self) -> str:
        """How the groups differ in the amount that was recorded."""
        networks = self.whole.networks
        if len(self.fits) == 1:
            return ""
        medians = list(map(np.median, amounts_by_group([x.networks for x in self.fits], networks)))
        span = _span(medians)
        if networks.holds_counts:
            alike = "differ in sampling" if self.follows_effort else "were sampled alike"
            return f"The groups {alike}, with median total counts of {span}."
        nodes = [np.median([each.n_nodes for each in fit.networks.networks]) for fit in self.fits]
        sizes = (
            f"From group to group, a typical network has {_span(nodes)} species and {span} links."
        )
        caution = "Without counts, such a difference in size cannot be told from one in sampling."
        return sentences(sizes, caution * self.follows_effort)


def checked_groups(
    grouping: Grouping,
    spread: float,
    together: Array,
    rarefied: Mapping[str, Any] | None,
    planted: Sequence[float],
) -> Answer:
    """`rarefied` has the leads under equal sampling, and `planted` those of planted groups."""

    def answer(reply: Reply, *reason: str, next_step: str = "") -> Answer:
        return Answer("groups", reply, sentences(grouping.outcome, *reason), next_step)

    lead = Lead(grouping.lead, spread)
    if grouping.n_imposed and (grouping.n_imposed == 1 or lead.value < 0):
        return answer(CANNOT_TELL, next_step="Run the partition without n_groups.")
    if len(grouping.fits) == 1:
        found = [each > FLOOR for each in planted]
        power = (
            f"When half of the networks were given two modules, they stood apart in {sum(found)} "
            f"of {len(found)} tries."
        ) * bool(found)
        return answer(NO if has_power(found) else CANNOT_TELL, power)
    if not lead.is_clear:
        return answer(CANNOT_TELL, lead.doubt, grouping.sampling)
    if not (grouping.follows_effort and grouping.whole.networks.holds_counts):
        return answer(YES, grouping.sampling, _agreement(together))
    if rarefied is None:
        untested = "This check did not make their sampling equal."
        return answer(CANNOT_TELL, grouping.sampling, untested, next_step="Run the check again.")

    after = float(np.median(rarefied["leads"]))
    thinning = "When the better sampled groups are thinned to match the poorest,"
    if after > max(FLOOR, spread):
        survival = f"{thinning} the division still leads by {after:.1f}."
        return answer(YES, grouping.sampling, survival, _agreement(together))
    fate = f"its lead is only {after:.1f}" if after > 0 else f"it trails by {-after:.1f}"
    return answer(
        CANNOT_TELL,
        grouping.sampling,
        f"{thinning} {fate}. So sampling is the likely cause of these groups.",
        next_step="Partition rarefied networks, with the option rarefy.",
    )


def _agreement(together: Array) -> str:
    pairs = together[np.triu_indices(len(together), 1)]
    settled = np.mean(np.maximum(pairs, 1 - pairs) >= SETTLED - 1e-9)
    if settled == 1:
        return "New searches agree on which networks belong together."
    return (
        f"For {np.floor(100 * settled):.0f}% of the pairs of networks, new searches agree on "
        "whether the two belong together."
    )


def _span(values: Sequence[Any]) -> str:
    low, high = f"{min(values):,.0f}", f"{max(values):,.0f}"
    return low if low == high else f"{low} to {high}"
