"""The tables of a study. Each function takes the loaded inputs that `plan` lists for it."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from colsbm.model.variants import SEPARATE, variant_named
from colsbm.networks import Collection
from colsbm.paper.reproduction import reproduction_table
from colsbm.results.check import Check
from colsbm.results.comparison import Comparison
from colsbm.results.fit import Fit
from colsbm.results.missing_links import MissingLinks
from colsbm.results.names import block_names, blocks_text
from colsbm.results.partition import Partition
from colsbm.results.separate import SeparateFits

Fits = list[Fit | SeparateFits]
DESIGN_COLUMNS = ("model", "epsilon", "n_nodes", "companions")
WITH_SPREAD = ("rmse", "mean_ari", "joint_ari")


def networks(inputs: list[Collection]) -> pd.DataFrame:
    return inputs[0].table.dropna(axis=1, how="all")


def comparison(fits: Fits) -> pd.DataFrame:
    return Comparison(fits).table


def roles(fits: Fits) -> pd.DataFrame:
    return _by_model({(best := Comparison(fits).best).model: best.roles})


def likely_links(fits: Fits, top: int) -> pd.DataFrame:
    return _by_model({(best := Comparison(fits).best).model: best.likely_links(top)})


def role_cards(fits: Fits) -> pd.DataFrame:
    best = Comparison(fits).best
    if isinstance(best, Fit):
        return best.role_cards
    return _stacked({name: fit.role_cards for name, fit in best.fits.items()}, "network")


def traits_by_block(fits: Fits) -> pd.DataFrame:
    table = Comparison(fits).traits_by_block
    return table[table["n"] > 0].dropna(axis=1, how="all") if len(table) else table


def coefficients(fits: Fits) -> pd.DataFrame:
    return _by_model({fit.model: fit.coefficients.reset_index() for fit in fits})


def relations(fits: list[Fit], columns: list[str]) -> pd.DataFrame:
    best = max(fits, key=lambda fit: fit.bicl)
    return _stacked({column: best.relate(column) for column in columns}, "property")


def species(fits: Fits) -> pd.DataFrame:
    return Comparison(fits).species


def turnover(fits: Fits) -> pd.DataFrame:
    return Comparison(fits).turnover


def missing_links(rankings: list[MissingLinks | None], top: int) -> pd.DataFrame:
    return rankings[0].top(top) if rankings[0] else pd.DataFrame(columns=["network"])


def validation(rankings: list[MissingLinks | None]) -> pd.DataFrame:
    return rankings[0].validation if rankings[0] else pd.DataFrame(columns=["method"])


def evidence(checks: list[Check]) -> pd.DataFrame:
    return checks[0].networks


def stability(checks: list[Check]) -> pd.DataFrame:
    return checks[0].stability


def null_scores(checks: list[Check]) -> pd.DataFrame:
    return checks[0].null


def statistics_values(checks: list[Check]) -> pd.DataFrame:
    return checks[0].statistics


def together_values(checks: list[Check]) -> pd.DataFrame:
    return checks[0].agreement["together"].reset_index(names="network", allow_duplicates=True)


def metadata_by_group(partitions: list[Partition]) -> pd.DataFrame:
    return partitions[0].metadata_by_group


def blocks(fits: Fits) -> pd.DataFrame:
    return _by_model({fit.model: fit.blocks for fit in fits})


def identifiability(fits: list[Fit]) -> pd.DataFrame:
    return _by_model({fit.model: fit.identifiability() for fit in fits})


def models(fits: Fits) -> pd.DataFrame:
    """The paper's Table 1, with the counts of these fits."""
    return pd.DataFrame(
        {"model": fit.model, **_definition(fit), "fitted": sum(fit.parameter_counts.values())}
        for fit in fits
    )


def criterion_values(fits: Fits) -> pd.DataFrame:
    rows = [
        (result.model, network, blocks_text(shape), bicl)
        for result in fits
        for network, fit in (
            result.fits if isinstance(result, SeparateFits) else {"": result}
        ).items()
        for shape, bicl in fit.estimate.path.items()
    ]
    return pd.DataFrame(rows, columns=["model", "network", "n_blocks", "bicl"])


