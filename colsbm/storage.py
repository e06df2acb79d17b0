"""Save and load results. docs/reference.md describes the format."""

import os
from dataclasses import asdict, fields
from typing import Any

import numpy as np
from scipy import sparse

from colsbm.inference.solution import Solution
from colsbm.io.archive import NONSENSE, damaged, read_archive, write_archive
from colsbm.io.atomic import atomic_file
from colsbm.lazy import OnFirstUse, pd
from colsbm.model.criterion import Criterion, Parameters, Statistics, statistics_of
from colsbm.model.laws import law_from, law_record
from colsbm.networks import Collection, Network
from colsbm.results.base import readable
from colsbm.results.check import Check
from colsbm.results.comparison import Comparison
from colsbm.results.contrast import Contrast
from colsbm.results.evidence import Evidence
from colsbm.results.fit import Fit
from colsbm.results.missing_links import MissingLinks
from colsbm.results.partition import Partition, Tree
from colsbm.results.separate import SeparateFits
from colsbm.search.estimate import Estimate

Record = dict[str, Any]
STORED_BY_FIELD = {Check: "check", Contrast: "contrast", MissingLinks: "missing links"}
networkx = OnFirstUse("networkx")


def save(result: Any, path: str | os.PathLike[str], networks: Collection | None = None) -> None:
    """Write a result or a collection. Given their `networks`, lists and dicts of results do too."""
    subject = result.result if isinstance(result, Check) else result
    networks = networks or (subject if isinstance(subject, Collection) else subject.networks)
    records = [_network_record(network) for network in networks.networks]
    reading = {"skipped": list(networks.skipped.items()), "notes": networks.notes}
    write_archive({"networks": records, "reading": reading, "result": _record(result)}, path)


def save_graph(graph: Any, path: str | os.PathLike[str]) -> None:
    with atomic_file(path) as file:
        networkx.write_graphml(graph, file)


def load(path: str | os.PathLike[str]) -> Any:
    """Read back a saved result, or the networks that a study stored.

    Files of earlier releases open too. Loading runs no code from the file.

    Args:
        path: A file written by a result's `save`, by the command line or by a study.

    Returns:
        The fit, comparison, partition, check, contrast, ranking or collection, with its networks.

    Raises:
        ColsbmError: If the file is missing, damaged, of another kind, or from a newer colsbm.

    >>> import colsbm, pathlib, tempfile
    >>> fit = colsbm.fit({"meadow": [[1, 0, 1], [0, 1, 1], [0, 0, 0]]}, "iid", effort=0.1)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     fit.save(pathlib.Path(folder, "meadow.colsbm"))
    ...     colsbm.load(pathlib.Path(folder, "meadow.colsbm")).bicl == fit.bicl
    True
    """
    content = read_archive(path)
    try:
        if content["version"] == 1:
            _add_format_2_fields(content)
        networks = Collection(map(_network, content["networks"]), **content["reading"])
        return _restore(content["result"], networks)
    except NONSENSE as error:
        raise damaged(path, error) from None


def _add_format_2_fields(content: Record) -> None:
    content["reading"] = {}
    for network in content["networks"]:
        network |= {"doubts": [], "traits": [], "covariates": [], "species": None}


def _record(result: Any) -> Record:
    match result:
        case Fit():
            estimate = result.estimate
            return {
                "type": "fit",
                "names": result.networks.names,
                "model": result.model,
                "distribution": result.distribution,
                "shape": estimate.shape,
                "memberships": list(estimate.memberships),
                "parameters": asdict(estimate.parameters),
                "criterion": estimate.criterion._asdict(),
                "path": list(estimate.path.items()),
                "converged": estimate.converged,
                "starts": [estimate.n_starts, estimate.n_agreeing],
                "law": law_record(result.law),
                "exposed": _exposed_record(estimate.solution),
                "provenance": result.provenance,
            }
        case SeparateFits():
            fits = list(map(_record, result.fits.values()))
            return {"type": "separate", "fits": fits, "provenance": result.provenance}
        case Comparison():
            return {"type": "comparison", "fits": list(map(_record, result.fits.values()))}
        case Partition():
            return {
                "type": "partition",
                "fits": list(map(_record, result.fits)),
                "whole": _record(result.whole),
                "tree": asdict(result.tree),
                "dendrogram": asdict(result.dendrogram),
                "provenance": result.provenance,
            }
        case Check() | Contrast() | MissingLinks():
            return {
                "type": STORED_BY_FIELD[type(result)],
                "fields": {
                    each.name: _record(getattr(result, each.name)) for each in fields(result)
                },
            }
        case Collection():
            return {"type": "collection"}
    return _plain_record(result)


def _plain_record(value: Any) -> Record:
    if isinstance(value, dict):
        return {"type": "dict", "fields": {key: _record(each) for key, each in value.items()}}
    if isinstance(value, list | tuple):
        return {"type": "list", "items": list(map(_record, value))}
    if hasattr(value, "columns"):
        columns = [(title, str(each.dtype), each.tolist()) for title, each in value.items()]
        return {"type": "table", "index": value.index.tolist(), "columns": columns}
    return {"type": "value", "value": value}


