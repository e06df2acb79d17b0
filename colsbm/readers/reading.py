"""Read networks from a file, a folder or a list of them."""

import warnings
from typing import Any

from colsbm.errors import ColsbmError, DoubtWarning
from colsbm.networks import Collection
from colsbm.networks.summary import doubts_of
from colsbm.readers.folders import Paths
from colsbm.readers.options import ReadOptions
from colsbm.readers.side_files import side_table
from colsbm.readers.survey import Survey, described, survey


def read(paths: Paths, **options: Any) -> Collection:
    """Read a collection. A network is named after its file, sheet, R object or network column.

    Rows are resources, so `X[i, j] != 0` means that j eats i. An error, or a `DoubtWarning`, names
    the option that settles it. docs/reading.md lists the formats and the options.
    """
    checked = ReadOptions.checked(options)
    networks = collection_of(survey(paths, checked), checked)
    warn_of_doubts(networks)
    return networks


def collection_of(found: Survey, options: ReadOptions) -> Collection:
    if not all(each.may_be_skipped for each in found.problems) or (
        found.problems and not found.networks
    ):
        raise ColsbmError(described(found.problems))
    skipped = {problem.place: problem.message for problem in found.problems}
    for note in [*(f"Skipped {place}: {why}" for place, why in skipped.items()), *found.notes]:
        if not note.startswith("Excluded"):
            warnings.warn(note, stacklevel=3)
    return Collection(
        found.networks,
        traits=side_table(options.traits, "traits", options),
        metadata=side_table(options.metadata, "metadata", options),
        synonyms=side_table(options.synonyms, "synonyms", options),
        match_species=options.match_species is not False,
        skipped=skipped,
        notes=found.notes,
    )


def warn_of_doubts(networks: Collection) -> None:
    for doubt in doubts_of(networks.networks):
        warnings.warn(doubt, DoubtWarning, stacklevel=3)
