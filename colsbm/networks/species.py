"""Which nodes of different networks are the same species."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from colsbm.arrays import Array
from colsbm.errors import ColsbmError, some
from colsbm.networks.network import Network
from colsbm.networks.traits import as_text, name_key

# Such names are numbered anew in each study, so two of them are no reason to match.
PLACEHOLDER = re.compile(
    r"[\W\d]*|[a-z][\W\d]*|(row|col|column|node|taxon|plant|animal|otu|[a-z]{1,2})\W*\d+\W*|spp?\W*|.*\(\d+\)"
    r"|(.*\W)?(unid|indet\b|undet\b|indetermin|undetermin|unknown|unnamed|n\.i\.|others?$).*"
    r"|(.*\W)?(m?spp?|morpho\w*|species|type)(\W*\d+[a-z]?|\W+[a-z])\b.*"
)
ACCEPTED = re.compile(r"accepted|valid|correct|current|\bnew\b")
SYNONYM = re.compile(r"synonym|name|species|taxon|original|verbatim|\bold\b")


def species_of(network: Network) -> tuple[str | None, ...]:
    """For each node: the name under which it matches others, or None if it matches none."""
    return _keys(network, {}) if network.species is None else network.species


def with_matching(
    networks: Sequence[Network], synonyms: Sequence[Any], match_species: bool | str
) -> tuple[list[Network], list[str]]:
    """The networks with their species settled, and notes on synonyms that had no effect."""
    if match_species not in (True, False, "all"):
        raise ColsbmError(f"match_species is True, False or 'all', got {match_species!r}.")
    if not match_species:
        return [replace(each, species=(None,) * each.n_nodes) for each in networks], []
    if not synonyms and match_species != "all":
        return list(networks), []
    given = {name: new for table in synonyms for name, new in _synonyms_in(table).items()}
    accepted = _chains_followed({name_key(name): name_key(new) for name, new in given.items()})
    matched = [
        replace(each, species=_keys(each, accepted, match_species == "all")) for each in networks
    ]
    return matched, _notes_on_synonyms(networks, given, accepted)


def unmatched_labels(networks: Sequence[Network]) -> list[list[str]]:
    """For each network: its labels that recur in another, but match nothing for being no names."""
    labels = [
        {
            (name_key(label), node >= len(each.row_labels)): label
            for node, (label, key) in enumerate(zip(each.labels, species_of(each), strict=True))
            if key is None and PLACEHOLDER.fullmatch(name_key(label))
        }
        for each in networks
    ]
    times = Counter(key for each in labels for key in each)
    return [[label for key, label in each.items() if times[key] > 1] for each in labels]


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


def share_many_species(networks: Sequence[Network]) -> bool:
    """Whether at least half of the nodes are species that occur in another network too."""
    codes = np.concatenate(species_codes(networks))
    return bool((np.bincount(codes)[codes] > 1).mean() >= 0.5)


def _keys(
    network: Network, accepted: Mapping[str, str], match_all: bool = False
) -> tuple[str | None, ...]:
    """Two nodes of one network and side with the same name are ambiguous, and match nothing."""
    sided = _sided_keys(network, accepted)
    times = Counter(sided)
    return tuple(
        None if times[each] > 1 or (not match_all and PLACEHOLDER.fullmatch(each[0])) else each[0]
        for each in sided
    )


def _sided_keys(network: Network, accepted: Mapping[str, str]) -> list[tuple[str, bool]]:
    keys = [accepted.get(key, key) for key in map(name_key, network.labels)]
    return [(key, node >= len(network.row_labels)) for node, key in enumerate(keys)]


def _synonyms_in(table: Any) -> dict[str, str]:
    """A table's columns are found by their headings, or else are its first two."""
    if hasattr(table, "columns") and len(table.columns) >= 2:
        titles = [name_key(str(each)) for each in table.columns]
        accepted = next((i for i, title in enumerate(titles) if ACCEPTED.search(title)), 1)
        others = [i for i in range(len(titles)) if i != accepted]
        synonym = next((i for i in others if SYNONYM.search(titles[i])), others[0])
        table = dict(table.iloc[:, [synonym, accepted]].itertuples(index=False))
    if not isinstance(table, Mapping):
        raise ColsbmError("synonyms is a dict, or a table with the columns name and accepted.")
    return {
        old: new
        for name, cell in table.items()
        if (old := as_text(name)) and (new := as_text(cell))
    }


def _chains_followed(accepted: Mapping[str, str]) -> dict[str, str]:
    """An accepted name may itself be listed as a synonym."""

    def last(name: str) -> str:
        chain = [name]
        while (following := accepted.get(chain[-1], chain[-1])) != chain[-1]:
            if following in chain:
                raise ColsbmError(
                    f"The synonyms go round in a circle: {some(map(repr, chain))}. Accept one name."
                )
            chain.append(following)
        return chain[-1]

    return {name: last(name) for name in accepted}


def _notes_on_synonyms(
    networks: Sequence[Network], given: Mapping[str, str], accepted: Mapping[str, str]
) -> list[str]:
    known = {
        name_key(name) for each in (*(n.labels for n in networks), given.values()) for name in each
    }
    notes = []
    if strangers := [repr(name) for name in given if name_key(name) not in known]:
        notes.append(
            f"Among the synonyms, {len(strangers)} names match no node: {some(strangers)}."
        )
    twins = [
        f"{key!r} in {each.name!r}"
        for each in networks
        for (key, _), times in Counter(_sided_keys(each, accepted)).items()
        if times > 1 and key in accepted.values()
    ]
    if twins:
        notes.append(
            f"The synonyms give one name to several nodes of a network: {some(twins, 3)}. These "
            "nodes stay apart and match no others. The reading option rename merges them."
        )
    return notes
