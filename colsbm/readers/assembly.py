"""From the networks that a survey found to a collection: side tables, filters and species."""

import re
import warnings
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from colsbm.errors import ColsbmError, some
from colsbm.networks import Collection, Network
from colsbm.networks.side_tables import with_metadata
from colsbm.networks.species import unmatched_labels
from colsbm.readers.options import SIDE_TABLES, ReadOptions
from colsbm.readers.side_files import side_tables
from colsbm.readers.survey import Origin, Survey, described
from colsbm.readers.tables.filters import idle_values, is_wanted

# The labels of a matrix that had none.
POSITION = re.compile(r"((row|column) |[nVX])?\d+")
CODE = re.compile(r"[A-Za-z]{1,2}\W?\d+")


def collection_of(found: Survey, options: ReadOptions) -> Collection:
    if not all(each.may_be_skipped for each in found.problems) or (
        found.problems and not found.networks
    ):
        raise ColsbmError(described(found.problems))
    traits, metadata, synonyms = (side_tables(option, options) for option in SIDE_TABLES)
    found = _wanted(found, metadata.frames, options)
    skipped = {problem.place: problem.message for problem in found.problems}
    for note in [*(f"Skipped {place}: {why}" for place, why in skipped.items()), *found.notes]:
        if not note.startswith("Excluded"):
            warnings.warn(note, stacklevel=3)
    if not found.networks:
        raise ColsbmError("No network is left to read. Check the paths and the option exclude.")
    networks = Collection(
        [each.doubting(*traits.doubts, *metadata.doubts) for each in found.networks],
        traits=traits.frames,
        metadata=metadata.frames,
        synonyms=synonyms.frames,
        match_species=True if options.match_species is None else options.match_species,
        skipped=skipped,
        notes=found.notes,
    )
    if options.match_species is None:
        return networks.replacing(_minding_codes(networks.networks, found.origins))
    return networks


def _wanted(found: Survey, metadata: Sequence[object], options: ReadOptions) -> Survey:
    """The option where has already filtered rows. Here it judges networks by their metadata."""
    if not options.where:
        return found
    networks = found.networks
    for table in metadata if networks else ():
        networks, _ = with_metadata(networks, table)
    kept = [
        index
        for index, (network, origin) in enumerate(zip(networks, found.origins, strict=True))
        if is_wanted(dict(network.metadata), origin.found.columns, options)
    ]
    held = found.tables + [{title: [value] for title, value in each.metadata} for each in networks]
    return replace(
        found,
        networks=[found.networks[index] for index in kept],
        origins=[found.origins[index] for index in kept],
        notes=found.notes + idle_values(held, options, is_any_kept=bool(kept)),
    )


def _minding_codes(networks: Sequence[Network], origins: Sequence[Origin]) -> list[Network]:
    """Within a study, a code or a name such as "Diptera sp. 1" is mostly one species everywhere.

    Between studies it is not, so "Unidentified" in two published matrices is only noted.
    """
    unmatched = [
        [label for label in each if not POSITION.fullmatch(label)]
        for each in unmatched_labels(networks)
    ]
    labels = [
        label for label, _ in Counter(label for each in unmatched for label in each).most_common()
    ]
    message = (
        "Labels that recur in several networks were not taken for the same species, since such "
        f"codes are often numbered anew in each study: {some(map(repr, labels))}. Set the option "
        "match_species to all (--match-all-species) if each means one species everywhere, or to "
        "true if not."
    )
    is_doubt = any(each.found.columns for each in origins) or any(map(CODE.fullmatch, labels))
    remark = Network.doubting if is_doubt else Network.noting
    return [
        remark(each, message) if own else each
        for each, own in zip(networks, unmatched, strict=True)
    ]