def _restore(record: Record, networks: Collection) -> Any:
    fits = [_restore(each, networks) for each in record.get("fits", ())]
    parts = {key: _restore(each, networks) for key, each in record.get("fields", {}).items()}
    match record["type"]:
        case "fit":
            return _fit(record, networks[list(record["names"])])
        case "separate":
            by_name = {fit.networks.names[0]: fit for fit in fits}
            return SeparateFits(networks, by_name, record["provenance"])
        case "comparison":
            return Comparison(fits)
        case "partition":
            whole = _restore(record["whole"], networks)
            return Partition(
                fits,
                whole,
                _tree(record["tree"]),
                _tree(record["dendrogram"]),
                record["provenance"],
            )
        case "check":
            parts["evidence"] = [Evidence(*row) for row in parts["evidence"]]
            return Check(**parts)
        case "contrast":
            return Contrast(**parts)
        case "missing links":
            return MissingLinks(**parts)
        case "collection":
            return networks
        case "dict":
            return parts
        case "list":
            return [_restore(each, networks) for each in record["items"]]
        case "table":
            return _table(record)
        case "value":
            return record["value"]
    raise ValueError(f"unknown type {record['type']!r}")


def _table(record: Record) -> Any:
    table = pd.DataFrame(
        {title: pd.Series(cells, dtype=dtype) for title, dtype, cells in record["columns"]}
    )
    is_numbered = record["index"] == list(range(len(table)))
    return readable(table if is_numbered else table.set_axis(record["index"]))


def _fit(record: Record, networks: Collection) -> Fit:
    shape = tuple(record["shape"])
    expected = [(network.n_nodes, sum(shape)) for network in networks.networks]
    if [each.shape for each in record["memberships"]] != expected:
        raise ValueError("its memberships do not match its networks")
    law, memberships = (
        law_from(record["distribution"], _law_in_format_3(record.get("law", {}))),
        record["memberships"],
    )
    if exposed := record.get("exposed"):
        rest = Statistics(*exposed["statistics"]), exposed["latent"], exposed["activities"]
    else:
        rest = (
            statistics_of(list(map(law.family.as_fitted, networks.networks)), memberships),
            np.zeros(len(networks)),
            (),
        )
    estimate = Estimate(
        shape,
        memberships,
        Solution(law, Parameters(**record["parameters"]), Criterion(**record["criterion"]), *rest),
        {tuple(tried): bicl for tried, bicl in record["path"]},
        record["converged"],
        *record.get("starts", ()),
    )
    return Fit(networks, record["model"], estimate, record["provenance"])


def _law_in_format_3(law: Record) -> Record:
    """In format 2 an exposure stood for the whole law, and its effects held their errors."""
    if "effects" not in law:
        return law
    effects = [(name, value, error is not None, error) for name, value, error in law["effects"]]
    return {"exposure": law | {"effects": effects}}


def _exposed_record(solution: Solution) -> Record | None:
    """Without exposure, the memberships give all this back."""
    if not solution.law.exposure:
        return None
    return {
        "statistics": solution.statistics,
        "latent": solution.latent,
        "activities": solution.activities,
    }


def _tree(record: Record) -> Tree:
    return Tree(record["names"], record["bicl"], tuple(map(_tree, record["children"])))


def _network_record(network: Network) -> Record:
    return {
        "name": network.name,
        "kind": network.kind,
        "row_labels": network.row_labels,
        "column_labels": network.column_labels if network.kind == "bipartite" else None,
        "links": _parts(network.links),
        "unobserved": _parts(network.unobserved),
        "self_loops": network.self_loops,
        "notes": network.notes,
        "metadata": network.metadata,
        "doubts": network.doubts,
        "traits": list(network.trait_columns.items()),
        "covariates": list(network.covariates.items()),
        "species": network.species,
        "side_names": network.side_names,
        "was_binarised": network.was_binarised,
        "dropped_nodes": network.dropped_nodes,
    }


def _parts(matrix: sparse.csr_array) -> list[Any]:
    return [matrix.data, matrix.indices, matrix.indptr]


def _network(record: Record) -> Network:
    rows = tuple(record["row_labels"])
    columns = tuple(record["column_labels"] or rows)

    def matrix(key: str) -> sparse.csr_array:
        restored = sparse.csr_array(tuple(record[key]), (len(rows), len(columns)), copy=True)
        restored.check_format()
        return restored

    return Network(
        record["name"],
        record["kind"],
        rows,
        columns,
        matrix("links"),
        matrix("unobserved"),
        record["self_loops"],
        tuple(record["notes"]),
        tuple((key, value) for key, value in record["metadata"]),
        tuple(record["doubts"]),
        {title: tuple(values) for title, values in record["traits"]},
        dict(record["covariates"]),
        record["species"] and tuple(record["species"]),
        tuple(sides) if (sides := record.get("side_names")) else None,
        record.get("was_binarised", False),
        tuple(record.get("dropped_nodes", ())),
    )
