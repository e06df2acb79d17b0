"""Which nodes of different networks are the same species."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from colsbm.arrays import Array
from colsbm.errors import ColsbmError
from colsbm.networks.network import Network
from colsbm.networks.traits import as_text, name_key

# Such names are numbered anew in each study, so two of them are no reason to match.
PLACEHOLDER = re.compile(
    r"[\W\d]*|[a-z][\W\d]*|(row|col|column|node|taxon|plant|animal|otu|[a-z]{1,2})\W*\d+\W*|spp?\W*|.*\(\d+\)"
    r"|(.*\W)?(unid|indet\b|undet\b|indetermin|undetermin|unknown|unnamed|n\.i\.|others?$).*"
    r"|(.*\W)?(m?spp?|morpho\w*|species|type)(\W*\d+[a-z]?|\W+[a-z])\b.*"
)


def species_of(network: Network) -> tuple[str | None, ...]:
    """For each node: the name under which it matches others, or None if it matches none."""
    return _keys(network, {}) if network.species is None else network.species


def with_matching(networks: Sequence[Network], synonyms: Any, match_species: bool) -> list[Network]:
    """`synonyms` maps names to accepted names, as a dict or as a table of two columns."""
    if not match_species:
        return [replace(each, species=(None,) * each.n_nodes) for each in networks]
    if synonyms is None:
        return list(networks)
    if hasattr(synonyms, "columns") and len(synonyms.columns) >= 2:
        synonyms = dict(synonyms.iloc[:, :2].itertuples(index=False))
    if not isinstance(synonyms, Mapping):
        raise ColsbmError(
            "synonyms is a dict, or a table whose first two columns are a name and its accepted "
            "name."
        )
    accepted = {
        name_key(str(name)): name_key(new)
        for name, cell in synonyms.items()
        if (new := as_text(cell))
    }
    return [replace(each, species=_keys(each, accepted)) for each in networks]


def species_codes(networks: Sequence[Network]) -> list[Array]:
    """For each network's nodes: one number for each species. Rows never match columns."""
    numbers: dict[object, int] = {}

    def number(index: int, node: int, key: str | None) -> int:
        identity = (index, node) if key is None else (key, node >= len(networks[index].row_labels))
        return numbers.setdefault(identity, len(numbers))

    return [
        np.array([number(index, node, key) for node, key in enumerate(species_of(each))])
        for index, each in enumerate(networks)
    ]


def _keys(network: Network, accepted: Mapping[str, str]) -> tuple[str | None, ...]:
    """Two nodes of one network and side with the same name are ambiguous, and match nothing."""
    keys = [accepted.get(key, key) for key in map(name_key, network.labels)]
    sided = [(key, node >= len(network.row_labels)) for node, key in enumerate(keys)]
    times = Counter(sided)
    return tuple(
        None if times[each] > 1 or PLACEHOLDER.fullmatch(each[0]) else each[0] for each in sided
    )
