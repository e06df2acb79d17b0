"""Whether the networks share a structure: the comparison of models, and its check."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from colsbm.lazy import pd
from colsbm.model.variants import SEPARATE, model_in_words, variant_named
from colsbm.results.check import groups_of
from colsbm.results.comparison import Comparison
from colsbm.results.fit import Fit
from colsbm.results.names import block_names, blocks_text
from colsbm.results.questions.degrees import CORRECTED, SHUFFLES
from colsbm.results.separate import SeparateFits
from colsbm.study.definition.schema import Config
from colsbm.study.topics.base import Chapter, Product, Topic, listed, saved, spanning, stacked
from colsbm.study.topics.findings import Findings

METHOD = (
    "Chabert-Liddell, Barbillon and Donnet. Learning common structures in a collection of "
    "networks. An application to food webs. arXiv:2206.00560."
)
BIPARTITE_METHOD = (
    "Lacoste, Barbillon and Donnet. Common structure discovery in collections of bipartite "
    "networks: application to pollination systems. arXiv:2512.01716."
)
LAWS = {
    "bernoulli": "Links were modelled as present or absent (Bernoulli).",
    "poisson": "Counts were modelled as Poisson.",
    "negative_binomial": "Counts were modelled as negative binomial.",
    "tweedie": "Weights were modelled as Tweedie, with a power of 1.5.",
}


def products(collection: Config) -> Iterator[Product]:
    fits = saved(collection, "comparison")
    has_joint = set(collection["models"]) != {SEPARATE}
    yield Product(
        "comparison",
        "The models, best first",
        "A higher BIC-L is better, and the difference is to the best model. A small lead may not "
        "survive another search.",
        fits,
        "table",
        for_page=_without_technical_columns,
    )
    if has_joint:
        is_papers = collection["is_reproduced"]
        yield Product(
            "structure",
            "The structure under each joint model" if is_papers else "The best joint model",
            "A joint model gives all networks the same roles. The grid shows what a typical pair "
            "of species has, for each pair of roles. Grey means that no network has both roles. "
            "The bars show how each network's species divide among the roles.",
            fits,
            joint_fits,
            figure="plots.models" if is_papers else "plots.structure",
            in_food_webs="Role 1 has the lowest trophic level.",
        )
    if collection["checks"]:
        yield from _of_check(saved(collection, "check"))
    if has_joint:
        yield Product(
            "criterion",
            "BIC-L by number of roles",
            "The best BIC-L that was found for each number of roles. A dashed line marks the score "
            "of fitting each network by itself.",
            fits,
            all_fits,
            figure="plots.criterion",
            place="folded",
        )
    yield Product(
        "models",
        "What each model lets differ",
        "What each model lets differ between networks, its number of parameters for Q roles and M "
        "networks, and that number in this fit.",
        fits,
        models_table,
        place="folded",
    )
    yield Product(
        "criterion_values",
        "BIC-L by number of roles",
        "The best BIC-L that was found for each model and number of roles.",
        fits,
        criterion_values,
        place="filed",
    )
    if has_joint:
        yield Product(
            "parameters",
            "Parameters",
            "For each joint model, the fitted rates of links between roles, the roles' proportions "
            "and the networks' densities.",
            fits,
            parameters,
            place="filed",
        )
    if has_joint and not collection["read"].get("bipartite"):
        yield Product(
            "identifiability",
            "Identifiability",
            "Whether the fitted values meet the conditions under which Chabert-Liddell, Barbillon "
            "and Donnet prove that the parameters are unique. A fit that fails one may still be "
            "unique.",
            fits,
            identifiability,
            place="filed",
            in_food_webs="The conditions on links within a role often fail, since most roles have "
            "none.",
        )


def _of_check(check: list[str]) -> Iterator[Product]:
    yield Product(
        "checks",
        "The checks",
        "(a) The gain of each network: what it adds to BIC-L by joining the others. (b) The score "
        "of the data in the test for more than generalists and specialists. Where they were "
        "needed, it stands beside random networks in which only degrees matter, and beside ones "
        "with planted modules, which show the test's power. (c) How often species keep their role "
        "when the search is repeated.",
        check,
        figure="plots.checks",
    )
    yield Product(
        "evidence",
        "Each network's gain",
        "The gain is the BIC-L of all networks together, less that of this network alone and that "
        "of the others without it. A negative gain means that the network fits better alone.",
        check,
        "networks",
        place="folded",
        in_food_webs="The reversed gain is the gain with predators and prey swapped.",
        for_page=_without_empty_notes,
    )
    simulated = (
        "Each network's statistics, and their range in networks simulated from the best fit."
    )
    title = "Observed against simulated statistics"
    yield Product("statistics", title, simulated, check, figure="plots.statistics", place="folded")
    yield Product("statistics_values", title, simulated, check, "statistics", place="filed")
    yield Product(
        "null_scores",
        "Scores of the random networks",
        "The scores behind panel (b) of the checks. Row 0 is the data.",
        check,
        "null",
        place="filed",
    )


def all_fits(comparison: Comparison) -> list[Fit | SeparateFits]:
    return list(comparison.fits.values())


def joint_fits(comparison: Comparison) -> list[Fit]:
    return [fit for fit in comparison.fits.values() if isinstance(fit, Fit)]


def models_table(comparison: Comparison) -> pd.DataFrame:
    """The paper's Table 1, with the counts of these fits."""
    return pd.DataFrame(
        {"model": fit.model, **_definition(fit), "fitted": sum(fit.parameter_counts.values())}
        for fit in all_fits(comparison)
    )


