"""How far a result can be trusted."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from colsbm.arrays import Array
from colsbm.errors import some
from colsbm.lazy import pd
from colsbm.model.variants import model_title
from colsbm.results.base import Result, readable
from colsbm.results.comparison import Comparison
from colsbm.results.evidence import Evidence, objections
from colsbm.results.fit import Fit
from colsbm.results.partition import Partition
from colsbm.results.separate import SeparateFits

STABLE = 0.9
# Scores this close are the same fit.
TIE = 0.5


@dataclass(frozen=True, eq=False, repr=False)
class Check(Result):
    """`result` is what was checked, and `best` the best of its kind that the check met.

    In `null`, shuffle 0 is the data as they are. `left_out` says how a large check was scaled down.
    """

    result: Fit | SeparateFits | Comparison | Partition
    best: Fit | SeparateFits | Comparison | Partition
    evidence: list[Evidence]
    null: pd.DataFrame
    node_stability: Array
    agreement: dict[str, Any]
    statistics: pd.DataFrame
    separate_bicl: float
    left_out: list[str]
    provenance: dict[str, Any]

    @property
    def networks(self) -> pd.DataFrame:
        """One row a network. In a partition, a network is weighed against its own group."""
        table = pd.DataFrame(
            {
                "network": each.network,
                "gain": each.gain,
                "belongs": each.belongs,
                "reversed_gain": each.reversed_gain,
                "note": each.objection,
            }
            for each in self.evidence
        )
        return readable(
            table if self.result.networks.directed else table.drop(columns="reversed_gain")
        )

    @property
    def p_values(self) -> dict[str, float]:
        """For the best BIC-L and its lead: the share of `null` at or above the data."""
        scores = self.null[["bicl", "lead"]].dropna(axis=1)
        return {
            name: float((each >= each.iloc[0] - TIE).mean())
            for name, each in scores.items()
            if len(each)
        }

    @property
    def beyond_degrees(self) -> bool | None:
        """Whether the data beat the shuffles on both scores, at 5%. None without shuffles."""
        return max(self.p_values.values()) <= 0.05 if self.p_values else None

    @property
    def stability(self) -> pd.DataFrame:
        """How often each node keeps its block in searches on slightly thinned data."""
        return self.result.blocks.assign(stability=self.node_stability)

    @property
    def verdict(self) -> str:
        """What holds, what does not, and what to try next."""
        return " ".join(sentence for sentences in self.findings.values() for sentence in sentences)

    @property
    def findings(self) -> dict[str, list[str]]:
        """The verdict's sentences by topic."""
        scaled = f"For its size, this check {'; '.join(self.left_out)}."
        return {
            "structure": self._of_sharing() + self._of_degrees(),
            "roles": self._of_stability(),
            "groups": self._of_groups(),
            "fit": self._of_statistics() + self._of_best() + [scaled] * bool(self.left_out),
        }

    def _of_sharing(self) -> list[str]:
        if len(self.evidence) == 1:
            return []
        best, spread = self.best, self.agreement["bicl_spread"]
        if isinstance(best, Partition):
            return objections(self.evidence) or ["No network fits better alone than in its group."]
        joint = best.best_joint if isinstance(best, Comparison) else best
        if not isinstance(joint, Fit):
            return objections(self.evidence)
        if max(joint.shape) == 1:
            return ["The joint fit has a single block, so there is no structure to share."]
        lead = joint.bicl - self.separate_bicl
        sentences = objections(self.evidence) or ["Every network gains by joining the others."] * (
            lead > 0
        )
        sentences.append(_lead_text(model_title(joint.model), "separate fits", lead, spread))
        if isinstance(best, Comparison) and (
            rivals := [f for f in best.fits.values() if isinstance(f, Fit) and f is not joint]
        ):
            rival = max(rivals, key=lambda fit: fit.bicl)
            if joint.bicl - rival.bicl <= max(spread, 3):
                sentences.append(
                    f"It cannot be told from {model_title(rival.model)}, "
                    f"{joint.bicl - rival.bicl:.1f} behind."
                )
        return sentences

    def _of_degrees(self) -> list[str]:
        if self.beyond_degrees is None:
            return []
        count, data, shuffles = len(self.null) - 1, self.null.iloc[0], self.null.iloc[1:]
        leads = ""
        if "lead" in self.p_values:
            leads = (
                f" (the lead over separate fits is {data['lead']:.0f}, and "
                f"{shuffles['lead'].min():.0f} to {shuffles['lead'].max():.0f} in shuffles)"
            )
        if self.beyond_degrees:
            return [
                f"The structure goes beyond degrees: the data score above {count} shuffles that "
                f"keep every node's degrees{leads}."
            ]
        fit = _some_fit(self.result)
        can_correct = fit.distribution in ("bernoulli", "poisson") and not fit.degree_corrected
        advice = " Try degree_corrected." * can_correct
        if self.p_values["bicl"] <= 0.05:
            return [
                "The networks have structure beyond degrees, but degrees alone explain their "
                f"lead when fitted together{leads}.{advice}"
            ]
        return [
            f"Degrees alone explain the fit: shuffles that keep them score as well{leads}. Read "
            f"the blocks as degree classes.{advice}"
        ]

    def _of_stability(self) -> list[str]:
        stable, agreement = float(np.mean(self.node_stability >= STABLE - 1e-9)), self.agreement
        across = (
            ""
            if agreement["ari_across"] is None
            else f" and {agreement['ari_across']:.2f} across them"
        )
        advice = " Interpret only those, however sure the memberships of one fit look." * (
            stable < 0.8
        )
        return [
            f"{stable:.0%} of the nodes keep their block in at least {STABLE:.0%} of "
            f"{len(agreement['bicl'])} searches on thinned data, which agree with an ARI of "
            f"{agreement['ari_within']:.2f} within networks{across}.{advice}"
        ]

    def _of_groups(self) -> list[str]:
        if not isinstance(self.best, Partition) or not isinstance(self.result, Partition):
            return []
        labels, together = (
            np.array(list(self.result.labels.values())),
            self.agreement["together"].to_numpy(),
        )
        pairs = np.triu(labels[:, None] == labels, 1)
        counts = [len(each) for each in self.agreement["n_blocks"]]
        span = f"{min(counts)} to {max(counts)}" if np.ptp(counts) else str(counts[0])
        sentences = [f"Searches on thinned data find {span} group{'s' * (max(counts) > 1)}."]
        if pairs.any():
            sentences.append(
                "Of the pairs of networks grouped here, "
                f"{np.mean(together[pairs] >= STABLE - 1e-9):.0%} stay together in at least "
                f"{STABLE:.0%} of them."
            )
        if len(self.result.fits) > 1:
            lead = self.result.score - self.best.whole.bicl
            sentences.append(
                _lead_text("The partition", "one group", lead, self.agreement["bicl_spread"])
            )
        return sentences

    def _of_statistics(self) -> list[str]:
        missed = (~self.statistics["within"]).groupby(self.statistics["statistic"], sort=False)
        # One network in twenty falls outside by chance, so among a few, one miss says little.
        if poor := [
            f"{name} in {own.sum()} of {len(own)} networks"
            for name, own in missed
            if own.mean() > 0.25 and own.sum() >= min(2, len(own))
        ]:
            return [f"Simulations from the fit miss the observed {some(poor, 6)}."]
        return ["Simulations from the fit reproduce each statistic in most networks."]

    def _of_best(self) -> list[str]:
        gain = _score(self.best) - _score(self.result)
        better = (
            f"The check met a result better by {gain:.1f} BIC-L, and keeps it as its best. "
            "A higher effort may gain more."
        )
        return [better] if gain > TIE else []

    def _skipped(self) -> Mapping[str, str]:
        return self.result.networks.skipped

    def _figures(self) -> dict[str, Any]:
        return {"checks": self, "statistics": self} | (
            {"together": self} if "together" in self.agreement else {}
        )

    def _headline(self) -> str:
        return self.verdict

    def _overview(self) -> pd.DataFrame:
        return self.networks


def _lead_text(leader: str, rival: str, lead: float, spread: float) -> str:
    outcome = f"{leader} {'leads' if lead > 0 else 'trails'} {rival} by {abs(lead):.1f} BIC-L"
    if abs(lead) <= max(spread, 3):
        return f"{outcome}, which settles nothing: searches differ by {spread:.1f}."
    return f"{outcome}, and searches differ by {spread:.1f}."


def _score(result: Fit | SeparateFits | Comparison | Partition) -> float:
    if isinstance(result, Partition):
        return result.score
    return result.best.bicl if isinstance(result, Comparison) else result.bicl


def _some_fit(result: Fit | SeparateFits | Comparison | Partition) -> Fit:
    """All fits of a result have the same law."""
    best = result.best if isinstance(result, Comparison) else result
    if isinstance(best, SeparateFits):
        return next(iter(best.fits.values()))
    return best.whole if isinstance(best, Partition) else best
