"""Whether networks simulated from a fit resemble the real ones."""

from __future__ import annotations

from colsbm.errors import some
from colsbm.lazy import pd
from colsbm.results.answers import sentences


def statistics_text(statistics: pd.DataFrame) -> str:
    """Names a statistic that half of the networks miss, and a network that misses half of them."""
    missed = ~statistics["within"]
    count = (
        f"Of {len(statistics)} statistics of the observed networks, {(~missed).sum()} lie within "
        "the range of networks simulated from the fit."
    )
    by_title, by_network = (
        missed.groupby(statistics[key], sort=False).mean() for key in ("statistic", "network")
    )
    titles, names = by_title.index[by_title >= 0.5], by_network.index[by_network >= 0.5]
    often = " in half of the networks or more" * (len(by_network) > 1)
    return sentences(
        count,
        f"The fit misses these{often}: {', '.join(titles)}." * bool(len(titles)),
        f"The fit misses half or more of the statistics of {some(map(repr, names))}."
        * (len(names) > 0 and len(by_network) > 1),
    )
