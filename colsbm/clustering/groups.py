"""Fits of groups of networks, remembered in memory and, to survive a kill, on disk."""

import hashlib
import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from colsbm.code_digest import FITTING_CODE, code_digest
from colsbm.errors import ColsbmError
from colsbm.fitting import search
from colsbm.inference.assignment import Assignment
from colsbm.io.storage import load, save
from colsbm.networks import Collection
from colsbm.results.fit import Fit
from colsbm.settings import Settings

T = TypeVar("T")

SMALL_GROUP_NODES = 1000
# The share of the effort that a quick fit gets. That of a small group needs no annealing.
QUICK_EFFORT, QUICK_EFFORT_IF_SMALL = 0.25, 0.05
# Groups that differ by this share of their networks have much the same blocks.
NEAR = 0.06


def is_small(group: Collection) -> bool:
    """A small group's landscape is smooth enough for a quick fit to come close to the best."""
    return _n_nodes(group) <= SMALL_GROUP_NODES


class GroupFitter:
    """Fits groups of one collection. A group never gets a worse fit than it has had before.

    Every fit depends only on its data, settings and starts. A partition that is run again thus
    asks for the same fits in the same order, and finds the finished ones in `checkpoint`. For
    the same reason, the items of one `map` must not fit the same group.
    """

    def __init__(
        self, networks: Collection, model: str, settings: Settings, checkpoint: Path | None
    ) -> None:
        self.networks, self.model, self.settings = networks, model, settings
        self.map, self._checkpoint = settings.processes.map, checkpoint
        self._best: dict[frozenset[str], Fit] = {}
        self._searched: set[frozenset[str]] = set()

    def remember(self, fit: Fit, *, searched: bool = True) -> Fit:
        key = frozenset(fit.networks)
        if key not in self._best or fit.bicl > self._best[key].bicl:
            self._best[key] = fit
        if searched:
            self._searched.add(key)
        return self._best[key]

    def fit(
        self, names: Iterable[str], starts: Sequence[Assignment] = (), *, quick: bool = False
    ) -> Fit:
        """`starts` list the networks in the collection's order. A quick fit stays near them.

        A full one also searches from scratch, which forgets a parent's blocks if they mislead.
        """
        key = frozenset(names)
        group = self.networks[self.ordered(key)]
        is_futile = len(key) == 1 or not starts or (quick and not is_small(group))
        if key in self._searched and is_futile:
            return self._best[key]
        model = self.model if len(group) > 1 else "iid"
        quick = quick and len(group) > 1
        share = 1 if not quick else QUICK_EFFORT_IF_SMALL if is_small(group) else QUICK_EFFORT
        settings = replace(
            self.settings,
            effort=self.settings.effort * share,
            progress=lambda step: self.settings.progress(f"{len(group)} networks, {step}"),
        )
        from_scratch = not starts or not (quick or self._has_searched_near(key))
        provenance = settings.provenance(group, model)

        path = self._path([provenance, from_scratch], starts)
        fit = _saved_fit(path)
        if fit is None:
            best = search(group, model, settings, starts, from_scratch=from_scratch)
            fit = Fit(group, model, settings.emission.name, best, provenance)
            if path:
                save(fit, path)
        return self.remember(fit, searched=not quick)

    def part_of(self, parent: Fit, names: Iterable[str], *, quick: bool = False) -> Fit:
        """Fit some of a parent's networks, starting from their blocks in it."""
        key = frozenset(names)
        if key in (self._best if quick else self._searched):
            return self._best[key]
        rows = [parent.networks.position(name) for name in self.ordered(key)]
        return self.fit(key, [parent._estimate.assignment.of_networks(rows)], quick=quick)

    def finish(self, groups: Sequence[Fit]) -> list[Fit]:
        """Give the groups that have had only quick fits a full search."""
        return self.fit_each(
            lambda group: self.part_of(group, group.networks), groups, lambda group: group.networks
        )

    def fit_each(
        self, fit: Callable[[T], Fit], items: Sequence[T], names: Callable[[T], Iterable[str]]
    ) -> list[Fit]:
        """Starts with the largest group, so that it stays with the caller.

        Only the caller can share a search with cores that have finished their own groups.
        """
        sizes = [_n_nodes(self.networks[list(names(item))]) for item in items]
        order = sorted(range(len(items)), key=lambda index: -sizes[index])
        fits = self.map(fit, (items[index] for index in order))
        return [fits[order.index(index)] for index in range(len(items))]

    def ordered(self, names: Iterable[str]) -> list[str]:
        return sorted(names, key=self.networks.position)

    def _has_searched_near(self, key: frozenset[str]) -> bool:
        """Whether a climb from scratch would repeat one on the same, or nearly the same, group."""
        return any(len(key ^ other) <= NEAR * len(key) for other in tuple(self._searched))

    def _path(self, description: object, starts: Sequence[Assignment]) -> Path | None:
        if self._checkpoint is None:
            return None
        digest = hashlib.sha256(json.dumps([description, code_digest(*FITTING_CODE)]).encode())
        for start in starts:
            for array in (*start.memberships, start.support, start.density):
                digest.update(array.tobytes())
        return self._checkpoint / f"{digest.hexdigest()[:32]}.colsbm"


def _n_nodes(group: Collection) -> int:
    return sum(network.n_nodes for network in group.networks)


def _saved_fit(path: Path | None) -> Fit | None:
    try:
        saved = load(path) if path else None
    except ColsbmError:
        return None
    return saved if isinstance(saved, Fit) else None
