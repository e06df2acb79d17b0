"""Whether a treatment or a gradient changed the networks."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import colsbm
from colsbm.code_digest import FITTING_CODE
from colsbm.lazy import OnFirstUse, pd
from colsbm.networks import Collection
from colsbm.results.answers import answers_in
from colsbm.study.definition.schema import Config
from colsbm.study.topics.base import Chapter, Product, Step, Topic, law_of, saved
from colsbm.study.topics.findings import Findings

data = OnFirstUse("colsbm.study.definition.data")


def contrast(networks: Collection, **settings: Any) -> Any:
    return colsbm.contrast(networks, **data.with_matrices(settings))


def settings(study: Config, collection: Config) -> dict[str, Any]:
    search = {"seed": study["seed"], "effort": study["effort"]}
    return law_of(collection) | search | collection["design"]


def products(collection: Config) -> Iterator[Product]:
    if not collection["design"]:
        return
    result = saved(collection, "contrast")
    yield Product(
        "contrast",
        "Every unit as a point",
        "Each panel is one statistic, and each point is one independent unit of the study.",
        result,
        figure="plots.contrast",
    )
    yield Product(
        "contrast_tests",
        "Each statistic, tested",
        "Lower and upper are the ends of the effect's 95% interval. They are infinite if the "
        "design has too few units for one. Rely on the adjusted p-value, which allows for trying "
        "all these statistics.",
        result,
        "tests",
    )
    yield Product(
        "contrast_totals",
        "The amount recorded",
        "These are tested apart, since more records are not another structure.",
        result,
        "totals",
    )
    yield Product(
        "contrast_roles",
        "The roles that were compared",
        "The test fits roles of its own, without knowing the treatment. Their numbers differ from "
        "those of the roles in the rest of this report.",
        result,
        "roles",
        place="folded",
        for_page=roles_shown,
    )
    yield Product(
        "contrast_units",
        "The values of each unit",
        "The points of the figure.",
        result,
        "points",
        place="folded",
        for_page=points_shown,
    )
    yield Product(
        "indices",
        "The indices of each network",
        "These are for the networks as recorded, so they also reflect how much each was sampled.",
        result,
        "indices",
        place="folded",
    )


def roles_shown(roles: pd.DataFrame) -> pd.DataFrame:
    return roles[["role", "name", "n_nodes", "typical_species"]]


def points_shown(points: pd.DataFrame) -> pd.DataFrame:
    """Elsewhere on the page, a column named block is a role."""
    return points.rename(columns={"block": "pair or block"}).dropna(axis=1, how="all")


def chapter(findings: Findings) -> Chapter:
    result = findings.result("contrast")
    return Chapter(
        answers=list(answers_in(result.answers).values()),
        notes=result.notes,
        doubts=result.doubts,
        methods=[result.methods],
    )


STEP = Step("contrast", contrast, settings, (*FITTING_CODE, "contrasts", "results/indices.py"))
TOPIC = Topic("design", "The design", products, chapter, STEP)
