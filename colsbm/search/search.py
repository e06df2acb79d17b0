"""The search over block counts: the paper's Algorithm 1, with sweeps and annealing."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence

import numpy as np

from colsbm.arrays import Shape
from colsbm.inference.candidates import Candidates
from colsbm.search import tuning
from colsbm.search.annealing import anneal, anneal_children
from colsbm.search.archive import Archive
from colsbm.search.engine import Engine
from colsbm.search.limits import BlockLimits, resized
from colsbm.search.moves import merges, splits, without_empty_blocks
from colsbm.search.spectral import Embedding
from colsbm.search.starts import can_fill, matched_starts, single_block
from colsbm.search.sweep import sweep

Report = Callable[[str], None]


class Search:
    """Climbs while BIC-L rises, then works on the block counts around the best."""

    def __init__(
        self,
        engine: Engine,
        limits: BlockLimits,
        report: Report,
        embedding: Embedding | None = None,
    ) -> None:
        self.engine, self.limits, self._report = engine, limits, report
        self._has_few_nodes = engine.layout.n_slots <= tuning.FEW_NODES
        self._keep = max(1, round(np.sqrt(engine.effort) * tuning.KEPT_IF_FEW**self._has_few_nodes))
        self.archive = Archive(engine.layout.is_node, self._keep, engine.tolerance)
        self._embedding = embedding or Embedding(engine)
        self._turns: Counter[Shape] = Counter()
        self._swept: defaultdict[Shape, list[float]] = defaultdict(list)
        self._patience, self._failures = 1, 0
        self._has_climbed = False

    def found(self) -> None:
        """A first fit that owes nothing to any other: a climb, and a sweep at its top."""
        self.climb(tuning.LOOK_AHEAD + self._has_few_nodes)
        self._keep_and_sweep(self.best, 1)

    def take_up(self, starts: Sequence[Candidates]) -> None:
        for start in starts:
            self._keep_and_sweep(self.engine.run(start, tuning.FINAL), 2)

    def look_around(self) -> None:
        self._visit_neighbours(max, 1 + (self._has_climbed and self._has_few_nodes))

    def reconsider(self, engine: Engine) -> None:
        """Look around the best fit again with this engine's breadth, and anneal."""
        own, self.engine = self.engine, engine
        self.archive.forget_moves()
        self.look_around()
        self.anneal()
        self.engine = own

    def breed(self, donors: Sequence[Candidates] = ()) -> None:
        """Anneal a brood of a promising shape's best fit, and pass on what that finds."""
        engine, archive = self.engine, self.archive
        shapes = self._shapes_with_blocks()
        if not shapes:
            return
        shape = max(shapes, key=lambda x: archive.score(x) - tuning.HANDICAP * self._turns[x])
        self._report(f"annealing {_text(shape)} blocks")
        parent = archive.best(shape)
        children = engine.run(anneal_children(engine, parent, donors), tuning.FIRST_HEAT)
        best = engine.run(children.leaders(2), tuning.FINAL, goal=parent.score).leaders(2)
        if best.score > parent.score + engine.real_gain:
            self._turns[shape] = 0
            self._keep_and_sweep(best, 1)
            self._visit_neighbours(max, 1)
        else:
            archive.add(best)
            self._turns[shape] += 1

    @property
    def best(self) -> Candidates:
        return self.archive.best(self.best_shape)

    @property
    def best_shape(self) -> Shape:
        return max(filter(self.limits.allow, self.archive.entries), key=self.archive.score)

    @property
    def _best_score(self) -> float:
        allowed = filter(self.limits.allow, self.archive.entries)
        return max(map(self.archive.score, allowed), default=-np.inf)

    def climb(self, look_ahead: int) -> None:
        """Add blocks while BIC-L rises. Sweeps wait until the top, where they count."""
        self._has_climbed = True
        self.archive.add(self.engine.run(single_block(self.engine), 3))
        for shape in self.limits.ascent():
            self._visit(shape, sweeping=False)
        self._visit_neighbours(min, look_ahead, sweeping=False)

    def ladder(self, extra: int) -> list[Candidates]:
        """The best fit of a climb, and those of `extra` more blocks on each side."""
        self.climb(1)
        shapes = [self.best_shape]
        for _ in range(extra):
            shape = shapes[-1]
            for side in range(len(shape)):
                if shape[side] < self.limits.highest[side]:
                    shape = resized(shape, side, +1)
                    self._visit(shape, sweeping=False)
            shapes.append(shape)
        return [self.archive.best(shape) for shape in dict.fromkeys(shapes)]

    def _visit_neighbours(
        self, pick: Callable[..., Shape], reach: int, *, sweeping: bool = True
    ) -> None:
        """Visit the shapes near the best one, smallest or largest first, as the best one moves."""
        done: set[Shape] = set()
        while waiting := self.limits.around(self.best_shape, reach) - done:
            shape = pick(waiting, key=lambda each: (sum(each), each))
            done.add(shape)
            self._visit(shape, sweeping=sweeping)

    def _visit(self, shape: Shape, *, sweeping: bool) -> None:
        """Race all that has not been tried for this shape, and sweep a new best."""
        engine, archive, best = self.engine, self.archive, self._best_score
        starts = []
        for side in range(len(shape)):
            for parent in archive.take_untried(resized(shape, side, -1), shape):
                starts.append(splits(engine, parent, side, self._embedding.for_shape(shape)))
            for parent in archive.take_untried(resized(shape, side, +1), shape):
                starts.append(merges(engine, parent, side))
        if self._has_climbed and shape not in archive.entries and can_fill(engine, shape):
            starts.append(matched_starts(engine, shape, self._embedding.for_shape(shape)))
        if not starts:
            return
        self._report(f"{_text(shape)} blocks")
        to_beat = max(archive.score(shape) + engine.real_gain, best - tuning.HOPELESS * abs(best))
        finalists = engine.race(Candidates.join(starts), 2 * self._keep, best)
        self._keep_and_sweep(finalists, int(sweeping and finalists.score > to_beat))

    def _keep_and_sweep(self, fits: Candidates, sweeps: int) -> None:
        """Keep these fits, and sweep the first while that helps, at most `sweeps` times."""
        engine, fit = self.engine, fits[:1]
        self.archive.add(fits)
        can_move_alone = engine.layout.n_networks > 1 and not engine.layout.ties
        for _ in range(sweeps if can_move_alone and max(fit.shape) > 1 else 0):
            if self._has_had_its_sweeps(fit):
                return
            self._swept[fit.shape].append(fit.score)
            proposals = sweep(engine, fit)
            if not len(proposals):
                return
            results = [engine.race(proposals, 1)]
            if smaller := without_empty_blocks(engine, proposals[-1:]):
                results.append(engine.run(smaller, tuning.FINAL))
            for result in results:
                self.archive.add(result)
            before, fit = fit.score, max(results, key=lambda each: each.score)
            # Each sweep gains less than the one before.
            gain, deficit = fit.score - before, self.archive.score(fit.shape) - fit.score
            if gain < max(engine.real_gain, deficit):
                return

    def _has_had_its_sweeps(self, fit: Candidates) -> bool:
        """Moves often lead back to a fit that was swept before. Its score gives it away."""
        distances = np.abs(np.array(self._swept[fit.shape]) - fit.score)
        had = np.count_nonzero(distances < 2 * self.engine.tolerance)
        return bool(had >= self._patience * self.engine.effort)

    def anneal(self) -> None:
        """Anneal the shapes in contention in turn, and pass on what that finds."""
        archive, engine = self.archive, self.engine
        for _ in range(round(tuning.ROUNDS * engine.effort)):
            shape, before = self._next_to_anneal(), self._best_score
            if shape is None:
                return
            self._turns[shape] += 1
            self._report(f"annealing {_text(shape)} blocks")
            ends = anneal(engine, archive.best(shape))
            self._keep_and_sweep(engine.race(ends, 4, before), tuning.MAX_SWEEPS)
            self._visit_neighbours(max, 1)
            if self._best_score > before + engine.real_gain:
                self._patience, self._failures = tuning.PATIENCE, 0
            else:
                self._failures += 1

    def _shapes_with_blocks(self) -> list[Shape]:
        return [each for each in self.archive.entries if self.limits.allow(each) and max(each) > 1]

    def _next_to_anneal(self) -> Shape | None:
        """The best shape, once each has paid a handicap for its turns so far."""
        score, allowance = self.archive.score, self._patience * self.engine.effort
        shapes = self._shapes_with_blocks()
        if self._failures >= allowance:
            # Only close rivals of the best still get a turn or two.
            shapes = [
                shape
                for shape in shapes
                if score(shape) > self._best_score - tuning.CLOSE_RIVAL
                and shape != self.best_shape
                and self._turns[shape] < min(2, allowance)
            ]
        handicap = 0.5 + self.engine.layout.n_slots / 100
        return max(
            shapes, key=lambda each: score(each) - self._turns[each] * handicap, default=None
        )


def _text(shape: Shape) -> str:
    return " x ".join(map(str, shape))
