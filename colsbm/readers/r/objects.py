"""RData and RDS files: which of their objects are networks, and which come with them."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from colsbm.errors import some
from colsbm.networks import Network
from colsbm.readers.graphs.attributed import AttributedGraph, network_from_attributed
from colsbm.readers.graphs.communities import network_from_community
from colsbm.readers.options import ReadOptions
from colsbm.readers.r import tables as r_tables
from colsbm.readers.r.graphs import from_igraph, from_statnet, scalars
from colsbm.readers.r.multilayer import find_in_layers
from colsbm.readers.r.values import RValue, parse_r
from colsbm.readers.source import Found, Source, parsing, unless_refused
from colsbm.readers.tables.grid import Grid, clean

NO_NETWORKS = ("phylo", "multiPhylo", "dist", "hclust")
WHOLES = ("igraph", "network", "Community", "Rpath.params", "EMLN")


class Item(NamedTuple):
    """`is_part` marks a table inside a community, a phylogeny or the like."""

    path: tuple[str, ...]
    value: RValue
    is_part: bool = False

    @property
    def key(self) -> str:
        return "/".join(self.path)


def find(source: Source) -> Iterator[Found]:
    """Objects are named by their path, as in `webs/3`, less the lists that hold them all."""
    options = source.options
    with parsing("R data"):
        root = _root(source.content, options)
        items = [each for each in _items(Item((), root)) if each.key not in source.side_parts]
        tables = [item for item in items if r_tables.is_table(item.value) and not item.is_part]
        networks = [item for item in items if any(map(item.value.is_a, WHOLES))]
        companions = _companions(tables, options)
        if len(companions) == len(tables) and not networks:
            companions = []
        others = _of_the_other_kind(
            [each for each in tables if not _among(each, companions)], options
        )
        vectors = [item for item in items if len(item.value.values) and item.value.texts("names")]
        traits = [r_tables.traits_in(each.value) for each in companions]

    def name_of(item: Item) -> str:
        return "/".join((source.name,) * (not root.texts("names") or not item.path) + item.path)

    def finished(build: Callable[[], Network], path: tuple[str, ...]) -> Network:
        network = build()
        for records in [*traits, *(_vector_as_trait(each, path, tables) for each in vectors)]:
            network = network.with_traits(records)
        if companions:
            network = network.noting(f"Not read as networks: {some(map(name_of, companions))}.")
        if others and not options.select:
            network = network.doubting(
                f"The file also holds {some(map(name_of, others))}, of another kind. The option "
                "bipartite chooses the kind; name what you want in the option select."
            )
        return network

    for item in items:
        name, place = name_of(item), f", object {name_of(item)!r}" * bool(item.path)
        is_aside = item.is_part or _among(item, companions) or _among(item, others)
        if item.value.is_a("EMLN"):
            found = iter(
                unless_refused(partial(find_in_layers, name, item.value, options), name, place)
            )
        elif _among(item, networks):
            found = iter([Found(name, partial(_whole, name, item.value, options), place)])
        elif r_tables.is_table(item.value) and (options.select or not is_aside):
            found = r_tables.find_in_table(name, item.value, options, place)
        else:
            continue
        for each in found:
            build = each.build if is_aside else partial(finished, each.build, item.path)
            yield each._replace(build=build, aside=is_aside or each.aside)


def table_grids(content: bytes, options: ReadOptions) -> dict[str, Grid]:
    """The data frames and plain matrices of a file, by name, to serve as side tables."""
    with parsing("R data"):
        return {
            item.key: r_tables.grid_of(item.value)
            for item in _items(Item((), _root(content, options)))
            if item.value.is_a("data.frame")
            or (r_tables.is_table(item.value) and len(item.value.texts("dim")) == 2)
        }


def _root(content: bytes, options: ReadOptions) -> RValue:
    root = parse_r(content, options.encoding)
    while (
        len(root.children) == 1
        and root.texts("names")
        and _is_list(root)
        and root.items[0].items
        and not r_tables.is_table(root.items[0])
    ):
        root = root.items[0]
    return root


def _companions(tables: list[Item], options: ReadOptions) -> list[Item]:
    """A small web can look like a table of traits, but its columns are species of other webs."""
    suspects = [each for each in tables if r_tables.is_companion(each.key, each.value, options)]
    webs = [each for each in tables if not _among(each, suspects)]
    partners = {label for each in webs for label in r_tables.partners_in(each.value)}
    return [
        each for each in suspects if r_tables.is_companion(each.key, each.value, options, partners)
    ]


def _is_list(value: RValue) -> bool:
    return not r_tables.is_table(value) and not any(map(value.is_a, WHOLES + NO_NETWORKS))


def _items(item: Item) -> Iterator[Item]:
    yield item
    if not r_tables.is_table(item.value) and not item.value.is_a("network"):
        is_part = item.is_part or not _is_list(item.value)
        for name, child in item.value.children:
            yield from _items(Item((*item.path, name), child, is_part))


def _among(item: Item, others: list[Item]) -> bool:
    return any(item is other for other in others)


def _of_the_other_kind(tables: list[Item], options: ReadOptions) -> list[Item]:
    """Without labels, an oblong matrix must be bipartite, and a symmetric one cannot well be."""
    oblong = [each for each in tables if len(set(r_tables.shape_of(each.value))) == 2]
    symmetric = [each for each in tables if r_tables.is_symmetric(each.value)]
    return (symmetric if options.bipartite else oblong) if oblong and symmetric else []


def _vector_as_trait(
    vector: Item, network: tuple[str, ...], tables: list[Item]
) -> dict[str, dict[str, Any]]:
    """A named vector is a trait. One such as `abundance/forest` is for that network alone."""
    path = vector.path
    if len(path) > 1 and any(each.path[-1:] == path[-1:] for each in tables):
        if path[-1:] != network[-1:]:
            return {}
        path = path[:-1]
    labels = map(clean, vector.value.texts("names"))
    return {
        label: {path[-1]: cell} for label, cell in zip(labels, vector.value.cells(), strict=True)
    }


def _whole(name: str, value: RValue, options: ReadOptions) -> Network:
    with parsing(f"as an object of class {value.texts('class')[0]}"):
        if value.is_a("Community"):
            return _community(name, value, options)
        if value.is_a("Rpath.params"):
            diets = replace(options, na=options.na or "zero", align=options.align or "name")
            (found,) = r_tables.find_in_table(name, value["diet"], diets, "")
            return found.build().with_traits(r_tables.traits_in(value["model"]))
        graph: AttributedGraph = (from_igraph if value.is_a("igraph") else from_statnet)(value)
    return network_from_attributed(name, graph, options)


def _community(name: str, community: RValue, options: ReadOptions) -> Network:
    def columns(frame: RValue) -> dict[str, list[Any]]:
        return {title: each.cells() for title, each in frame.children if len(each.values)}

    nodes, links = columns(community["nodes"]), columns(community["trophic.links"])
    return network_from_community(name, nodes, links, scalars(community["properties"]), options)
