"""Which links sampling may have missed."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import colsbm
from colsbm.code_digest import FITTING_CODE
from colsbm.lazy import pd
from colsbm.networks import Collection
from colsbm.results.answers import answers_in
from colsbm.results.comparison import Comparison
from colsbm.results.missing_links import MissingLinks
from colsbm.study.definition.schema import Config
from colsbm.study.topics.base import Chapter, Product, Step, Topic, counted, saved, stacked
from colsbm.study.topics.findings import Findings

# In a larger collection, the best fit alone ranks the missing links.
MAX_RANKED_NODES = 20_000
SHOWN_CANDIDATES = 30


def rank(networks: Collection, **settings: Any) -> MissingLinks | None:
    if sum(each.n_nodes for each in networks.networks) > MAX_RANKED_NODES:
        return None
    return colsbm.missing_links(networks, **settings)


def settings(study: Config, collection: Config) -> dict[str, Any]:
    return {"seed": study["seed"], "effort": study["effort"]}


def products(collection: Config) -> Iterator[Product]:
    top, ranking = {"top": collection["likely_links"]}, saved(collection, "missing_links")
    if collection["missing_links"]:
        yield Product(
            "missing_links",
            "The likeliest missing links",
            "These are candidates for further sampling, not observations. The score only orders "
            "them: it is not the probability that a link exists. Tied candidates have equal ranks.",
            ranking,
            candidates,
            settings=top,
            for_page=_first_of_each_network,
        )
        yield Product(
            "validation",
            "How well hidden links are found",
            "We hid a fifth of the links, and let each method rank the unlinked pairs of species. "
            "Average precision is 1 if all hidden links come first. AUC is the chance that a "
            "hidden link ranks above a pair without a link, so 0.5 is a guess. Precision at 10 is "
            "the share of hidden links among the top 10. All are means over networks and repeats.",
            ranking,
            validation,
        )
    yield Product(
        "likely_links",
        "Absent links that the best fit most expects",
        "The links that were not recorded but that the best model most expects, ranked within each "
        "network. They are candidates for further sampling, not observations.",
        saved(collection, "comparison"),
        expected_links,
        settings=top,
        place="folded" if collection["missing_links"] else "open",
        for_page=_first_of_each_network,
    )


def candidates(ranking: MissingLinks | None, top: int) -> pd.DataFrame:
    return ranking.top(top) if ranking else pd.DataFrame(columns=["network"])


def validation(ranking: MissingLinks | None) -> pd.DataFrame:
    return ranking.validation if ranking else pd.DataFrame(columns=["method"])


def expected_links(comparison: Comparison, top: int) -> pd.DataFrame:
    return stacked({comparison.best.model: comparison.best.likely_links(top)}, "model")


def _first_of_each_network(table: pd.DataFrame) -> pd.DataFrame:
    each = max(1, min(10, SHOWN_CANDIDATES // table["network"].nunique()))
    table = table.groupby("network", sort=False).head(each).drop(columns="model", errors="ignore")
    return table.drop(columns="recorded_as") if (table["recorded_as"] == "absent").all() else table


def chapter(findings: Findings) -> Chapter:
    if (ranking := findings.result("missing_links")) is None:
        notes = ["Absent links are ranked by the best fit alone, and that ranking was not tested."]
        if findings.config["missing_links"]:
            notes.append(
                f"A study learns no ranking for more than {MAX_RANKED_NODES:,} species. The "
                "command colsbm missing-links has no such limit."
            )
        return Chapter(notes=notes)
    methods = [
        "Absent links were ranked by a logistic regression on the predictions of block models, "
        "numbers of partners, short paths, records in other networks and any traits."
    ]
    if not ranking.validation.empty:
        methods.append(
            "It was trained on links that we hid, and tested on a separate fifth of the links, in "
            f"{counted(ranking.provenance['folds'], 'repeat')}."
        )
    if findings.config["rarefy"]:
        methods.append("This ranking used the networks before rarefying.")
    return Chapter(list(answers_in(ranking.answers).values()), methods=methods)


STEP = Step("missing_links", rank, settings, (*FITTING_CODE, "links"))
TOPIC = Topic("links", "Missing links", products, chapter, STEP)
