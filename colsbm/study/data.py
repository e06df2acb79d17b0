"""Read the networks of one collection of a study."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from colsbm.networks import Collection
from colsbm.readers.reading import read
from colsbm.study.catalogue import read_catalogue


def read_collection(
    files: Sequence[str], options: dict[str, Any], catalogue: str | None
) -> Collection:
    if catalogue is None:
        return read(files, **options)
    rows = read_catalogue(Path(catalogue))
    # Mangal's own names may change, so its networks are picked by id.
    key = "network_id" if files[0].endswith(".mangal.json") else "key"
    networks = read(files, **options | {"select": [row.get(key) or row["name"] for row in rows]})
    return Collection(
        [
            replace(
                network,
                name=row["name"],
                metadata=tuple((k, v) for k, v in row.items() if k not in ("name", "key")),
            )
            for network, row in zip(networks.networks, rows, strict=True)
        ]
    )
