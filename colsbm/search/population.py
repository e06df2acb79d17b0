"""Several searches from independent starts, which go on only for as long as they disagree."""

from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

from colsbm.inference.candidates import Candidates
from colsbm.search import tuning
from colsbm.search.archive import Archive
from colsbm.search.engine import Engine
from colsbm.search.limits import BlockLimits
from colsbm.search.search import Report, Search
from colsbm.search.spectral import Embedding


class Outcome(NamedTuple):
    """The best fits by shape, and what each start had reached before it met the others."""

    archive: Archive
    reached: list[float]


def search_once(
    engine: Engine,
    limits: BlockLimits,
    report: Report,
    starts: Sequence[Candidates],
    *,
    from_scratch: bool,
) -> Outcome:
    """One search, for large data and for fits that need to be quick."""
    search = Search(engine, limits, report)
    if from_scratch:
        search.found()
    search.take_up(starts)
    search.look_around()
    search.anneal()
    return Outcome(search.archive, [search.best.score])


class Population:
    def __init__(self, engine: Engine, limits: BlockLimits, report: Report) -> None:
        self._engine, self._limits, self._report = engine, limits, report
        self._embedding = Embedding(engine)
        self._members: list[Search] = []
        self._first_scores: list[float] = []

    def run(self, starts: Sequence[Candidates]) -> Outcome:
        """Two starts, each looked at closely, then more starts and a tournament by need."""
        effort = self._engine.effort
        self._add_members(2)
        self._members[0].take_up(starts)
        first, second = self._ranked()
        # Two short climbs can make the same mistake, so even an agreed fit gets a closer look.
        first.reconsider(self._engine)
        if self._need():
            second.reconsider(self._engine)
        need = 1 if effort > 1 else self._need()
        self._add_members(round(need * (tuning.STARTS * effort**0.5 - 2)))
        reached = [member.best.score for member in self._members]
        self._hold_tournament(round(self._need() * tuning.TURNS * effort**0.5))

        leader, *others = self._ranked()
        for other in others:
            for shape in other.archive.entries:
                leader.archive.add(other.archive.best(shape))
        leader.look_around()
        return Outcome(leader.archive, reached)

    def _add_members(self, count: int) -> None:
        engine = self._engine
        for _ in range(count):
            cheap = engine.at_effort(engine.effort * tuning.START_EFFORT)
            member = Search(cheap, self._limits, self._report, self._embedding)
            member.found()
            member.engine = engine.at_effort(engine.effort * tuning.MEMBER_EFFORT)
            self._members.append(member)
            self._first_scores.append(member.best.score)

    def _hold_tournament(self, turns: int) -> None:
        """Members breed, borrowing from each other's best. After each round half drop out."""
        n_left = len(self._members)
        while n_left and turns:
            left = self._ranked()[:n_left]
            for member in left * max(1, turns // n_left):
                member.breed([other.best for other in self._members if other is not member])
            n_left //= 2

    def _ranked(self) -> list[Search]:
        return sorted(self._members, key=lambda member: -member.best.score)

    def _need(self) -> float:
        """0 if half of the members, and at least two, have reached the best score. At most 1.

        Two searches can end close together by chance. How far their short climbs fell behind is a
        surer sign of a hard collection.
        """
        scores = [member.best.score for member in self._ranked()]
        if scores[0] - scores[max(1, (len(scores) - 1) // 2)] <= self._engine.real_gain:
            return 0
        return min(1, (scores[0] - fmean(self._first_scores)) / tuning.WIDE_GAP)
