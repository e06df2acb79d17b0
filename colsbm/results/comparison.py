"""Models side by side, and the verdict."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from colsbm.arrays import Array
from colsbm.errors import ColsbmError
from colsbm.lazy import pd
from colsbm.model.variants import SEPARATE, model_title, variant_named
from colsbm.networks import Collection
from colsbm.results import shortcuts
from colsbm.results.base import BlockResult
from colsbm.results.evidence import Evidence, objections
from colsbm.results.fit import Fit
from colsbm.results.names import blocks_text
from colsbm.results.separate import SeparateFits

# BIC-L is on the scale of a log Bayes factor, where less than this is thin evidence.
# More is not yet strong: searches can differ by far more.
WEAK_MARGIN = 3.0


class Comparison(BlockResult):
    """`fits` maps each model's name to its fit."""

    def __init__(self, fits: Iterable[Fit | SeparateFits]) -> None:
        self.fits = {fit.model: fit for fit in fits}
        if (
            len(
                {
                    (fit.networks.digest, fit.distribution == "bernoulli")
                    for fit in self.fits.values()
                }
            )
            > 1
        ):
            raise ColsbmError(
                "BIC-L cannot be compared between different data, nor between presences and "
                "weights."
            )
        self.best = max(self.fits.values(), key=lambda fit: fit.bicl)

    @property
    def networks(self) -> Collection:
        return self.best.networks

    @property
    def blocks(self) -> pd.DataFrame:
        """Each node's block in the best fit."""
        return self.best.blocks

    @property
    def table(self) -> pd.DataFrame:
        """One row a model, best first."""
        return pd.DataFrame(
            {
                "model": fit.model,
                "n_blocks": _blocks_summary(fit),
                "bicl": fit.bicl,
                "difference": fit.bicl - self.best.bicl,
                "icl": fit.icl,
                "bound": fit.bound,
                "parameters": sum(fit.parameter_counts.values()),
                "converged": fit.converged,
            }
            for fit in sorted(self.fits.values(), key=lambda fit: -fit.bicl)
        )

    @property
    def shared_structure(self) -> bool | None:
        """Whether some colSBM beats separate fits; None if these fits cannot tell."""
        if len(self.networks) == 1 or SEPARATE not in self.fits or not self._joint_fits:
            return None
        return max(fit.bicl for fit in self._joint_fits) > self.fits[SEPARATE].bicl

    @cached_property
    def verdict(self) -> str:
        """The outcome in plain words. It names the networks that do not belong."""
        if len(self.networks) == 1:
            return "There is only one network, so there is no structure to share."
        if self.shared_structure is None or self.best_joint is None:
            return (
                "To tell whether the networks share a structure, fit sep and at least one colSBM."
            )
        joint, count = self.best_joint, len(self.networks)
        margin, title = abs(joint.bicl - self.fits[SEPARATE].bicl), model_title(joint.model)
        caution = " That margin is thin." * (margin < WEAK_MARGIN)
        if self.shared_structure and max(joint.shape) == 1:
            return (
                f"The networks show no block structure: {title} with a single block beats "
                f"separate fits by {margin:.1f} BIC-L.{caution}"
            )
        doubts = " ".join(objections(self.evidence))
        if not self.shared_structure:
            return (
                f"The {count} networks do not share one structure: separate fits beat "
                f"the best joint model, {title}, by {margin:.1f} BIC-L.{caution} "
                f"{doubts + ' ' * bool(doubts)}Some of them may still do, which a partition would "
                "show."
            )
        lead = (
            f"{title} with {blocks_text(joint.shape)} blocks beats separate fits by {margin:.1f} "
            f"BIC-L.{caution}"
        )
        if doubts:
            return (
                f"Not all {count} networks belong together, although {lead} {doubts} Fit the rest "
                "without them, or try a partition."
            )
        return (
            f"The {count} networks share a structure: {lead} {_what_differs(joint)} This rests on "
            "one search, and similar degrees alone can give such a lead: a check tests both."
        )

    @property
    def best_joint(self) -> Fit | None:
        return max(self._joint_fits, key=lambda fit: fit.bicl, default=None)

    @cached_property
    def evidence(self) -> list[Evidence]:
        """A quick estimate for each network. It needs `sep`, a joint model and several networks."""
        return [] if self.shared_structure is None else shortcuts.belonging.quick_evidence(self)

    @property
    def _joint_fits(self) -> list[Fit]:
        return [fit for fit in self.fits.values() if isinstance(fit, Fit)]

    def _dissimilarity(self) -> Array | None:
        return self.best_joint.distances if self.best_joint else None

    def _block_scope(self) -> list[str]:
        return [] if isinstance(self.best, Fit) else ["network"]

    def _figures(self) -> dict[str, Any]:
        figures: dict[str, Any] = {
            "criterion": list(self.fits.values()),
            "matrices": self.best,
            "roles": self.best,
        }
        if ranked := sorted(self._joint_fits, key=lambda fit: -fit.bicl):
            figures |= {"structure": self._joint_fits, "flows": [*ranked, None][:2]}
        return figures

    def _headline(self) -> str:
        return self.verdict

    def _overview(self) -> pd.DataFrame:
        return self.table


def _what_differs(fit: Fit) -> str:
    variant = variant_named(fit.model, fit.networks.kind)
    traits = ["block proportions"] * any(variant.free_proportions) + [
        "density"
    ] * variant.free_density
    if not traits:
        return "In that model they have the same block proportions and density."
    return f"In that model they differ in {' and '.join(traits)}."


def _blocks_summary(fit: Fit | SeparateFits) -> str:
    if isinstance(fit, Fit):
        return blocks_text(fit.shape)
    shapes = [each.shape for each in fit.fits.values()]
    if len(shapes) > 6:
        return f"{blocks_text(min(shapes, key=sum))} to {blocks_text(max(shapes, key=sum))}"
    return ", ".join(map(blocks_text, shapes))
