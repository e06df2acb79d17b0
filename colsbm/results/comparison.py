"""Models side by side, and the verdict."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from colsbm.errors import ColsbmError
from colsbm.lazy import pd
from colsbm.model.variants import SEPARATE, model_title, variant_named
from colsbm.networks import Collection
from colsbm.results.base import BlockResult
from colsbm.results.fit import Fit
from colsbm.results.names import blocks_text
from colsbm.results.separate import SeparateFits

# BIC-L is on the scale of a log Bayes factor, where less than this is thin evidence.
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
                "BIC-L cannot be compared between different data, nor between presences and weights."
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

    @property
    def verdict(self) -> str:
        """The outcome in plain words."""
        if len(self.networks) == 1:
            return "There is only one network, so there is no structure to share."
        if self.shared_structure is None:
            return (
                "To tell whether the networks share a structure, fit sep and at least one colSBM."
            )
        joint = max(self._joint_fits, key=lambda fit: fit.bicl)
        margin = abs(joint.bicl - self.fits[SEPARATE].bicl)
        caution = " That margin is thin." * (margin < WEAK_MARGIN)
        title = model_title(joint.model)
        if not self.shared_structure:
            return (
                f"The {len(self.networks)} networks do not share one structure: separate fits beat "
                f"the best joint model, {title}, by {margin:.1f} BIC-L.{caution} "
                "Some of them may still do, which a partition would show."
            )
        if max(joint.shape) == 1:
            return (
                f"The networks show no block structure: {title} with a single block beats "
                f"separate fits by {margin:.1f} BIC-L.{caution}"
            )
        return (
            f"The {len(self.networks)} networks share a structure: {title} with "
            f"{blocks_text(joint.shape)} blocks beats separate fits by {margin:.1f} BIC-L."
            f"{caution} {_what_differs(joint)}"
        )

    @property
    def _joint_fits(self) -> list[Fit]:
        return [fit for fit in self.fits.values() if isinstance(fit, Fit)]

    def _block_scope(self) -> list[str]:
        return [] if isinstance(self.best, Fit) else ["network"]

    def _figures(self) -> dict[str, Any]:
        structure = {"structure": self._joint_fits} if self._joint_fits else {}
        return {"criterion": list(self.fits.values()), **structure, "matrices": self.best}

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
