"""The paper's simulation studies, and the table that sets its numbers beside ours."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from colsbm.lazy import OnFirstUse, pd
from colsbm.study.definition.schema import Config
from colsbm.study.topics.base import Product, saved
from colsbm.study.topics.groups import partition_stems
from colsbm.study.topics.prediction import replicates_file

reproducing = OnFirstUse("colsbm.paper.reproduction")

DESIGN_COLUMNS = ("model", "epsilon", "n_nodes", "companions")
WITH_SPREAD = ("rmse", "mean_ari", "joint_ari")
ARI = "The adjusted Rand index (ARI) is 1 for perfect recovery and about 0 for a guess."
# The title, the table's caption and, if there is a figure, its caption.
SCENARIOS = {
    "accuracy": (
        "Accuracy as the roles grow more distinct",
        "Simulated data: two networks that each lack one of four roles, as the contrast epsilon "
        "between the roles grows. These are means over replicates under the model pi. Support "
        "(which network has which role) and RMSE are for four roles. Search missed is the share of "
        f"replicates in which a fit started from the true roles scored more than 0.5 higher. {ARI}",
        None,
    ),
    "proportions": (
        "Telling own proportions (pi) from equal proportions (iid)",
        "Simulated data: two networks whose proportions of roles differ by epsilon. The table "
        "gives the share of replicates in which each model wins, and in which the model pi finds "
        "the three roles and which network has which.",
        None,
    ),
    "partitions": (
        "Recovery of groups of networks",
        "Simulated data: nine networks in three groups. The table compares the groups found with "
        f"the true ones, with and without moving networks after the splits. {ARI}",
        "Simulated data: how well three groups of three networks are recovered as their contrast "
        "grows. Dots are replicates, and lines are their means.",
    ),
    "finer_blocks": (
        "Finer roles with help from larger networks",
        "Simulated data: a network of 60 species with three roles, fitted alone or with larger "
        "networks. These are means over replicates, and the ARI is that of the small network.",
        "Simulated data: the number of roles that is chosen when a network of 60 species is fitted "
        "alone, or with larger networks that have the same three roles.",
    ),
    "sizes": (
        "Networks of different sizes",
        "Simulated data: a modular network of 64 species beside an unrelated random one of growing "
        "size. The table gives the mean ARI of each network's roles, and each model's lead over "
        "separate fits.",
        None,
    ),
}


def simulation_products(study: Config) -> Iterator[Product]:
    for name, replicates in _simulation_files(study).items():
        title, of_table, of_figure = SCENARIOS[name]
        if of_figure:
            drawn = f"simulated_{name}"
            yield Product(drawn, title, of_figure, [replicates], figure=f"paper.{drawn}")
        yield Product(name, title, of_table, [replicates], simulation_summary)


def reproduction_products(study: Config) -> Iterator[Product]:
    if "reproduction" not in study:
        return
    inputs: dict[str, str] = {}
    for part, name in study["reproduction"].items():
        collection = study["collections"][name]
        stems = ["comparison", *partition_stems(collection)]
        inputs |= {f"{part}.{stem}": saved(collection, stem)[0] for stem in stems}
        if collection["prediction"]:
            inputs[f"{part}.prediction"] = replicates_file(collection)
    inputs |= {f"simulations.{name}": path for name, path in _simulation_files(study).items()}
    yield Product(
        "reproduction",
        "Reproduction",
        "Each number or claim of the paper beside ours. A simulated figure agrees if it is within "
        "2.58 standard errors of the paper's, counting the Monte Carlo error of both and the "
        "paper's rounding. Otherwise it is better, where one direction is better, or it differs.",
        list(inputs.values()),
        reproduction,
        settings={"keys": list(inputs)},
    )


def simulation_summary(replicates: pd.DataFrame) -> pd.DataFrame:
    design = [column for column in DESIGN_COLUMNS if column in replicates]
    cases = replicates.drop(columns="replicate").groupby(design, sort=False)
    table = cases.mean()
    for column in table.columns.intersection(WITH_SPREAD):
        table.insert(table.columns.get_loc(column) + 1, f"{column}_sd", cases[column].std())
    return table.assign(replicates=cases.size()).reset_index()


def reproduction(*results: Any, keys: list[str]) -> pd.DataFrame:
    found = dict(zip(keys, results, strict=True))
    for key in [key for key in keys if key.endswith(".comparison")]:
        part = key.partition(".")[0]
        found |= {f"{part}.{model}": fit for model, fit in found.pop(key).fits.items()}
    return reproducing.reproduction_table(found)


def _simulation_files(study: Config) -> dict[str, str]:
    scenarios = study["simulations"]["scenarios"] if study["simulations"] else ()
    return {name: f"tables/simulations/{name}_replicates.csv" for name in scenarios}
