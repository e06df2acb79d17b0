"""Read networks from files, folders or data frames."""

import warnings
from typing import Any

from colsbm.errors import DoubtWarning
from colsbm.networks import Collection
from colsbm.networks.summary import doubts_of
from colsbm.readers.assembly import collection_of
from colsbm.readers.inputs import Data
from colsbm.readers.options import ReadOptions
from colsbm.readers.survey import survey


def read(paths: Data, **options: Any) -> Collection:
    """Read a collection."""
    checked = ReadOptions.checked(options)
    networks = collection_of(survey(paths, checked), checked)
    warn_of_doubts(networks)
    return networks


def warn_of_doubts(networks: Collection) -> None:
    for doubt in doubts_of(networks.networks):
        warnings.warn(doubt, DoubtWarning, stacklevel=3)
