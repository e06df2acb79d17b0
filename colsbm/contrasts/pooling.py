"""Add up the counts of a unit's surveys."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from colsbm.arrays import Array
from colsbm.networks import Network
from colsbm.networks.species import species_of


def pooled(name: str, surveys: Sequence[Network]) -> Network:
    """Within one unit, even a name such as "sp. 1" is taken to mean one species."""
    first = surveys[0]
    rows = _Side(surveys, is_columns=False)
    columns = _Side(surveys, is_columns=True) if first.kind == "bipartite" else rows
    links = sparse.csr_array((len(rows.labels), len(columns.labels)))
    for survey, row_places, column_places in zip(surveys, rows.places, columns.places, strict=True):
        cells = survey.links.tocoo()
        places = row_places[cells.row], column_places[cells.col]
        links += sparse.csr_array((cells.data, places), links.shape)
    network = Network.from_matrix(name, links, first.kind, rows.labels, columns.labels)
    species = rows.species + columns.species if first.kind == "bipartite" else rows.species
    return replace(network, species=tuple(species), side_names=first.side_names)


def named_share(networks: Sequence[Network]) -> float:
    """The share of nodes whose names match across networks, unlike numbers or "sp. 1"."""
    return float(np.mean([key is not None for each in networks for key in species_of(each)]))


class _Side:
    """The species of all surveys on one side, and the place of each survey's nodes among them."""

    def __init__(self, surveys: Sequence[Network], is_columns: bool) -> None:
        self.labels: list[str] = []
        self.species: list[str | None] = []
        self.places: list[Array] = []
        self._known: dict[str, int] = {}
        for survey in surveys:
            n_rows = len(survey.row_labels)
            side = slice(n_rows, None) if is_columns else slice(n_rows)
            nodes = zip(survey.labels[side], species_of(survey)[side], strict=True)
            self.places.append(np.array([self._place(*node) for node in nodes]))

    def _place(self, label: str, key: str | None) -> int:
        place = self._known.get(key or label, self._known.get(label, len(self.labels)))
        if place == len(self.labels):
            self.labels.append(label)
            self.species.append(key)
        self._known |= {label: place, key or label: place}
        return place
