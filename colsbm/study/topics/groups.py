"""Which networks belong together: the partition, and its check."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from colsbm.lazy import pd
from colsbm.model.variants import model_in_words
from colsbm.results.check import Check
from colsbm.results.partition import Partition
from colsbm.study.definition.schema import Config
from colsbm.study.topics.base import Chapter, Product, Topic, counted, saved, stacked
from colsbm.study.topics.findings import Findings


def partition_stems(collection: Config) -> list[str]:
    """The partition with the best number of groups, and then any with the requested number."""
    if not collection["partition"]:
        return []
    return (
        ["partition", "partition_fixed"] if collection["partition"]["n_groups"] else ["partition"]
    )


def products(collection: Config) -> Iterator[Product]:
    if not (partitions := saved(collection, *partition_stems(collection))):
        return
    free, fixed = partitions[:1], partitions[1:]
    yield Product(
        "partition",
        "Groups of networks",
        "Each grid shows the links between the roles of one group. If there are several groups, "
        "the tree shows how they divide: each split stands at the score before it, and is marked "
        "with what it adds. The dashed line is the score of repeated splitting alone, before "
        "networks were moved between groups. Where networks name their data set, a last panel "
        "counts them by group and data set.",
        free,
        figure="plots.partition",
    )
    listed = "The group of each network, beside its size and what else is known of it."
    yield Product("network_groups", "Each network's group", listed, partitions, network_groups)
    if collection["checks"]:
        check, title = saved(collection, "check_partition"), "Which networks stay together"
        how_often = "How often two networks fall in one group when the search is repeated."
        outlined = f"{how_often} Squares outline the groups of this report."
        yield Product("together", title, outlined, check, figure="plots.together")
        yield Product("together_values", title, how_often, check, together, place="filed")
    if fixed:
        yield Product(
            "partition_fixed",
            f"The best division into the {counted(collection['partition']['n_groups'], 'group')} "
            "asked for",
            "This number of groups was set in the config, so it is no finding. A split with a "
            "negative mark is kept only to reach that number.",
            fixed,
            figure="plots.partition",
            place="folded",
        )
    yield Product(
        "groups",
        "Scores of the groups",
        "The score of a partition is the sum of its groups' BIC-L.",
        partitions,
        groups,
        place="folded",
    )
    yield from _details(free)


def _details(free: list[str]) -> Iterator[Product]:
    yield Product(
        "metadata_by_group",
        "Metadata by group",
        "For each group, the quartiles of numeric metadata and the commonest value of the others.",
        free,
        "metadata_by_group",
        place="folded",
    )
    yield Product(
        "support",
        "Which roles each network has",
        "The share of each network's species in each role, when all are fitted as one group.",
        free,
        "whole",
        figure="plots.support",
        place="folded",
    )
    title = "Dissimilarity between networks"
    unlike = "How much two networks differ in the links between roles, when all are one group."
    outlined = f"{unlike} Squares outline the groups."
    yield Product(
        "dissimilarity", title, outlined, free, figure="plots.dissimilarity", place="folded"
    )
    yield Product("dissimilarity_values", title, unlike, free, dissimilarity, place="filed")
    yield Product(
        "group_roles",
        "Roles by group",
        "The roles of each group, with their species in each network.",
        free,
        "roles",
        place="filed",
    )
    yield Product(
        "group_blocks",
        "Each species' role in its group",
        "Its likeliest role, and the probability of that role given this one fit.",
        free,
        "blocks",
        place="filed",
    )


def groups(*partitions: Partition) -> pd.DataFrame:
    tables = {
        name: each.table.drop(columns="networks").assign(score=each.score)
        for name, each in zip(("best", "fixed"), partitions, strict=False)
    }
    return stacked(tables, "partition")


def network_groups(*partitions: Partition) -> pd.DataFrame:
    networks = partitions[0].networks
    sampling = ["total_weight", "coverage"] if networks.holds_counts else []
    table = networks.table[["name", "nodes", "links", "connectance", *sampling]]
    labels = {
        title: each.labels.values()
        for title, each in zip(("group", "group_fixed"), partitions, strict=False)
    }
    metadata = pd.DataFrame([dict(each.metadata) for each in networks.networks])
    extra = metadata.drop(columns=[*table, *labels], errors="ignore")
    return pd.concat([table, pd.DataFrame(labels), extra], axis=1)


def together(check: Check) -> pd.DataFrame:
    return check.agreement["together"].reset_index(names="network", allow_duplicates=True)


def dissimilarity(partition: Partition) -> pd.DataFrame:
    return partition.dissimilarity.reset_index(names="network", allow_duplicates=True)


def chapter(findings: Findings) -> Chapter:
    free, fixed, check = map(findings.result, ("partition", "partition_fixed", "check_partition"))
    notes, methods = [], [_how_grouped(free)]
    if fixed:
        asked = counted(len(fixed.fits), "group")
        notes.append(
            f"With the {asked} that the config asks for, the score is {fixed.score:.1f}. With the "
            f"number of groups left open, it is {free.score:.1f}."
        )
        methods.append(f"We also sought the best division into {asked}, a number set beforehand.")
    if check:
        methods += _of_tests(check.record)
    return Chapter(findings.answers_to("groups"), notes, methods=methods)


def _how_grouped(partition: Partition) -> str:
    settings = partition.provenance["settings"]
    if settings["exhaustive"]:
        how = "tried every division"
    elif settings["refine"]:
        how = "split the collection repeatedly, and then moved networks between the groups"
    else:
        how = "split the collection repeatedly"
    return (
        "We sought the groups of networks with the highest summed BIC-L, fitting each group with "
        f"{model_in_words(partition.model)}. To do so we {how}."
    )


def _of_tests(record: dict[str, Any]) -> Iterator[str]:
    if record["searches"]:
        yield (
            f"We repeated that search {record['searches']} times, each time without a random "
            f"{record['thinning']:.0%} of the links or counts."
        )
    if "groups" in record["rarefied"]:
        yield (
            "To rule out unequal sampling, we refitted these groups after thinning the better "
            "sampled ones to match the poorest."
        )
    if record["planted_groups"]:
        yield (
            f"We measured the power to find groups on {record['planted_groups']} simulated data "
            "sets in which groups were planted."
        )


TOPIC = Topic("groups", "Groups of networks", products, chapter)
