"""Each species in each network, and whether it keeps its role from one to the next."""

from __future__ import annotations

from collections.abc import Iterator

from colsbm.lazy import pd
from colsbm.model.variants import SEPARATE, SPECIES_MODELS, model_in_words
from colsbm.results.comparison import Comparison
from colsbm.results.fit import Fit
from colsbm.results.separate import SeparateFits
from colsbm.results.species import matching_text
from colsbm.study.definition.schema import Config
from colsbm.study.topics.base import Chapter, Product, Topic, saved
from colsbm.study.topics.findings import Findings
from colsbm.study.topics.structure import joint_fits


def products(collection: Config) -> Iterator[Product]:
    fits = saved(collection, "comparison")
    # The paper's Figure 1 shows the separate fits, whichever model wins.
    is_papers = collection["is_reproduced"] and SEPARATE in collection["models"]
    yield Product(
        "matrices",
        "Each network, ordered by its own roles" if is_papers else "Each network, ordered by role",
        "Each cell is a pair of species, and the species are sorted by role. The coloured strips "
        "along the sides mark the roles.",
        fits,
        separate_fits if is_papers else "best",
        figure="plots.matrices",
        in_food_webs="Role 1 has the lowest trophic level.",
    )
    yield Product(
        "species",
        "Species found in several networks",
        "Each species' role in each network where it was found, given this one fit.",
        fits,
        "species",
        place="folded",
    )
    if set(SPECIES_MODELS) & set(collection["models"]):
        yield Product(
            "species_roles",
            "Each species' one role",
            "The roles of the best model that gives a species the same role in every network. If "
            "another model fits better, their numbers differ from those in the rest of the report.",
            fits,
            species_roles,
            place="folded",
        )
    yield Product(
        "turnover",
        "Turnover and rewiring",
        "Link dissimilarity is the share of two networks' links that only one of them has. It is "
        "the sum of turnover, where a species is absent from the other network, and rewiring, "
        "where both species are there but are not linked. Structure dissimilarity compares the "
        "links between roles, and can be small even with no species in common. Its scale depends "
        "on the model, so compare its values only with each other.",
        fits,
        "turnover",
        place="folded",
    )


def separate_fits(comparison: Comparison) -> Fit | SeparateFits:
    return comparison.fits[SEPARATE]


def species_roles(comparison: Comparison) -> pd.DataFrame:
    tied = [fit for fit in joint_fits(comparison) if fit.model in SPECIES_MODELS]
    return max(tied, key=lambda fit: fit.bicl).species_roles


def chapter(findings: Findings) -> Chapter:
    comparison, methods = findings.comparison, []
    if findings.check and (models := findings.check.record["species_models"]):
        methods.append(
            "To see whether species keep their roles across networks, we compared "
            f"{' with '.join(map(model_in_words, models))} by BIC-L."
        )
    return Chapter(
        answers=findings.answers_to("species"),
        notes=[
            matching_text(comparison.species, is_imposed=comparison.best.model in SPECIES_MODELS)
        ],
        methods=methods,
    )


TOPIC = Topic("species", "The species in each network", products, chapter)
