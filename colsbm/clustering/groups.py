"""Fits of groups of networks, remembered in memory and, to survive a kill, on disk."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from colsbm.code_digest import FITTING_CODE, code_digest
from colsbm.errors import ColsbmError
from colsbm.inference.assignment import Assignment
from colsbm.networks import Collection
from colsbm.networks.species import species_of
from colsbm.results.fit import Fit
from colsbm.storage import load, save
from colsbm.tasks import Task, fit_all

SMALL_GROUP_NODES = 1000
# The share of the effort that a quick fit gets. That of a small group needs no annealing.
QUICK_EFFORT, QUICK_EFFORT_IF_SMALL = 0.25, 0.05
# Groups that differ by this share of their networks have much the same blocks.
NEAR = 0.06


def is_small(group: Collection) -> bool:
    """A small group's landscape is smooth enough for a quick fit to come close to the best."""
    return _n_nodes(group) <= SMALL_GROUP_NODES


class Request(NamedTuple):
    """A group to fit. A quick fit stays near its `start`, which is in the collection's order.

    A full one also searches from scratch, which forgets a parent's blocks if they mislead.
    """

    names: frozenset[str]
    start: Assignment | None = None
    quick: bool = False


class _Job(NamedTuple):
    task: Task
    is_full: bool
    path: Path | None


class GroupFitter:
    """Fits groups of one collection. A group never gets a worse fit than it has had before.

    Every fit depends only on its data, settings and start. A partition that is run again thus
    asks for the same fits in the same order, and finds the finished ones in `checkpoint`.
    """

    def __init__(self, whole: Task, checkpoint: Path | None = None) -> None:
        self.whole, self.networks = whole, whole.networks
        self._checkpoint = checkpoint
        self._best: dict[frozenset[str], Fit] = {}
        self._searched: set[frozenset[str]] = set()

    def remember(self, fit: Fit, *, searched: bool = True) -> None:
        key = frozenset(fit.networks)
        if key not in self._best or fit.bicl > self._best[key].bicl:
            self._best[key] = fit
        if searched:
            self._searched.add(key)

    def fit(self, names: Iterable[str]) -> Fit:
        return self.fit_all([Request(frozenset(names))])[0]

    def fit_all(self, requests: Sequence[Request]) -> list[Fit]:
        """The groups that need a search share the cores."""
        jobs = [self._job(request) for request in requests if not self._is_futile(request)]
        saved = [_saved_fit(job.path, job.task.networks) for job in jobs]
        fresh = fit_all([job.task for job, fit in zip(jobs, saved, strict=True) if fit is None])
        for job, fit in zip(jobs, saved, strict=True):
            if fit is None:
                fit = next(fresh)
                if job.path:
                    save(fit, job.path)
            self.remember(fit, searched=job.is_full)
        # Lets the workers' pool see that all its results were taken.
        next(fresh, None)
        return [self._best[request.names] for request in requests]

    def parts(self, wanted: Iterable[tuple[Fit, Iterable[str]]], *, quick: bool) -> list[Fit]:
        """Fit some networks of each parent, starting from their blocks in it."""
        keys, requests = [], {}
        for parent, names in wanted:
            keys.append(key := frozenset(names))
            if key not in (self._best if quick else self._searched):
                rows = [parent.networks.position(name) for name in self._group(key)]
                requests[key] = Request(key, parent.estimate.assignment.of_networks(rows), quick)
        self.fit_all(list(requests.values()))
        return [self._best[key] for key in keys]

    def finish(self, groups: Sequence[Fit]) -> list[Fit]:
        """Give the groups that have had only quick fits a full search."""
        return self.parts([(group, group.networks) for group in groups], quick=False)

    def _group(self, names: Iterable[str]) -> Collection:
        return self.networks[sorted(names, key=self.networks.position)]

    def _is_futile(self, request: Request) -> bool:
        names, start, quick = request
        return names in self._searched and (
            len(names) == 1 or start is None or (quick and not is_small(self._group(names)))
        )

    def _job(self, request: Request) -> _Job:
        group, starts = self._group(request.names), [request.start] if request.start else []
        model, quick = (self.whole.model, request.quick) if len(group) > 1 else ("iid", False)
        share = 1 if not quick else QUICK_EFFORT_IF_SMALL if is_small(group) else QUICK_EFFORT
        search = replace(self.whole.search, effort=self.whole.search.effort * share)
        from_scratch = not starts or not (quick or self._has_searched_near(request.names))
        task = Task(group, model, self.whole.specification, search, starts, from_scratch)
        return _Job(task, not quick, self._path(task))

    def _has_searched_near(self, key: frozenset[str]) -> bool:
        """Whether a climb from scratch would repeat one on the same, or nearly the same, group."""
        return any(len(key ^ other) <= NEAR * len(key) for other in self._searched)

    def _path(self, task: Task) -> Path | None:
        if self._checkpoint is None:
            return None
        description = [task.provenance, task.from_scratch, code_digest(*FITTING_CODE)]
        digest = hashlib.sha256(json.dumps(description).encode())
        for network in task.networks.networks:
            for values in network.covariates.values():
                digest.update(values.tobytes())
            digest.update(json.dumps(species_of(network)).encode())
        for start in task.starts:
            for array in (*start.memberships, start.support, start.density):
                digest.update(array.tobytes())
        return self._checkpoint / f"{digest.hexdigest()[:32]}.colsbm"


def _n_nodes(group: Collection) -> int:
    return sum(network.n_nodes for network in group.networks)


def _saved_fit(path: Path | None, group: Collection) -> Fit | None:
    """With the group's present traits and notes, which do not enter a fit."""
    try:
        saved = load(path) if path else None
    except ColsbmError:
        return None
    return replace(saved, networks=group) if isinstance(saved, Fit) else None
