"""Traits by block, metadata by group, and block shares against a property of the networks."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from colsbm.errors import ColsbmError, require_integer, unknown
from colsbm.lazy import pd
from colsbm.networks import Collection

LEVEL = 0.05
# A property follows the amount recorded if their rank correlation is this strong.
FOLLOWS_EFFORT = 0.3
SUMMARY = [
    "n",
    "n_missing",
    "median",
    "lower_quartile",
    "upper_quartile",
    "commonest",
    "share",
    "explained",
]


def traits_by_block(networks: Collection, blocks: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    order = blocks["network"].unique()
    traits = pd.concat([networks[name].traits for name in order], ignore_index=True)
    return summary_by(traits, blocks[keys], "trait")


def summary_by(values: pd.DataFrame, groups: pd.DataFrame, title: str) -> pd.DataFrame:
    """One row for each group and column: quartiles of numbers, or the commonest category.

    `explained` is the same for all groups: the share of the variance of ranks, or of the diversity
    of categories, that lies between them.
    """
    rows = [row for name in values for row in _summaries(values[name], groups, title)]
    return pd.DataFrame(rows, columns=[*groups, title, *SUMMARY])


def _summaries(values: pd.Series, groups: pd.DataFrame, title: str) -> Iterator[dict[str, Any]]:
    by, is_number = [groups[key].to_numpy() for key in groups], values.dtype.kind == "f"
    explained = _explained(
        values.reset_index(drop=True), groups.groupby(list(groups)).ngroup().to_numpy()
    )
    for keys, own in values.groupby(by):
        known = own.dropna()
        row = dict(zip(groups, keys, strict=True)) | {
            title: values.name,
            "n": len(known),
            "n_missing": len(own) - len(known),
            "explained": explained,
        }
        if len(known) and is_number:
            row |= dict(zip(SUMMARY[2:5], known.quantile([0.5, 0.25, 0.75]), strict=True))
        elif len(known):
            shares = known.astype(str).value_counts(normalize=True)
            row |= {"commonest": shares.index[0], "share": shares.iloc[0]}
        yield row


def _explained(values: pd.Series, groups: Any) -> float:
    known, groups = values.dropna(), groups[values.notna().to_numpy()]
    if known.nunique() < 2:
        return np.nan

    def scatter(part: pd.Series) -> float:
        if part.dtype.kind == "f":
            return float(((part - part.mean()) ** 2).sum())
        return float(len(part) - (part.value_counts() ** 2).sum() / len(part))

    known = known.rank() if known.dtype.kind == "f" else known
    return 1 - sum(scatter(part) for _, part in known.groupby(groups)) / scatter(known)


def shares_against(
    shares: pd.DataFrame, metadata: pd.DataFrame, column: str, permutations: int, seed: int
) -> pd.DataFrame:
    """Spearman's correlation for each block. `p_adjusted` allows for trying them all."""
    numeric = [name for name in metadata if metadata[name].dtype.kind == "f"]
    if column not in numeric:
        raise (
            unknown("numeric column of metadata:", column, numeric)
            if numeric
            else ColsbmError(
                "The networks have no numeric metadata. Give some with the option metadata."
            )
        )
    known = metadata[column].dropna()
    if len(known) < 3 or known.nunique() < 2:
        raise ColsbmError(
            f"{column!r} must be known for at least three networks, and differ among them."
        )

    def standardised(ranks: Any) -> Any:
        centred = ranks - ranks.mean(0)
        return centred / (np.linalg.norm(centred, axis=0) + 1e-12)

    # Rounding lets blocks that a network lacks tie.
    blocks, values = (
        standardised(shares.loc[known.index].round(3).rank().to_numpy()),
        standardised(known.rank().to_numpy()),
    )
    rng = np.random.default_rng(require_integer("seed", seed, 0))
    shuffled = rng.permuted(
        np.tile(values, (require_integer("permutations", permutations, 1), 1)), axis=1
    )
    observed, by_chance = values @ blocks, np.abs(shuffled @ blocks) + 1e-12

    def p_value(chance: Any) -> Any:
        return ((chance >= np.abs(observed)).sum(0) + 1) / (len(chance) + 1)

    return pd.DataFrame(
        {
            "block": shares.columns,
            "n_networks": len(known),
            "correlation": observed,
            "p_value": p_value(by_chance),
            "p_adjusted": p_value(by_chance.max(1, keepdims=True)),
        }
    )


def with_answers(
    relations: pd.DataFrame, effort_correlation: float, rarefied: pd.DataFrame | None
) -> pd.DataFrame:
    """A "yes" for each relation that is significant, and stays so with equal sampling.

    There is no "no", since a few networks have little power to show a relation.
    """
    after = np.nan if rarefied is None else rarefied["p_adjusted"]
    table = relations.assign(effort_correlation=effort_correlation, p_rarefied=after)
    is_found, is_gone = table["p_adjusted"] <= LEVEL, table["p_rarefied"] > LEVEL
    follows_effort = abs(effort_correlation) >= FOLLOWS_EFFORT
    if rarefied is None:
        is_gone |= follows_effort
        gone = "Larger networks differ in this property, so sampling may be the cause."
    else:
        gone = "It is gone once the counts are rarefied"
        gone += ", so sampling is the likely cause." if follows_effort else "."
    return table.assign(
        answer=np.where(is_found & ~is_gone, "yes", "cannot tell"),
        note=np.where(is_found & is_gone, gone, ""),
    )
