"""Make networks comparable: pool surveys, set tiny ones aside, and rarefy the rest."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from colsbm.contrasts.design import Design
from colsbm.contrasts.pooling import named_share, pooled
from colsbm.errors import ColsbmError, require_integer, some
from colsbm.lazy import pd
from colsbm.networks import Collection

# A network is tiny under this share of the lower quartile of the totals. Against the median,
# the smaller members of a poorly sampled group would be tiny too.
TINY = 0.25
FEW_COUNTS = 20


@dataclass(frozen=True)
class Samples:
    """The networks that are measured, with their design. `total` is what they are rarefied to."""

    networks: Collection
    design: Design
    is_pooled: bool
    total: int | None

    @property
    def handling(self) -> str:
        """What became of a unit's surveys."""
        if self.is_pooled:
            return "pooled"
        return "averaged" if self.design.points["surveys"].max() > 1 else "single"

    def draws(self, count: int, seed: int) -> list[Collection]:
        if self.total is None:
            return [self.networks]
        seeds = np.random.SeedSequence(seed).generate_state(count).tolist()
        return [self.networks.rarefy(self.total, seed=each) for each in seeds]


def samples_of(
    networks: Collection, design: Design, rarefy: bool | int | None, pool: bool | None
) -> Samples:
    total = _asked_total(rarefy, networks)
    is_rarefied = bool(rarefy) and networks.holds_counts
    is_pooled = _pools(networks, design, pool, is_rarefied)
    if is_pooled:
        networks, design = _pooled(networks, design)
    totals = pd.Series([each.total_weight for each in networks.networks], networks.names)
    if (totals == 0).any():
        empty = totals.index[totals == 0]
        design = design.without(empty, f"Left out {some(map(repr, empty))}, with no link.")
    if is_rarefied:
        design = _without_small(design, totals[design.surveys.index], total)
        total = total or int(totals[design.surveys.index].min())
        if total < FEW_COUNTS:
            doubt = (
                f"Rarefying kept a total count of only {total} in each network, which shows "
                "little structure. Give rarefy a higher total, which leaves out the smallest "
                "networks, or pool each unit's surveys."
            )
            design = replace(design, doubts=(*design.doubts, doubt))
    return Samples(networks[list(design.surveys.index)], design, is_pooled, total)


def _asked_total(rarefy: bool | int | None, networks: Collection) -> int | None:
    if rarefy is None or isinstance(rarefy, bool | np.bool_):
        return None
    try:
        total = require_integer("rarefy", rarefy, 2)
    except ColsbmError:
        raise ColsbmError(
            f"rarefy is true, false, or a total count of at least 2, got {rarefy!r}."
        ) from None
    if not networks.holds_counts:
        raise ColsbmError(
            "Only counts can be rarefied, and these networks hold presences or fractions. Leave "
            "rarefy out."
        )
    return total


def _pools(networks: Collection, design: Design, pool: bool | None, is_rarefied: bool) -> bool:
    """More surveys meet more species, even at one total, so unequal numbers are not pooled."""
    if pool is not None and not isinstance(pool, bool | np.bool_):
        raise ColsbmError(f"pool is true or false, or left out, got {pool!r}.")
    surveys = design.points["surveys"]
    if surveys.max() == 1:
        return False
    has_cells = any(each.covariates or each.unobserved.nnz for each in networks.networks)
    can_pool = networks.holds_counts and not has_cells
    if pool is None:
        is_even = surveys.nunique() == 1
        return can_pool and is_rarefied and is_even and named_share(networks.networks) > 0.5
    if pool and not can_pool:
        raise ColsbmError(
            "pool adds up counts, and takes no presences, fractions, unobserved pairs or "
            "covariates. Leave it out, and the surveys of each unit are averaged."
        )
    return bool(pool)


def _pooled(networks: Collection, design: Design) -> tuple[Collection, Design]:
    points = design.points
    names = points["unit"] + ", " + points["label"].map(str) if design.inside else points["unit"]
    parts = zip(names, design.members, strict=True)
    sums = networks.replacing(pooled(name, networks[each].networks) for name, each in parts)
    doubts = design.doubts
    if (surveys := points.pop("surveys")).nunique() > 1:
        doubts += (
            f"The pooled units have from {surveys.min()} to {surveys.max()} surveys. More surveys "
            "meet more species, which rarefying does not undo. Leave pool out to average them.",
        )
    return sums, replace(design, surveys=points.set_axis(sums.names), doubts=doubts)


def _without_small(design: Design, totals: pd.Series, total: int | None) -> Design:
    if total and total > totals.max():
        raise ColsbmError(
            f"No network has a total of {total:,} to rarefy to: the totals run from "
            f"{totals.min():,.0f} to {totals.max():,.0f}. Give rarefy a smaller one."
        )
    least = total or int(np.ceil(TINY * totals.quantile(0.25, interpolation="higher")))
    is_small = totals < least
    # A category that is small throughout is a finding, and must stay in the test.
    is_typical = is_small.groupby(design.surveys["label"]).mean().max() > 0.5
    if not is_small.any() or (design.levels and is_typical and not total):
        return design
    small = some(f"{name!r} ({count:,.0f})" for name, count in totals[is_small].items())
    why = "" if total else ", so that the others need not be rarefied that far"
    note = f"Left out {small}, for a total count under {least:,}{why}."
    return design.without(totals.index[is_small], note)
