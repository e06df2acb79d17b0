"""What was read, how well it was sampled, and where it comes from."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from colsbm.lazy import pd
from colsbm.networks import Collection
from colsbm.networks.summary import doubts_of
from colsbm.study.definition.schema import Config
from colsbm.study.topics.base import (
    Chapter,
    Product,
    Topic,
    as_fitted,
    as_read,
    counted,
    listed,
    spanning,
)
from colsbm.study.topics.findings import Findings

COVERAGE = (
    "Chao and Jost (2012). Coverage-based rarefaction and extrapolation: standardizing samples by "
    "completeness rather than size. Ecology 93."
)


def products(collection: Config) -> Iterator[Product]:
    caption = (
        "Connectance is the share of the pairs of species that are linked. A link of a species "
        "with itself is never modelled."
    )
    if collection["distribution"] in ("poisson", "negative_binomial"):
        caption += (
            " The total is the sum of a network's counts. Coverage is the estimated chance that "
            "one more record would be of a link already seen, so a value near 1 means thorough "
            "sampling."
        )
    yield Product(
        "networks",
        "The networks",
        caption,
        [as_read(collection)],
        networks_table,
        in_food_webs="A basal species is eaten but eats nothing.",
        for_page=_without_empty_columns,
    )
    if collection["rarefy"]:
        yield Product(
            "rarefied_networks",
            "The networks after rarefying",
            "The models were fitted to these. Each holds a random draw of the recorded "
            "interactions, so that all networks are sampled alike.",
            [as_fitted(collection)],
            networks_table,
            for_page=_without_empty_columns,
        )


def networks_table(networks: Collection) -> pd.DataFrame:
    return networks.table.dropna(axis=1, how="all")


def _without_empty_columns(table: pd.DataFrame) -> pd.DataFrame:
    idle = [name for name in ("unobserved", "self_loops_dropped") if not table[name].any()]
    if (table["total_weight"] == table["links"]).all():
        idle.append("total_weight")
    return table.drop(columns=["assumed", "doubts", "orientation", *idle])


def chapter(findings: Findings) -> Chapter:
    networks, fitted = (findings.file(path(findings.config)) for path in (as_read, as_fitted))
    rarefying = fitted.notes[len(networks.notes) :]
    skipped = [f"Skipped {Path(place).name}: {why}" for place, why in networks.skipped.items()]
    works = [f"Data: {each}" for each in _sources(networks, findings.config)] or [
        f"The data of “{findings.config['title']}”. Give their source under the key citation of "
        "the config, and it will be listed here."
    ]
    return Chapter(
        doubts=[*doubts_of(networks.networks), *skipped, *fitted.notes],
        methods=[*_methods(networks), *rarefying],
        works=[*works, COVERAGE] if networks.holds_counts else works,
    )


def _methods(networks: Collection) -> Iterator[str]:
    each_one = networks.networks
    yield (
        f"We analysed {counted(len(networks), f'{networks.kind} network')} of "
        f"{spanning(each.n_nodes for each in each_one)} species, with "
        f"{counted(sum(each.n_links for each in each_one), 'link')} in all."
    )
    if networks.holds_counts:
        table = networks.table
        yield (
            f"The counts summed to {table['total_weight'].sum():,.0f}. A network held "
            f"{spanning(table['total_weight'])} of them, and had a sample coverage (Chao and Jost, "
            f"2012) of {spanning(table['coverage'].dropna(), '.3f')}."
        )
    if any(each.was_binarised for each in each_one):
        yield "Weights were reduced to presences."
    if dropped := dict.fromkeys(label for each in each_one for label in each.dropped_nodes):
        yield f"We left out {listed(dropped)}."
    if loops := sum(each.self_loops for each in each_one):
        yield f"We left out {counted(loops, 'link')} of a species with itself."
    if networks.skipped:
        yield f"We skipped {counted(len(networks.skipped), 'input')} that could not be read."


def _sources(networks: Collection, config: Config) -> list[str]:
    about = [{key.casefold(): value for key, value in each.metadata} for each in networks.networks]
    sources = [config["citation"]] if "citation" in config else []
    sources += [each[key] for each in about for key in ("citation", "reference") if key in each]
    sources += [f"doi:{each['doi']}" for each in about if "doi" in each]
    if "mangal" in config or any("network_id" in each and "dataset_id" in each for each in about):
        sources.append("The Mangal database of ecological networks, mangal.io.")
    return list(dict.fromkeys(sources))


TOPIC = Topic("data", "What was read", products, chapter)
