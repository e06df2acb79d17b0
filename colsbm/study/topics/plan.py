"""Everything that a study's config asks for, in the order of its report."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from colsbm.study.definition.schema import Config
from colsbm.study.topics import (
    data,
    design,
    groups,
    links,
    paper,
    prediction,
    roles,
    species,
    structure,
    traits,
)
from colsbm.study.topics.base import Product, Step, Topic, saved

TOPICS = (
    design.TOPIC,
    structure.TOPIC,
    roles.TOPIC,
    species.TOPIC,
    traits.TOPIC,
    groups.TOPIC,
    links.TOPIC,
    prediction.TOPIC,
    data.TOPIC,
)
STEPS: list[Step] = [topic.step for topic in TOPICS if topic.step]


class Part(NamedTuple):
    """The products of one topic of a collection, or of an experiment of the whole study.

    Products of one `stage` share their jobs, since starting Python takes longer than making one.
    """

    folder: str
    title: str
    stage: str
    topic: Topic | None
    products: list[Product]


def plan_parts(study: Config) -> list[Part]:
    parts = [
        Part(
            name,
            collection["title"],
            f"{topic.name if topic.is_slow else 'collection'}_{number}",
            topic,
            _within(name, topic.products(collection)),
        )
        for number, (name, collection) in enumerate(study["collections"].items(), start=1)
        for topic in TOPICS
    ]
    for folder, title, products in (
        ("simulations", "Simulation studies", paper.simulation_products(study)),
        ("paper", "Comparison with the paper", paper.reproduction_products(study)),
    ):
        parts.append(Part(folder, title, folder, None, _within(folder, products)))
    return [part for part in parts if part.products]


def plan_products(study: Config) -> list[Product]:
    return [product for part in plan_parts(study) for product in part.products]


def reported_files(study: Config) -> list[str]:
    """The tables and figures, and what they are made from."""
    return sorted({path for each in plan_products(study) for path in (*each.files, *each.inputs)})


def result_files(study: Config) -> list[str]:
    """Every fit, table and figure that the config yields."""
    files = set(reported_files(study))
    for collection in study["collections"].values():
        files.update(saved(collection, *collection["models"], *best_results(collection)))
        if collection["partition"]:
            files.update(saved(collection, "partition_free"))
    return sorted(files)


def best_results(collection: Config) -> Iterator[str]:
    """The stems of the results that are chosen together, from all that the searches met."""
    yield "comparison"
    yield from groups.partition_stems(collection)
    if collection["checks"]:
        yield "check"
    if collection["checks"] and collection["partition"]:
        yield "check_partition"


def batches_of(replicates: int, size: int) -> list[tuple[int, int]]:
    """The first and last replicate of each batch, counted from 1."""
    return [(first, min(first + size - 1, replicates)) for first in range(1, replicates + 1, size)]


def _within(folder: str, products: Iterable[Product]) -> list[Product]:
    return [replace(product, folder=folder) for product in products]