def parameters(fits: list[Fit]) -> pd.DataFrame:
    columns = ["parameter", "network", "block", "to_block", "value"]
    return _by_model(
        {fit.model: pd.DataFrame(_parameter_rows(fit), columns=columns) for fit in fits}
    )


def groups(partitions: list[Partition]) -> pd.DataFrame:
    tables = {
        name: each.table.drop(columns="networks").assign(score=each.score)
        for name, each in _named(partitions).items()
    }
    return _stacked(tables, "partition")


def network_groups(partitions: list[Partition]) -> pd.DataFrame:
    collection = partitions[0].networks
    table = collection.table[["name", "nodes", "links", "connectance"]]
    sources = pd.DataFrame([dict(each.metadata) for each in collection.networks])
    labels = {f"group_{name}": each.labels.values() for name, each in _named(partitions).items()}
    extra = sources.drop(columns=[*table, *labels], errors="ignore")
    return pd.concat([table, pd.DataFrame(labels), extra], axis=1).rename(
        columns={"group_best": "group"}
    )


def dissimilarity_values(partitions: list[Partition]) -> pd.DataFrame:
    return partitions[0].dissimilarity.reset_index(names="network", allow_duplicates=True)


def group_roles(partitions: list[Partition]) -> pd.DataFrame:
    return partitions[0].roles


def group_blocks(partitions: list[Partition]) -> pd.DataFrame:
    return partitions[0].blocks


def prediction_summary(inputs: list[pd.DataFrame]) -> pd.DataFrame:
    means = inputs[0].groupby(["experiment", "fraction", "model"], sort=False)["auc"].mean()
    return means.unstack(sort=False).rename_axis(columns=None).reset_index()


def simulation_summary(inputs: list[pd.DataFrame]) -> pd.DataFrame:
    design = [column for column in DESIGN_COLUMNS if column in inputs[0]]
    cases = inputs[0].drop(columns="replicate").groupby(design, sort=False)
    table = cases.mean()
    for column in table.columns.intersection(WITH_SPREAD):
        table.insert(table.columns.get_loc(column) + 1, f"{column}_sd", cases[column].std())
    return table.assign(replicates=cases.size()).reset_index()


def reproduction(inputs: list[Any], keys: list[str]) -> pd.DataFrame:

    return reproduction_table(dict(zip(keys, inputs, strict=True)))


def _by_model(tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    return _stacked(tables, "model")


def _stacked(tables: dict[str, pd.DataFrame], key: str) -> pd.DataFrame:
    return pd.concat(tables, names=[key]).reset_index(level=0).reset_index(drop=True)


def _named(partitions: list[Partition]) -> dict[str, Partition]:
    return dict(zip(("best", "fixed"), partitions, strict=False))


def _definition(fit: Fit | SeparateFits) -> dict[str, str]:
    kind = fit.networks.kind
    sides = ["Q1", "Q2"] if kind == "bipartite" else ["Q"]
    pairs = {"directed": "Q^2", "undirected": "Q(Q+1)/2", "bipartite": "Q1 Q2"}[kind]
    if fit.model == SEPARATE:
        formula = " + ".join([*(f"({side}-1)" for side in sides), pairs])
        return {"proportions": "own", "connectivity": "own", "parameters": f"Σ of {formula}"}
    variant = variant_named(fit.model, kind)
    free = variant.free_proportions
    terms = [f"{'M' * is_free}({side}-1)" for side, is_free in zip(sides, free, strict=True)]
    return {
        "proportions": ", ".join("own" if is_free else "shared" for is_free in free),
        "connectivity": "shared" + ", times own density" * variant.free_density,
        "parameters": "≤ " * any(free)
        + " + ".join([*terms, pairs] + ["(M-1)"] * variant.free_density),
    }


def _parameter_rows(fit: Fit) -> Iterator[tuple[Any, ...]]:
    names = block_names(fit.shape)
    column_names = names[-fit.shape[-1] :]
    for (row, column), value in np.ndenumerate(fit.connectivity):
        yield "connectivity", "", names[row], column_names[column], value
    for index, network in enumerate(fit.networks):
        yield "density", network, "", "", fit.density[index]
        for name, value in zip(names, fit.estimate.parameters.proportions[index], strict=True):
            yield "proportion", network, name, "", value
