"""The tables and figures that a study yields, in the order of its report."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from colsbm.model.variants import SEPARATE
from colsbm.study.schema import Config

# In a larger collection, the report ranks missing links by the best fit alone.
MAX_RANKED_NODES = 20_000
SIMULATION_TITLES = {
    "accuracy": "Accuracy as the connectivity varies",
    "proportions": "Telling the π-colSBM from the iid-colSBM",
    "partitions": "Recovery of a partition",
    "finer_blocks": "Finer blocks",
    "sizes": "Networks of different sizes",
}


@dataclass(frozen=True)
class Product:
    """A table or a figure. Paths are relative to the study's results.

    `name` is also that of its caption. `builder` is a function of `colsbm.study.tables` or a
    module of `colsbm.plots`. A `bulky` table is for look-up: it gets no LaTeX and is not shown.
    The report shows the others under their `topic`, or else folds them away.
    Products of one `rule` share a job, since starting Python takes longer than making one.
    """

    form: str
    name: str
    title: str
    inputs: list[str]
    builder: str
    settings: dict[str, Any] = field(default_factory=dict)
    bulky: bool = False
    topic: str = ""
    folder: str = ""
    section: str = ""
    rule: str = ""

    @property
    def files(self) -> list[str]:
        suffixes = ["png", "pdf"] if self.form == "figure" else ["csv"] + ["tex"] * (not self.bulky)
        return [f"{self.form}s/{self.folder}/{self.name}.{suffix}" for suffix in suffixes]

    @property
    def code(self) -> tuple[str, ...]:
        if self.form == "figure":
            return ("results", "plots", "paper")
        return ("results", "paper", "study/tables.py", "io/tables.py", "model", "links")


def plan_products(study: Config) -> list[Product]:
    stages = {
        "fit": _of_fits,
        "partition": _of_partitions,
        "prediction": _of_prediction,
        "links": _of_links,
        "checks": _of_checks,
    }
    parts = [
        (name, each["title"], f"{stage}_{number}", products(name, each))
        for number, (name, each) in enumerate(study["collections"].items(), start=1)
        for stage, products in stages.items()
    ]
    if simulations := study["simulations"]:
        products = _of_simulations(simulations)
        parts.append(("simulations", "Simulation studies", "simulations", products))
    if "reproduction" in study:
        parts.append(("paper", "Comparison with the paper", "paper", _of_reproduction(study)))
    return [
        replace(
            product,
            folder=folder,
            section=title,
            rule=f"{product.form}s_of_{stage}",
            settings=study["figures"] if product.form == "figure" else product.settings,
        )
        for folder, title, stage, products in parts
        for product in products
    ]


def result_files(study: Config) -> list[str]:
    """Every fit, table and figure that the config yields."""
    files = {path for product in plan_products(study) for path in product.files + product.inputs}
    searches = {path.replace("/partition.colsbm", "/partition_free.colsbm") for path in files}
    return sorted(files | searches)


def batches_of(replicates: int, size: int) -> list[tuple[int, int]]:
    """The first and last replicate of each batch, counted from 1."""
    return [(first, min(first + size - 1, replicates)) for first in range(1, replicates + 1, size)]


def fit_files(name: str, collection: Config) -> list[str]:
    return [f"fits/{name}/{model}.colsbm" for model in collection["models"]]


def partition_files(name: str, collection: Config) -> list[str]:
    """The free partition, and then the one with the requested number of groups."""
    wanted = collection["partition"]
    stems = ["partition", "partition_fixed"][: 1 + bool(wanted["n_groups"])] if wanted else []
    return [f"fits/{name}/{stem}.colsbm" for stem in stems]


def check_files(name: str, collection: Config) -> list[str]:
    """The check of the comparison, and then that of any partition."""
    stems = (
        ["check", "check_partition"][: 1 + bool(collection["partition"])]
        if collection["checks"]
        else []
    )
    return [f"fits/{name}/{stem}.colsbm" for stem in stems]


def ranking_files(name: str, collection: Config) -> list[str]:
    return [f"fits/{name}/missing_links.colsbm"] * collection["missing_links"]


def _table(name: str, title: str, inputs: list[str], builder: str = "", **more: Any) -> Product:
    return Product("table", name, title, inputs, builder or name, **more)


def _figure(
    name: str, title: str, inputs: list[str], builder: str = "", topic: str = ""
) -> Product:
    return Product("figure", name, title, inputs, builder or name, topic=topic)


def _of_fits(name: str, collection: Config) -> Iterator[Product]:
    fits = fit_files(name, collection)
    joint = [
        path for model, path in zip(collection["models"], fits, strict=True) if model != SEPARATE
    ]
    yield _table("networks", "The data", [f"data/{name}.colsbm"], topic="data")
    yield _table("comparison", "Model comparison", fits)
    yield _figure("role_network", "The roles as a network", fits, "roles", "roles")
    if collection["is_reproduced"] and SEPARATE in collection["models"]:
        # The paper's Figure 1 shows the separate fits, whichever model wins.
        yield _figure(
            "matrices", "Networks ordered by their own blocks", sorted(set(fits) - set(joint))
        )
    else:
        yield _figure("matrices", "Networks ordered by block", fits, topic="matrices")
    if joint:
        yield _figure("structure", "The structure under each joint model", joint)
        yield _figure("criterion", "BIC-L by number of blocks", fits)
        yield _figure("flows", "The blocks against another grouping", joint)
    yield _table("role_cards", "Roles", fits, bulky=True)
    yield _table("roles", "The species of each role", fits, bulky=True)
    yield _table("traits_by_block", "Traits by role", fits, topic="traits")
    if collection["covariates"]:
        yield _table("coefficients", "Effects of the covariates", fits, topic="structure")
    if collection["relate"] and joint:
        yield _table(
            "relations",
            "Roles against the networks' properties",
            joint,
            settings={"columns": collection["relate"]},
            topic="traits",
        )
    yield _table("species", "Species found in several networks", fits, topic="species")
    yield _table("turnover", "Turnover and rewiring", fits, topic="species")
    yield _table(
        "likely_links",
        "Absent links that the best fit most expects",
        fits,
        settings={"top": collection["likely_links"]},
        topic="plain links",
    )
    yield _table("models", "Models and parameter counts", fits)
    yield _table("blocks", "Each node's block", fits, bulky=True)
    yield _table("criterion_values", "BIC-L by number of blocks", fits, bulky=True)
    if joint:
        yield _table("parameters", "Parameters", joint, bulky=True)
    if joint and not collection["read"].get("bipartite"):
        yield _table("identifiability", "Identifiability", joint, bulky=True)


def _of_partitions(name: str, collection: Config) -> Iterator[Product]:
    if partitions := partition_files(name, collection):
        free = partitions[:1]
        yield _figure("partition", "Groups of networks", free, topic="groups")
        if partitions[1:]:
            title = f"The best {collection['partition']['n_groups']} groups"
            yield _figure("partition_fixed", title, partitions[1:], "partition")
        yield _table("groups", "Groups", partitions)
        yield _table("network_groups", "Each network's group", partitions, topic="groups")
        yield _table("metadata_by_group", "Metadata by group", free)
        yield _figure("support", "Support of the whole collection", free)
        yield _figure("dissimilarity", "Dissimilarity", free)
        yield _table("dissimilarity_values", "Dissimilarity", free, bulky=True)
        yield _table("group_roles", "Roles by group", free, bulky=True)
        yield _table("group_blocks", "Each node's block in its group", free, bulky=True)


def _of_links(name: str, collection: Config) -> Iterator[Product]:
    if ranking := ranking_files(name, collection):
        yield _table(
            "missing_links",
            "The likeliest missing links",
            ranking,
            settings={"top": collection["likely_links"]},
            topic="links",
        )
        yield _table("validation", "How well hidden links are found", ranking, topic="links")


def _of_checks(name: str, collection: Config) -> Iterator[Product]:
    if checks := check_files(name, collection):
        main = checks[:1]
        yield _figure("checks", "The checks", main, topic="structure")
        yield _table("evidence", "Each network's gain", main, topic="structure")
        yield _figure("statistics", "Observed against simulated statistics", main)
        yield _table("stability", "Each node's stability", main, bulky=True)
        yield _table("null_scores", "Scores of the shuffles", main, bulky=True)
        yield _table("statistics_values", "Observed against simulated statistics", main, bulky=True)
    if checks[1:]:
        yield _figure("together", "Which networks stay together", checks[1:], topic="groups")
        yield _table("together_values", "Which networks stay together", checks[1:], bulky=True)


def _of_prediction(name: str, collection: Config) -> Iterator[Product]:
    if collection["prediction"]:
        replicates = [f"tables/{name}/prediction_replicates.csv"]
        yield _figure("prediction", "Prediction of missing links and dyads", replicates)
        yield _table("prediction_summary", "Mean AUC", replicates)


def _of_simulations(simulations: Config) -> Iterator[Product]:
    for name in simulations["scenarios"]:
        replicates, title = [f"tables/simulations/{name}_replicates.csv"], SIMULATION_TITLES[name]
        if name in ("partitions", "finer_blocks"):
            yield _figure(f"simulated_{name}", title, replicates)
        yield _table(name, title, replicates, "simulation_summary")


def _of_reproduction(study: Config) -> Iterator[Product]:
    inputs = {}
    for role, name in study["reproduction"].items():
        collection = study["collections"][name]
        for path in fit_files(name, collection) + partition_files(name, collection):
            inputs[f"{role}.{path.rpartition('/')[2].removesuffix('.colsbm')}"] = path
        if collection["prediction"]:
            inputs[f"{role}.prediction"] = f"tables/{name}/prediction_replicates.csv"
    for name in study["simulations"]["scenarios"] if study["simulations"] else ():
        inputs[f"simulations.{name}"] = f"tables/simulations/{name}_replicates.csv"
    yield _table(
        "reproduction", "Reproduction", list(inputs.values()), settings={"keys": list(inputs)}
    )
