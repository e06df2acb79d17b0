"""The sep-SBM: one fit for each network."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, ClassVar

from colsbm.arrays import Shape
from colsbm.lazy import pd
from colsbm.model.variants import SEPARATE, model_in_words
from colsbm.networks import Collection
from colsbm.results.base import BlockResult, readable
from colsbm.results.fit import Fit
from colsbm.results.names import blocks_text


@dataclass(frozen=True, eq=False, repr=False)
class SeparateFits(BlockResult):
    """Each network fitted by itself, so that a role's number means nothing across networks.

    It has the attributes of a `Fit` that still have a meaning. Scores are sums over the networks,
    and `n_blocks` and `dispersion` are given by network.

    Attributes:
        networks: The networks that were fitted.
        fits: Each network's `Fit`, by its name.
        provenance: The seed, the settings, the versions and a digest of the data.
    """

    networks: Collection
    fits: dict[str, Fit]
    provenance: dict[str, Any]
    model: ClassVar[str] = SEPARATE

    @property
    def distribution(self) -> str:
        return next(iter(self.fits.values())).distribution

    @property
    def bicl(self) -> float:
        return sum(fit.bicl for fit in self.fits.values())

    @property
    def icl(self) -> float:
        return sum(fit.icl for fit in self.fits.values())

    @property
    def bound(self) -> float:
        return sum(fit.bound for fit in self.fits.values())

    @property
    def converged(self) -> bool:
        return all(fit.converged for fit in self.fits.values())

    @property
    def n_blocks(self) -> dict[str, int | Shape]:
        return {name: fit.n_blocks for name, fit in self.fits.items()}

    @property
    def parameter_counts(self) -> dict[str, int]:
        counts = [fit.parameter_counts for fit in self.fits.values()]
        return {family: sum(each[family] for each in counts) for family in counts[0]}

    @property
    def memberships(self) -> dict[str, pd.DataFrame]:
        return {name: fit.memberships[name] for name, fit in self.fits.items()}

    @property
    def row_memberships(self) -> dict[str, pd.DataFrame]:
        return {name: fit.row_memberships[name] for name, fit in self.fits.items()}

    @property
    def column_memberships(self) -> dict[str, pd.DataFrame]:
        return {name: fit.column_memberships[name] for name, fit in self.fits.items()}

    @property
    def blocks(self) -> pd.DataFrame:
        return pd.concat([fit.blocks for fit in self.fits.values()], ignore_index=True)

    @property
    def roles(self) -> pd.DataFrame:
        return readable(pd.concat([fit.roles for fit in self.fits.values()], ignore_index=True))

    def predict(self, name: str) -> pd.DataFrame:
        return self.fits[self.networks[name].name].predict(name)

    def likely_links(self, top: int = 20) -> pd.DataFrame:
        return pd.concat([fit.likely_links(top) for fit in self.fits.values()], ignore_index=True)

    @property
    def coefficients(self) -> pd.DataFrame:
        return pd.concat(
            {name: fit.coefficients for name, fit in self.fits.items()}, names=["network"]
        )

    @property
    def dispersion(self) -> dict[str, float | None]:
        return {name: fit.dispersion for name, fit in self.fits.items()}

    def _block_scope(self) -> list[str]:
        return ["network"]

    def _figures(self) -> dict[str, Any]:
        return {"matrices": self, "criterion": [self], "roles": self}

    def _headline(self) -> str:
        return f"A fit of {model_in_words(self.model)}, {self.distribution}: BIC-L {self.bicl:.1f}"

    def _overview(self) -> pd.DataFrame:
        rows = [(name, blocks_text(fit.shape), fit.bicl) for name, fit in self.fits.items()]
        return pd.DataFrame(rows, columns=["network", "n_blocks", "bicl"])


def fit_of(result: Fit | SeparateFits, name: str) -> Fit:
    """The fit that describes this network."""
    return result.fits[name] if isinstance(result, SeparateFits) else result