def criterion_values(comparison: Comparison) -> pd.DataFrame:
    rows = [
        (result.model, network, blocks_text(shape), bicl)
        for result in all_fits(comparison)
        for network, fit in (
            result.fits if isinstance(result, SeparateFits) else {"": result}
        ).items()
        for shape, bicl in fit.estimate.path.items()
    ]
    return pd.DataFrame(rows, columns=["model", "network", "n_blocks", "bicl"])


def parameters(comparison: Comparison) -> pd.DataFrame:
    columns = ["parameter", "network", "block", "to_block", "value"]
    tables = {
        fit.model: pd.DataFrame(_parameter_rows(fit), columns=columns)
        for fit in joint_fits(comparison)
    }
    return stacked(tables, "model")


def identifiability(comparison: Comparison) -> pd.DataFrame:
    return stacked({fit.model: fit.identifiability() for fit in joint_fits(comparison)}, "model")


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


def _without_technical_columns(table: pd.DataFrame) -> pd.DataFrame:
    return table.drop(columns=["icl", "bound", "converged"])


def _without_empty_notes(table: pd.DataFrame) -> pd.DataFrame:
    return table if table["note"].fillna("").any() else table.drop(columns="note")


def chapter(findings: Findings) -> Chapter:
    comparison, check = findings.comparison, findings.check
    notes = list(check.notes) if check else []
    if unsettled := [model for model, fit in comparison.fits.items() if not fit.converged]:
        notes.append(
            f"The fit was still improving when it was stopped, under {listed(unsettled)}. Try a "
            "higher effort."
        )
    return Chapter(
        answers=findings.answers_to("structure", "beyond_degrees"),
        notes=notes,
        methods=[*_of_models(comparison), *(_of_tests(check.record) if check else ())],
        works=[METHOD, BIPARTITE_METHOD] if comparison.networks.bipartite else [METHOD],
    )


def _of_models(comparison: Comparison) -> Iterator[str]:
    best = comparison.best
    recorded, settings = best.provenance, best.provenance["settings"]
    source = "Chabert-Liddell et al., arXiv:2206.00560"
    if best.networks.bipartite:
        source += "; Lacoste et al., arXiv:2512.01716"
    yield (
        f"We fitted stochastic block models for collections of networks (colSBM; {source}). These "
        "sort species into roles, or blocks, whose members have the same chances of links. We used "
        f"variational EM in colsbm {recorded['versions']['colsbm']} (seed {recorded['seed']}, "
        f"effort {settings['effort']:g})."
    )
    yield LAWS[best.distribution]
    if settings.get("degree_corrected"):
        yield (
            "Each species had its own activity in each network, with a gamma prior, so that roles "
            "do not merely reflect how common species are (degree correction)."
        )
    yield _how_many_roles(settings["n_blocks"])
    if len(comparison.fits) > 1:
        yield (
            f"We compared {len(comparison.fits)} models by BIC-L: "
            f"{'; '.join(map(model_in_words, comparison.fits))}. Of these, the highest score was "
            f"that of {model_in_words(best.model)}."
        )
    else:
        yield f"The model was {model_in_words(best.model)}."
    yield from _of_dispersion(best)
    if any("improved_by" in x.provenance for fit in all_fits(comparison) for x in groups_of(fit)):
        yield "Where a later search met a better fit, we report that one."


def _how_many_roles(spans: list[list[int] | None]) -> str:
    criterion = "BIC-L, a penalised likelihood"
    if not any(spans):
        return f"The number of roles was chosen by {criterion}."
    sides = ["row roles", "column roles"] if len(spans) == 2 else ["roles"]
    clauses = []
    for span, side in zip(spans, sides, strict=True):
        if span is None:
            clauses.append(f"chose the number of {side} by BIC-L")
        elif span[0] == span[1]:
            clauses.append(f"fixed the number of {side} at {span[0]} beforehand")
        else:
            clauses.append(f"chose between {span[0]} and {span[1]} {side} by BIC-L")
    return f"We {listed(clauses)}."


def _of_dispersion(best: Fit | SeparateFits) -> Iterator[str]:
    name = "size parameter" if best.distribution == "negative_binomial" else "dispersion"
    fits = list(best.fits.values()) if isinstance(best, SeparateFits) else [best]
    values = [fit.dispersion for fit in fits if fit.dispersion]
    if len(values) > 1:
        yield f"Each network had its own {name}, estimated at {spanning(values, '.3g')}."
    elif values:
        yield f"Its {name} was estimated at {values[0]:.3g}."


def _of_tests(record: dict[str, Any]) -> Iterator[str]:
    if record["gains"]:
        yield "We measured what each network gains by joining the others, against fitting it alone."
    purpose, tests = "To test for more than generalists and specialists, we", record["degree_tests"]
    if SHUFFLES in tests:
        yield (
            f"{purpose} compared the data with {tests[SHUFFLES]} shuffles that keep each species' "
            "number of partners, all under the same search."
        )
    if CORRECTED in tests:
        copies = f", and did the same for {tests[CORRECTED]} copies whose links were dealt out anew"
        yield (
            f"{'We also' if SHUFFLES in tests else purpose} compared a degree-corrected fit with "
            f"two roles and one with a single role{copies * bool(tests[CORRECTED])}."
        )
    if record["planted"]:
        yield (
            f"We measured that test's power on {record['planted']} simulated data sets with two "
            "modules, six times as strong inside as outside."
        )
    if "structure" in record["rarefied"]:
        yield "We asked again whether the networks share a structure after rarefying them."
    if record["simulations"]:
        yield (
            f"Each network's statistics were compared with those of {record['simulations']} "
            "networks simulated from the fit."
        )
    if record["left_out"]:
        yield f"Because the collection is large, the check {'; '.join(record['left_out'])}."


TOPIC = Topic("structure", "The fitted models", products, chapter)
