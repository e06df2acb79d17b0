"""An ordered set of named networks of one kind."""

from __future__ import annotations

import hashlib
import math
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, overload

from colsbm.arrays import Kind
from colsbm.display import Displayed
from colsbm.errors import ColsbmError, some, unknown
from colsbm.lazy import pd
from colsbm.networks.conversion import kind_of, to_network
from colsbm.networks.network import Network
from colsbm.networks.sampling import holds_counts, rarefied, sample_coverage
from colsbm.networks.side_tables import with_metadata, with_traits
from colsbm.networks.species import with_matching
from colsbm.networks.summary import summarise
from colsbm.networks.traits import column_of, frame_of


class Collection(Displayed):
    """Named networks of one kind. To make one from files or from a long table, use `read`.

    `webs["a"]` is one network, `webs[["a", "b"]]` a smaller collection, and a loop gives the names.

    Args:
        networks: A dict of arrays, data frames, sparse matrices or networkx graphs, by name. A list
            gets the names "1", "2" and so on. In a food web the row is eaten by the column. NaN
            marks a pair that was not observed.
        directed: Whether links have a direction. Matrices do unless this is False, and graphs say
            for themselves.
        bipartite: Whether rows and columns are different kinds of species. The nodes of a graph
            then need the attribute `bipartite`, 0 for rows and 1 for columns.
        traits: A data frame with a row for each species, or a list of such.
        metadata: A data frame with a row for each network, or a list of such.
        synonyms: A dict or table of names, each with its accepted name.
        match_species: Whether equal names in two networks are one species. Codes such as "sp. 1"
            match only if this is "all".
        skipped: The files that a reader left out, each with the reason. It is kept as `skipped`.
        notes: A reader's other remarks. They are kept as `notes`.

    >>> webs = Collection({"pond": [[0, 1], [0, 0]], "lake": [[0, 1, 1], [0, 0, 1], [0, 0, 0]]})
    >>> webs.names, webs["lake"].n_links
    (['pond', 'lake'], 3)
    """

    def __init__(
        self,
        networks: Mapping[Any, Any] | Iterable[Any],
        *,
        directed: bool | None = None,
        bipartite: bool = False,
        traits: Any = None,
        metadata: Any = None,
        synonyms: Any = None,
        match_species: bool | str = True,
        skipped: Mapping[str, str] | None = None,
        notes: Iterable[str] = (),
    ) -> None:
        kind = kind_of(directed, bipartite)
        self.skipped, self.notes = dict(skipped or getattr(networks, "skipped", {})), tuple(notes)
        converted = [to_network(name, data, kind) for name, data in _named(networks)]
        if not converted:
            raise ColsbmError("A collection needs at least one network.")
        remarks = []
        for tables, join in ((metadata, with_metadata), (traits, with_traits)):
            for table in _listed(tables):
                converted, unmatched = join(converted, table)
                remarks += unmatched
        converted, unmatched = with_matching(converted, _listed(synonyms), match_species)
        for note in [*remarks, *unmatched]:
            self.notes += (note,)
            warnings.warn(note, stacklevel=2)
        self._networks = tuple(converted)
        self._positions = {network.name: index for index, network in enumerate(self._networks)}
        if len(self._positions) < len(self._networks):
            repeated = [repr(name) for name, times in Counter(self.names).items() if times > 1]
            raise ColsbmError(f"Several networks are named {some(repeated)}. Rename them.")
        examples = {network.kind: network.name for network in self._networks}
        if len(examples) > 1:
            mix = " but ".join(f"{name!r} is {kind}" for kind, name in examples.items())
            raise ColsbmError(
                f"A collection cannot mix kinds of network: {mix}. Analyse them apart, or set "
                "directed=True to count an undirected link in both directions."
            )

    @property
    def networks(self) -> tuple[Network, ...]:
        """The networks themselves, in order."""
        return self._networks

    @property
    def names(self) -> list[str]:
        """The networks' names, in order."""
        return [network.name for network in self._networks]

    @property
    def kind(self) -> Kind:
        """One of "directed", "undirected" and "bipartite"."""
        return self._networks[0].kind

    @property
    def directed(self) -> bool:
        """Whether links have a direction, as in a food web."""
        return self.kind == "directed"

    @property
    def bipartite(self) -> bool:
        """Whether rows and columns are different kinds of species."""
        return self.kind == "bipartite"

    @property
    def digest(self) -> str:
        """A sha256 of every network's name, labels and cells."""
        return hashlib.sha256("".join(each.digest for each in self._networks).encode()).hexdigest()

    def position(self, name: str) -> int:
        """The row of this network in a fit's `proportions`, `support` and `density`."""
        if name not in self._positions:
            raise unknown("network", name, self._positions)
        return self._positions[name]

    @property
    def table(self) -> pd.DataFrame:
        """One row a network: its size, how well it was sampled, and how it was read.

        For counts, `total_weight` is the number of interactions recorded, and `coverage` the
        estimated chance that one more would be of a link already seen (Chao and Jost, 2012).
        Presences and continuous weights have no coverage.
        """
        rows = [summarise(network) for network in self._networks]
        table = pd.DataFrame(
            [row | {key: " ".join(row[key]) for key in ("assumed", "doubts")} for row in rows]
        )
        coverage = list(map(sample_coverage, self._networks)) if self.holds_counts else math.nan
        table.insert(table.columns.get_loc("total_weight") + 1, "coverage", coverage)
        return table

    @property
    def holds_counts(self) -> bool:
        """Whether the weights are counts: whole numbers, some of them above one."""
        return holds_counts(self._networks)

    @property
    def side_names(self) -> tuple[str, str] | None:
        """What the rows and the columns are, such as ("plant", "pollinator"), where known."""
        names = {network.side_names for network in self._networks} - {None}
        return names.pop() if len(names) == 1 else None

    @property
    def metadata(self) -> pd.DataFrame:
        """One row a network, indexed by name."""
        records = [dict(network.metadata) for network in self._networks]
        titles = dict.fromkeys(title for record in records for title in record)
        columns = {title: column_of(each.get(title) for each in records) for title in titles}
        return frame_of(columns, self.names, "network")

    def rarefy(
        self,
        total: int | None = None,
        *,
        coverage: float | bool | None = None,
        seed: int = 0,
        keep_species: bool = False,
    ) -> Collection:
        """Thin networks of counts to equal sampling, to see whether a result depends on effort.

        Each network keeps a random draw of its recorded interactions, without replacement. A
        network that falls short of the target is left out, with a warning. One draw is noisy, so
        try a few seeds before you rely on a result.

        Args:
            total: The count that each network keeps. By default, that of the smallest.
            coverage: Thin to equal completeness instead: a sample coverage such as 0.9, or True
                for the highest that all networks reach. Richer networks then keep more. This is
                the coverage expected of a draw, and that of any one draw varies around it.
            seed: The same seed gives the same draw.
            keep_species: Keep the species that have no link in the draw. By default they are
                dropped, since a smaller survey would not have listed them.

        Returns:
            A new collection, with the same traits and metadata. Its `notes` say what was done.

        >>> webs = Collection({"a": [[9, 3], [4, 4]], "b": [[2, 2], [5, 1]]}, bipartite=True)
        >>> webs.rarefy().table["total_weight"].tolist()
        [10.0, 10.0]
        """
        networks, target, short = rarefied(self._networks, total, coverage, seed, keep_species)
        notes = [f"Each network was rarefied to {target}, with the seed {seed}."]
        if short:
            notes.append(
                f"Left out {len(short)} of {len(self)} networks, for falling short of {target}: "
                f"{some(map(repr, short))}."
            )
            warnings.warn(notes[-1], stacklevel=2)
        return Collection(networks, skipped=self.skipped, notes=[*self.notes, *notes])

    def replacing(self, networks: Iterable[Network]) -> Collection:
        """Other networks, with this collection's record of how it was read."""
        return Collection(networks, skipped=self.skipped, notes=self.notes)

    def _headline(self) -> str:
        return f"Collection of {len(self)} {self.kind} network{'s' * (len(self) > 1)}"

    def _skipped(self) -> Mapping[str, str]:
        return self.skipped

    def _overview(self) -> pd.DataFrame:
        sampling = ["total_weight", "coverage"] if self.holds_counts else []
        return self.table[["name", "nodes", "links", *sampling, "unobserved", "connectance"]]

    @overload
    def __getitem__(self, names: str) -> Network: ...
    @overload
    def __getitem__(self, names: list[str] | tuple[str, ...]) -> Collection: ...
    def __getitem__(self, names: str | list[str] | tuple[str, ...]) -> Network | Collection:
        if isinstance(names, list | tuple):
            return self.replacing(self[name] for name in names)
        return self._networks[self.position(names)]

    def __iter__(self) -> Iterator[str]:
        return iter(self._positions)

    def __len__(self) -> int:
        return len(self._networks)


def as_collection(networks: Any) -> Collection:
    """Let every entry point take what `Collection` takes."""
    return networks if isinstance(networks, Collection) else Collection(networks)


def _listed(tables: Any) -> list[Any]:
    return [] if tables is None else list(tables) if isinstance(tables, list | tuple) else [tables]


def _named(networks: Any) -> list[tuple[str, Any]]:
    if isinstance(networks, Collection):
        networks = networks.networks
    if isinstance(networks, Network):
        networks = [networks]
    if isinstance(networks, Mapping):
        return [(str(name), data) for name, data in networks.items()]
    is_one_network = getattr(networks, "ndim", None) == 2 or hasattr(networks, "edges")
    if is_one_network or isinstance(networks, str) or not isinstance(networks, Iterable):
        raise ColsbmError(
            f"Expected networks by name, as in {{'a': matrix}}, got {type(networks).__name__}. "
            "Use colsbm.read for files."
        )
    return [
        (data.name if isinstance(data, Network) else str(number), data)
        for number, data in enumerate(networks, start=1)
    ]
