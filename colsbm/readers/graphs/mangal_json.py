"""Mangal records: a list of interactions, or one or more {network, nodes, interactions}."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from colsbm.errors import ColsbmError, some
from colsbm.networks import Network
from colsbm.readers.decoding import decode
from colsbm.readers.graphs.numbered import NumberedGraph, network_from_numbered
from colsbm.readers.options import ReadOptions
from colsbm.readers.source import Found, Source, parsing
from colsbm.readers.tables.grid import clean
from colsbm.readers.tables.matrix import numbered

Record = dict[str, Any]


def find(source: Source) -> Iterator[Found]:
    with parsing("Mangal JSON"):
        content = json.loads(decode(source.content, source.options.encoding)[0])
        if isinstance(content, dict):
            content = content.get("body", content)
        if isinstance(content, dict):
            bundles = {source.name: content}
        elif content and "interactions" in content[0]:
            names = numbered([clean(bundle["network"]["name"]) for bundle in content])
            bundles = dict(zip(names, content, strict=True))
        else:
            by_network = defaultdict(list)
            for record in content:
                by_network[record.get("network_id")].append(record)
            bundles = {
                source.name + f"/{key}" * (len(by_network) > 1): {"interactions": records}
                for key, records in by_network.items()
            }
        ids = [str(bundle.get("network", {}).get("id", "")) for bundle in bundles.values()]
    for (name, bundle), key in zip(bundles.items(), ids, strict=True):
        yield Found(name, partial(network_from_bundle, name, bundle, source.options), alias=key)


def network_from_bundle(name: str, bundle: Record, options: ReadOptions) -> Network:
    """Links are presences: Mangal's values mix biomasses, shares and counts."""
    with parsing("Mangal JSON, with node_from and node_to in each interaction"):
        graph = _graph(bundle)
        about = bundle.get("network", {})
        keys = {"network_id": "id", "dataset_id": "dataset_id"}
        metadata = tuple((key, str(about[field])) for key, field in keys.items() if field in about)
    return network_from_numbered(name, graph, options).with_metadata(dict(metadata))


def _graph(bundle: Record) -> NumberedGraph:
    records = bundle["interactions"]
    ids = Counter(record["id"] for record in records if "id" in record)
    if repeated := [key for key, times in ids.items() if times > 1]:
        raise ColsbmError(
            f"the interactions {some(repeated)} are listed twice, a sign of unsorted pages that "
            "also lose others. Download it again with sort=id."
        )
    # node_from is the consumer.
    pairs = [(record["node_to"], record["node_from"]) for record in records]
    if "nodes" in bundle:
        names = {node["id"]: node.get("original_name") or node["id"] for node in bundle["nodes"]}
    else:
        names = {node: node for node in sorted({node for pair in pairs for node in pair})}
    position = {node: index for index, node in enumerate(names)}
    if strangers := {node for pair in pairs for node in pair} - names.keys():
        raise ColsbmError(f"it has links of unlisted nodes: {some(strangers)}. Download it again.")

    present = np.array([record.get("value") != 0 for record in records], bool)
    mutual = np.array([record.get("direction") == "undirected" for record in records], bool)
    ends = np.array([(position[a], position[b]) for a, b in pairs], int).reshape(-1, 2)
    directed = not len(records) or not mutual.all()
    notes = ["node_from is the consumer."] * directed
    notes += [f"{(~present).sum()} records with value 0 are absences."] * (not present.all())
    links = ends[present]
    if directed and mutual.any():
        links = np.concatenate([links, ends[present & mutual, ::-1]])
        notes.append(f"{mutual.sum()} undirected links count in both directions.")
    labels = [clean(str(label)) for label in names.values()]
    return NumberedGraph(labels, links, None, directed, notes, oriented=True)
