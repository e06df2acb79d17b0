"""Models side by side, and the verdict."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from colsbm.arrays import Array
from colsbm.errors import ColsbmError
from colsbm.lazy import pd
from colsbm.model.variants import SEPARATE, SPECIES_MODELS, UNTIED
from colsbm.networks import Collection
from colsbm.results import shortcuts
from colsbm.results.answers import CANNOT_TELL, Answer, answer_table, unchecked, verdict_of
from colsbm.results.base import BlockResult
from colsbm.results.evidence import Evidence, sets_with_common_roles
from colsbm.results.fit import Fit
from colsbm.results.names import blocks_text
from colsbm.results.questions.species import checked_species
from colsbm.results.questions.structure import checked_structure, lead_over_separate
from colsbm.results.separate import SeparateFits


class Comparison(BlockResult):
    """Several models fitted to the same networks.

    Attributes:
        fits: Each model's fit, by its name.
        best: The fit with the highest BIC-L.
    """

    def __init__(self, fits: Iterable[Fit | SeparateFits]) -> None:
        self.fits = {fit.model: fit for fit in fits}
        data = {(x.networks.digest, x.distribution == "bernoulli") for x in self.fits.values()}
        if len(data) > 1:
            raise ColsbmError(
                "BIC-L cannot be compared between different data, nor between presences and "
                "weights."
            )
        self.best = max(self.fits.values(), key=lambda fit: fit.bicl)

    @property
    def networks(self) -> Collection:
        """The networks that were fitted."""
        return self.best.networks

    @property
    def blocks(self) -> pd.DataFrame:
        """Each species' role in the best fit."""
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
        """Whether, in this one search, roles held in common beat separate fits.

        None if the comparison lacks `sep`, a joint model or a second network.
        """
        if not self._has_contest or (joint := self.best_joint) is None:
            return None
        return joint.bicl > self.fits[SEPARATE].bicl and len(sets_with_common_roles(joint)) < 2

    @property
    def answers(self) -> pd.DataFrame:
        """As for a check. One search settles no question, so each is "cannot tell"."""
        return answer_table([*self._searched, unchecked("beyond_degrees"), unchecked("roles")])

    @cached_property
    def verdict(self) -> str:
        """What this one search found, in words. It names the networks that do not belong."""
        alone = "There is only one network, so there is no structure to share."
        return verdict_of(self._searched) or alone

    @property
    def best_joint(self) -> Fit | None:
        """The best fit of all networks together, even if separate fits beat it."""
        return max(self._joint_fits, key=lambda fit: fit.bicl, default=None)

    @cached_property
    def evidence(self) -> list[Evidence]:
        """A quick estimate for each network. It needs `sep`, a joint model and several networks."""
        return shortcuts.belonging.quick_evidence(self) if self._has_contest else []

    @property
    def _has_contest(self) -> bool:
        return len(self.networks) > 1 and SEPARATE in self.fits and bool(self._joint_fits)

    @cached_property
    def _searched(self) -> list[Answer]:
        """The questions on which these fits have something to say."""
        if len(self.networks) == 1:
            return []
        if self._has_contest and (joint := self.best_joint):
            lead = lead_over_separate(joint, self.fits[SEPARATE].bicl)
            found = [unchecked("structure", checked_structure(joint, lead, self.evidence).reason)]
        else:
            reason = "That takes separate fits (sep) and at least one joint model."
            found = [Answer("structure", CANNOT_TELL, reason, "Compare both, or run a check.")]
        pairs = [(x, UNTIED[x]) for x in SPECIES_MODELS if {x, UNTIED[x]} <= set(self.fits)]
        if scores := {model: [self.fits[model].bicl] for pair in pairs for model in pair}:
            has_roles = any(max(x.shape) > 1 for x in self._joint_fits if x.model in scores)
            reason = checked_species(self.networks, scores, has_roles).reason
            found.append(unchecked("species", reason.removeprefix("In all, ")))
        return found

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


def _blocks_summary(fit: Fit | SeparateFits) -> str:
    if isinstance(fit, Fit):
        return blocks_text(fit.shape)
    shapes = [each.shape for each in fit.fits.values()]
    if len(shapes) > 6:
        return f"{blocks_text(min(shapes, key=sum))} to {blocks_text(max(shapes, key=sum))}"
    return ", ".join(map(blocks_text, shapes))
