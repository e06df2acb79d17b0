"""Read the networks of one collection of a study."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from colsbm.networks import Collection
from colsbm.readers.assembly import collection_of
from colsbm.readers.options import ReadOptions
from colsbm.readers.side_files import read_matrix_file
from colsbm.readers.survey import survey
from colsbm.study.definition.catalogue import read_catalogue


def read_collection(
    files: Sequence[str], options: dict[str, Any], catalogue: str | None
) -> Collection:
    checked = ReadOptions.checked(options)
    if catalogue is None:
        return collection_of(survey(files, checked), checked)
    # Mangal's own names may change, so its networks are picked by id.
    column = "network_id" if files[0].endswith(".mangal.json") else "key"
    rows = {row.get(column) or row["name"]: row for row in read_catalogue(Path(catalogue))}
    keys = {row["name"]: key for key, row in rows.items()}
    checked = replace(
        checked,
        select=tuple(rows),
        exclude=tuple(keys.get(each, each) for each in checked.exclude),
        per_file=tuple((keys.get(each, each), own) for each, own in checked.per_file),
    )
    found = survey(files, checked, but=catalogue)
    for index, network in enumerate(found.networks):
        row = rows.get(dict(network.metadata).get("network_id", "")) or rows[network.name]
        about = {key: value for key, value in row.items() if key not in ("name", "key")}
        found.networks[index] = replace(network, name=row["name"]).with_metadata(about)
    return collection_of(found, checked)


def with_matrices(settings: dict[str, Any]) -> dict[str, Any]:
    """A config's settings as arguments of `fit`: the files of covariates are read."""

    def loaded(source: dict[str, Any]) -> dict[str, Any]:
        return (
            {name: read_matrix_file(path) for name, path in source["files"].items()}
            if "files" in source
            else source
        )

    return settings | {
        "covariates": {name: loaded(each) for name, each in settings.get("covariates", {}).items()}
    }
