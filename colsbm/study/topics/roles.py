"""The roles of the best fit, and which of them another search would find again."""

from __future__ import annotations

from collections.abc import Iterator

from colsbm.lazy import pd
from colsbm.results.comparison import Comparison
from colsbm.results.fit import Fit
from colsbm.study.definition.schema import Config
from colsbm.study.topics.base import Chapter, Product, Topic, saved, stacked
from colsbm.study.topics.findings import Findings


def products(collection: Config) -> Iterator[Product]:
    fits, check = saved(collection, "comparison"), saved(collection, "check")
    if collection["checks"]:
        yield Product(
            "firm_roles",
            "The roles to report",
            "If repeated searches confuse some fitted roles, those are joined here: 2+4 would join "
            "the roles 2 and 4 of the figures and cards below. A species is firm if the searches "
            "keep it in its role. Species count once for each network they are in.",
            check,
            "firm_roles",
        )
    yield Product(
        "role_network",
        "The roles as a network",
        "Each circle is a role of the best fit, and its area is its number of species. The width "
        "of a line is the number of links, or the total count, between two roles over all "
        "networks. A ring stands for links within a role.",
        fits,
        "best",
        figure="plots.roles",
        in_food_webs="Arrows run from prey to predator, and height is the trophic level.",
    )
    yield Product(
        "role_cards",
        "The cards as a table",
        "Each role's name, which is made from its links and traits, with its main partners and "
        "typical species.",
        fits,
        role_cards,
        place="filed",
    )
    yield Product(
        "roles",
        "The species of each role",
        "The roles of the best model, network by network. Size is the expected number of species "
        "over all networks. A main partner takes at least 15% of a role's links.",
        fits,
        members,
        place="filed",
    )
    yield Product(
        "blocks",
        "Each species' role under each model",
        "Its likeliest role, and the probability of that role given this one fit.",
        fits,
        blocks,
        place="filed",
    )
    if collection["checks"]:
        yield Product(
            "firm_species",
            "Each species' joined role",
            "Its role in the best fit, the joined role that this belongs to, and whether the "
            "searches keep it there.",
            check,
            "firm_nodes",
            place="filed",
        )
        yield Product(
            "stability",
            "Each species' stability",
            "How often it keeps its fitted role when the search is repeated.",
            check,
            "stability",
            place="filed",
        )


def role_cards(comparison: Comparison) -> pd.DataFrame:
    best = comparison.best
    if isinstance(best, Fit):
        return best.role_cards
    return stacked({name: fit.role_cards for name, fit in best.fits.items()}, "network")


def members(comparison: Comparison) -> pd.DataFrame:
    return stacked({comparison.best.model: comparison.best.roles}, "model")


def blocks(comparison: Comparison) -> pd.DataFrame:
    return stacked({model: fit.blocks for model, fit in comparison.fits.items()}, "model")


def chapter(findings: Findings) -> Chapter:
    record, methods = findings.check.record if findings.check else None, []
    if record and record["searches"]:
        methods.append(
            f"To see which roles are firm, we repeated the search {record['searches']} times from "
            f"scratch, each time without a random {record['thinning']:.0%} of the links or counts."
        )
    if record and record["firm_roles"]:
        methods.append("Roles that these searches confused with each other were joined.")
    return Chapter(findings.answers_to("roles"), methods=methods)


TOPIC = Topic("roles", "The roles", products, chapter)
