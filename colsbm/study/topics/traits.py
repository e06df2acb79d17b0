"""Roles and links against what else is known: traits, covariates and properties of networks."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from colsbm.lazy import pd
from colsbm.model.variants import SEPARATE
from colsbm.results.comparison import Comparison
from colsbm.results.fit import Fit
from colsbm.study.definition.schema import Config
from colsbm.study.topics.base import Chapter, Product, Topic, listed, saved, stacked
from colsbm.study.topics.findings import Findings
from colsbm.study.topics.structure import joint_fits

PERMUTATIONS = 9999
TERMS = {
    "row": "the row's {}",
    "column": "the column's {}",
    "difference": "the column's less the row's {}",
    "distance": "the absolute difference in {}",
    "log_ratio": "the log ratio of the column's to the row's {}",
    "same": "sharing {}",
    "network": "the network's {}",
    "offset": "an offset for {}",
    "network_offset": "an offset for the network's {}",
}


def products(collection: Config) -> Iterator[Product]:
    fits = saved(collection, "comparison")
    if collection["covariates"]:
        yield Product(
            "coefficients",
            "Effects of the covariates",
            "The estimate is the change in the log rate of links for one unit of the covariate. "
            "A pair of species without a value was given the covariate's mean. Lower and upper "
            "bound the 95% interval, which allows for each species being in many pairs. The "
            "page shows the best model, and the file has them all.",
            fits,
            coefficients,
            for_page=of_best_model,
        )
    if collection["relate"]:
        yield Product(
            "relations",
            "Roles against the networks' properties",
            "Spearman's correlation between a property of the networks and each role's share of "
            "their species, in the best fit. The adjusted p-value allows for trying every role. "
            "Each network counts as one independent replicate. The effort correlation is that of "
            "the property with the amount recorded. For counts, the rarefied p-value is the "
            "adjusted one once sampling is made equal. Report a relation only for a firm role.",
            fits,
            relations,
            settings={"columns": collection["relate"]},
        )
    yield Product(
        "traits_by_block",
        "Traits by role",
        "The quartiles of each numeric trait, and the commonest category of the others. Explained "
        "is the share of a trait's variation (of its ranks, if it is numeric) that lies between "
        "roles.",
        fits,
        traits_by_role,
    )
    if set(collection["models"]) != {SEPARATE}:
        yield Product(
            "flows",
            "The roles against another grouping",
            "Each species flows from its role in the best joint model to its category of a trait. "
            "Without such a trait it flows to its role in the next best model, or to its network.",
            fits,
            two_groupings,
            figure="plots.flows",
            place="folded",
        )


def coefficients(comparison: Comparison) -> pd.DataFrame:
    ranked = sorted(comparison.fits.values(), key=lambda fit: -fit.bicl)
    return stacked({fit.model: fit.coefficients.reset_index() for fit in ranked}, "model")


def of_best_model(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["model"] == table["model"].iloc[0]].dropna(axis=1, how="all")


def relations(comparison: Comparison, columns: list[str]) -> pd.DataFrame:
    """Only of the fit whose roles the report shows, and separate fits have no roles in common."""
    if not isinstance(best := comparison.best, Fit):
        return pd.DataFrame(columns=["property"])
    tables = {column: best.relate(column, permutations=PERMUTATIONS) for column in columns}
    return stacked(tables, "property")


def traits_by_role(comparison: Comparison) -> pd.DataFrame:
    table = comparison.traits_by_block
    return table[table["n"] > 0].dropna(axis=1, how="all") if len(table) else table


def two_groupings(comparison: Comparison) -> tuple[Fit, Fit | None]:
    best, *others = sorted(joint_fits(comparison), key=lambda fit: -fit.bicl)
    traits = best.networks.networks[0].trait_columns.values()
    has_categories = any(isinstance(value, str) for trait in traits for value in trait)
    return best, None if has_categories or not others else others[0]


def chapter(findings: Findings) -> Chapter:
    best, related = findings.comparison.best, findings.table("relations")
    notes, methods = [], []
    if covariates := best.provenance["settings"].get("covariates"):
        terms = "; ".join(f"{name} ({_term(each)})" for name, each in covariates.items())
        link = "complementary log-log" if best.distribution == "bernoulli" else "log"
        methods.append(
            f"Covariates entered the models through a {link} link, with the mean in place of a "
            f"missing value: {terms}. Standard errors were clustered by species, or by network for "
            "a covariate of whole networks."
        )
    if related is not None and related.empty:
        notes.append(
            f"Roles were not related to {listed(findings.config['relate'])}. In the best model "
            "each network has roles of its own, so their shares cannot be compared."
        )
    elif related is not None:
        methods.append(
            f"Each role's share of the species was related to {listed(findings.config['relate'])} "
            f"by Spearman's correlation, with {PERMUTATIONS:,} permutations of the networks."
        )
    return Chapter(notes=notes, methods=methods)


def _term(source: dict[str, Any] | str) -> str:
    if isinstance(source, str):
        return "given for each pair of species"
    kind = next(key for key in source if key != "log")
    titles = source[kind]
    traits = " and ".join(filter(None, titles)) if isinstance(titles, list) else titles
    is_logged = source.get("log") and kind != "log_ratio"
    return TERMS[kind].format(f"log {traits}" if is_logged else traits)


TOPIC = Topic("traits", "Traits and other properties", products, chapter)
