"""Improve a partition by moving networks between groups, merging groups and splitting anew."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from colsbm.arrays import Array
from colsbm.clustering.cuts import cuts
from colsbm.clustering.groups import GroupFitter, Request
from colsbm.clustering.placing import place_in, shares_in
from colsbm.clustering.splitting import halves, is_promising, score
from colsbm.inference.assignment import Assignment
from colsbm.results.fit import Fit

MAX_ROUNDS = 8
MIN_GAIN = 0.1
# Splits in a row that may lose before the search stops.
FORCED_SPLITS = 2
# Gains from moving networks shrink, and seldom add up to more than this many times the last.
HORIZON = 3


class Offer(NamedTuple):
    """For every network of the collection: its blocks in one group, and what it adds there."""

    assignment: Assignment
    gains: Array


class Refiner:
    """Proposals are ranked by placing networks in fixed fits, and kept only if a refit gains."""

    def __init__(self, fitter: GroupFitter) -> None:
        self._fitter, self._networks = fitter, fitter.networks
        self._offers: dict[Fit, Offer] = {}
        self._best_halves: dict[Fit, list[Fit]] = {}

    def refine(self, groups: list[Fit]) -> list[Fit]:
        tried: set[frozenset[str]] = set()

        def split_once(group: Fit) -> list[Fit]:
            if len(group.networks) == 1 or frozenset(group.networks) in tried:
                return [group]
            tried.add(frozenset(group.networks))
            return self._split(group)

        for _ in range(MAX_ROUNDS):
            before = {frozenset(group.networks) for group in groups}
            groups = self._move(groups)
            while len(groups) > 1 and score(merged := self._merge(groups)) > score(groups):
                groups = merged
            groups = self._fitter.finish(groups)
            groups.sort(key=lambda group: -len(group.networks))
            groups = [part for group in groups for part in split_once(group)]
            if before == {frozenset(group.networks) for group in groups}:
                break
        return self._fitter.finish(groups)

    def look_further(self, groups: list[Fit]) -> list[Fit]:
        """A split that loses a little can open the way to others that gain. So force a few."""
        trial, failures = groups, 0
        while failures < FORCED_SPLITS and len(trial) < len(self._networks):
            trial = self._move(self._force_split(trial))
            if score(trial) > score(groups) + MIN_GAIN:
                groups, failures = trial, 0
            elif is_promising(trial, groups):
                failures += 1
            else:
                break
        return self._fitter.finish(groups)

    def regroup(self, groups: list[Fit], n_groups: int) -> list[Fit]:
        """Reach a given number of groups at the least loss, and move networks among them."""
        while len(groups) > n_groups:
            groups = self._merge(groups)
        while len(groups) < n_groups:
            groups = self._force_split(groups)
        return self._fitter.finish(self._move(groups))

    def mergers(self, groups: list[Fit], whole: Fit) -> list[list[Fit]]:
        """The groups, and what is left as two at a time are joined at the least loss."""
        levels = [groups]
        while len(last := levels[-1]) > 1:
            levels.append(self._merge(last, tries=1) if len(last) > 2 else [whole])
        return levels

    def _split(self, group: Fit) -> list[Fit]:
        """Two parts that beat the group, or else the group.

        A split that loses at first may gain once networks have changed sides. To call the whole
        collection one group is a strong claim, so there every cut gets its turn, and more doubt.
        """
        is_whole = len(group.networks) == len(self._networks)
        ranked = sorted(self._proposals(group), key=score, reverse=True)
        for parts in ranked if is_whole else ranked[:1]:
            goal = -np.inf if is_whole else group.bicl
            moved = self._move(parts, goal) if is_promising(parts, [group], steps=3) else parts
            if is_promising(moved, [group], steps=3 if is_whole else 1):
                finished = self._fitter.finish(moved)
                if score(finished) > group.bicl + MIN_GAIN:
                    return finished
        return [group]

    def _force_split(self, groups: list[Fit]) -> list[Fit]:
        """One group more, at the least loss."""
        divisible = [group for group in groups if len(group.networks) > 1]
        for group in divisible:
            if group not in self._best_halves:
                self._best_halves[group] = self._move(max(self._proposals(group), key=score))
        parent = max(divisible, key=lambda group: score(self._best_halves[group]) - group.bicl)
        return [group for group in groups if group is not parent] + self._best_halves[parent]

    def _proposals(self, group: Fit) -> list[list[Fit]]:
        return halves(self._fitter, group, cuts(group))

    def _move(self, groups: list[Fit], goal: float = -np.inf) -> list[Fit]:
        """Move the networks that another group suits better: all at once, or else the keenest.

        Stops early if the score rises too slowly to reach `goal`.
        """
        for _ in range(MAX_ROUNDS if len(groups) > 1 else 0):
            home = np.full(len(self._networks), -1)
            for index, group in enumerate(groups):
                home[self._positions(group)] = index
            gains = np.array([self._offer(group).gains for group in groups])
            eagerness = np.where(home >= 0, gains.max(0) - gains[home, np.arange(len(home))], 0)
            for group in groups:
                # Its least eager network stays: emptying a group is the work of a merge.
                members = self._positions(group)
                eagerness[members[eagerness[members].argmin()]] = 0
            movers = np.argsort(-eagerness)[: np.count_nonzero(eagerness > MIN_GAIN)]
            for count in sorted({len(movers), -(-len(movers) // 3)} - {0}, reverse=True):
                target = home.copy()
                target[movers[:count]] = gains.argmax(0)[movers[:count]]
                trial = self._refit(
                    [(group, np.flatnonzero(target == index)) for index, group in enumerate(groups)]
                )
                if (gain := score(trial) - score(groups)) > MIN_GAIN:
                    groups = trial
                    break
            else:
                break
            if score(groups) + HORIZON * gain < goal:
                break
        return groups

    def _merge(self, groups: list[Fit], tries: int = 2) -> list[Fit]:
        """The best of the most promising merges, whether it gains or not. The union comes last."""

        def promise(pair: tuple[Fit, Fit]) -> float:
            host, guest = pair
            return float(self._offer(host).gains[self._positions(guest)].sum()) - guest.bicl

        pairs = (max(pair, pair[::-1], key=promise) for pair in itertools.combinations(groups, 2))
        tried = sorted(pairs, key=promise, reverse=True)[:tries]
        unions = self._refit([(pair[0], np.union1d(*map(self._positions, pair))) for pair in tried])
        outcomes = (
            [group for group in groups if group not in pair] + [union]
            for pair, union in zip(tried, unions, strict=True)
        )
        return max(outcomes, key=score)

    def _refit(self, changes: list[tuple[Fit, Array]]) -> list[Fit]:
        """Each group with its new members, which start from the blocks that it has offered."""
        requests = {
            index: Request(
                frozenset(self._names(members)),
                self._offer(group).assignment.of_networks(members.tolist()),
                quick=True,
            )
            for index, (group, members) in enumerate(changes)
            if not np.array_equal(members, self._positions(group))
        }
        fits = dict(zip(requests, self._fitter.fit_all(list(requests.values())), strict=True))
        return [fits.get(index, group) for index, (group, _) in enumerate(changes)]

    def _offer(self, group: Fit) -> Offer:
        if group not in self._offers:
            model, search = self._fitter.whole.model, self._fitter.whole.search
            inside = self._positions(group)
            outside = np.setdiff1d(np.arange(len(self._networks)), inside)
            guests = self._networks[self._names(outside)].networks
            placed, gains = place_in(group, guests, model, search)
            order = np.argsort(np.concatenate([inside, outside]))
            assignment = Assignment.join([group.estimate.assignment, placed]).reordered(order)
            gains = np.concatenate([shares_in(group, model), gains])[order]
            self._offers[group] = Offer(assignment, gains)
        return self._offers[group]

    def _positions(self, group: Fit) -> Array:
        return np.array([self._networks.position(name) for name in group.networks])

    def _names(self, positions: Sequence[int] | Array) -> list[str]:
        return [self._networks.networks[position].name for position in positions]
