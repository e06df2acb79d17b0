"""The search over block counts: the paper's Algorithm 1, with sweeps and annealing."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from colsbm.arrays import Shape
from colsbm.inference.candidates import Candidates
from colsbm.search.annealing import anneal
from colsbm.search.archive import Archive
from colsbm.search.engine import FINAL, Engine
from colsbm.search.limits import BlockLimits
from colsbm.search.moves import merges, resized, splits, without_empty_blocks
from colsbm.search.spectral import Embedding
from colsbm.search.starts import can_fill, matched_starts, single_block
from colsbm.search.sweep import sweep

# The first pass goes this many blocks past the best fit before it gives up.
LOOK_AHEAD = 2
# With this few nodes, candidates cost next to nothing. The search keeps more and looks further.
FEW_NODES, KEPT_IF_FEW = 150, 4
# Rounds of annealing before any restart, and after.
FIRST_ROUNDS, MAX_ROUNDS = 2, 8
# On more nodes than this, a round is long and fewer are enough.
MANY_NODES, MAX_LONG_ROUNDS = 1000, 5
# Annealing stops at its first failure; or after this many in a row, once it has gained.
PATIENCE, LONG_PATIENCE = 3, 2
# A block count within this much BIC-L of the best is annealed even then.
CLOSE_RIVAL = 3.0
COOLED_FINALISTS, MAX_SWEEPS = 4, 3
# A search restarts if annealing gains this much BIC-L and this share of it.
ROUGH, ROUGH_SHARE = 30.0, 0.002
# It does so this often, or as often as this many memberships allow.
RESTARTS, RESTART_MEMBERSHIPS = 2, 250_000
# A fit further below the best than this much BIC-L and this share of it is not worth a sweep.
HOPELESS, HOPELESS_SHARE = 30.0, 0.003

Report = Callable[[str], None]


class Search:
    """Climbs while BIC-L rises, then works on the block counts around the best."""

    def __init__(self, engine: Engine, limits: BlockLimits, report: Report) -> None:
        self.engine, self.limits, self._report = engine, limits, report
        self._has_few_nodes = engine.layout.n_slots <= FEW_NODES
        self._has_many_nodes = engine.layout.n_slots > MANY_NODES
        self._keep = max(1, round(np.sqrt(engine.effort) * KEPT_IF_FEW**self._has_few_nodes))
        self.archive = Archive(engine.layout.is_node, self._keep, engine.tolerance)
        self._turns: Counter[Shape] = Counter()
        self._swept: defaultdict[Shape, list[float]] = defaultdict(list)
        self._patience, self._failures = 1, 0
        self._is_rough = False
        self._embedding = Embedding(engine)

    def begin(self, starts: Sequence[Candidates], *, from_scratch: bool) -> None:
        """Climb, take up any starts, and anneal a little."""
        if from_scratch:
            self._climb(LOOK_AHEAD + self._has_few_nodes)
        for start in starts:
            self._improve(self.engine.run(start, FINAL), 2)
        self._pass(max, 1 + (from_scratch and self._has_few_nodes))
        before = self._best_score
        self._deepen(FIRST_ROUNDS)
        gain = self._best_score - before
        self._is_rough = not starts and gain > max(ROUGH, ROUGH_SHARE * abs(before))

    def restart_seeds(self) -> list[int]:
        """Where annealing gains much, the first blocks decide the outcome. So climb anew."""
        engine = self.engine
        affordable = RESTART_MEMBERSHIPS // (sum(self.best_shape) * engine.layout.n_slots)
        count = self._is_rough * round(engine.effort * min(RESTARTS, affordable))
        return [int(seed) for seed in engine.rng.integers(2**63, size=count)]

    def explore(self) -> list[Candidates]:
        """A restart: a shorter search, and the fits that it keeps."""
        self._climb(1)
        self._pass(max, 1)
        self._deepen(FIRST_ROUNDS)
        return [entry.fit for entries in self.archive.entries.values() for entry in entries]

    def conclude(self, explored: Iterable[Candidates]) -> None:
        """Take up the fits of any restarts, and anneal while that gains."""
        for fit in explored:
            self.archive.add(fit)
            self._turns.clear()
            self._failures = 0
        self._deepen(MAX_LONG_ROUNDS if self._has_many_nodes else MAX_ROUNDS)

    def _climb(self, look_ahead: int) -> None:
        """Add blocks while BIC-L rises. Sweeps wait until the top, where they count."""
        self.archive.add(self.engine.run(single_block(self.engine), 3))
        for shape in self.limits.ascent():
            self._visit(shape, sweeping=False)
        self._pass(min, look_ahead, sweeping=False)
        self._improve(self.archive.best(self.best_shape), 1)

    @property
    def best_shape(self) -> Shape:
        return max(filter(self.limits.allow, self.archive.entries), key=self.archive.score)

    @property
    def _best_score(self) -> float:
        allowed = filter(self.limits.allow, self.archive.entries)
        return max(map(self.archive.score, allowed), default=-np.inf)

    def _deepen(self, rounds: int) -> None:
        """Anneal the shapes in contention in turn, and pass on what that finds."""
        archive, engine = self.archive, self.engine
        for _ in range(round(rounds * engine.effort)):
            shape, before = self._next_to_anneal(), self._best_score
            if shape is None:
                return
            self._turns[shape] += 1
            self._report(f"annealing {_text(shape)} blocks")
            cooled = anneal(engine, archive.best(shape))
            self._improve(engine.race(cooled, COOLED_FINALISTS), MAX_SWEEPS)
            self._pass(max, 1)
            if self._best_score > before + engine.real_gain:
                self._patience = LONG_PATIENCE if self._has_many_nodes else PATIENCE
                self._failures = 0
            else:
                self._failures += 1

    def _next_to_anneal(self) -> Shape | None:
        """The best shape, once each has paid a handicap for its turns so far."""
        handicap = 0.5 + self.engine.layout.n_slots / 100
        claims = {
            shape: self.archive.score(shape) - self._turns[shape] * handicap
            for shape in self.archive.entries
            if self.limits.allow(shape) and max(shape) > 1
        }
        if self._failures >= self._patience * self.engine.effort:
            # Only close rivals of the best still get a turn or two.
            claims = {
                shape: claim
                for shape, claim in claims.items()
                if self.archive.score(shape) > self._best_score - CLOSE_RIVAL
                and shape != self.best_shape
                and self._turns[shape] < min(2, self._patience * self.engine.effort)
            }
        return max(claims, key=claims.__getitem__, default=None)

    def _pass(self, pick: Callable[..., Shape], reach: int, *, sweeping: bool = True) -> None:
        """Visit the shapes near the best one, smallest or largest first, as the best one moves."""
        done: set[Shape] = set()
        while waiting := self.limits.around(self.best_shape, reach) - done:
            shape = pick(waiting, key=_size)
            done.add(shape)
            self._visit(shape, sweeping=sweeping)

    def _visit(self, shape: Shape, *, sweeping: bool) -> None:
        """Race all that has not been tried for this shape, and sweep a new best."""
        engine, archive = self.engine, self.archive
        starts = []
        for side in range(len(shape)):
            for parent in archive.take_untried(resized(shape, side, -1), shape):
                starts.append(splits(engine, parent, side, self._embedding.for_shape(shape)))
            for parent in archive.take_untried(resized(shape, side, +1), shape):
                starts.append(merges(engine, parent, side))
        if shape not in archive.entries and can_fill(engine, shape):
            starts.append(matched_starts(engine, shape, self._embedding.for_shape(shape)))
        if not starts:
            return
        self._report(f"{_text(shape)} blocks")
        hopeless = self._best_score - max(HOPELESS, HOPELESS_SHARE * abs(self._best_score))
        to_beat = max(archive.score(shape) + engine.real_gain, hopeless)
        finalists = engine.race(Candidates.join(starts), 2 * self._keep)
        self._improve(finalists, int(sweeping and finalists.score > to_beat))

    def _improve(self, fits: Candidates, sweeps: int) -> None:
        """Keep these fits, and sweep the first while that helps, at most `sweeps` times."""
        engine, fit = self.engine, fits[:1]
        self.archive.add(fits)
        for _ in range(sweeps if engine.layout.n_networks > 1 else 0):
            if not self._deserves_sweep(fit):
                return
            self._swept[fit.shape].append(fit.score)
            proposals = sweep(engine, fit)
            if not len(proposals):
                return
            results = [engine.race(proposals, 1)]
            if smaller := without_empty_blocks(engine, proposals[-1:]):
                results.append(engine.run(smaller, FINAL))
            for result in results:
                self.archive.add(result)
            before, fit = fit.score, max(results, key=lambda each: each.score)
            # Each sweep gains less than the one before.
            gain, deficit = fit.score - before, self.archive.score(fit.shape) - fit.score
            if gain < max(engine.real_gain, deficit):
                return

    def _deserves_sweep(self, fit: Candidates) -> bool:
        """Moves often lead back to a fit that has had its sweep. Its score gives it away."""
        distances = np.abs(np.array(self._swept[fit.shape]) - fit.score)
        had = int(np.count_nonzero(distances < 2 * self.engine.tolerance))
        return max(fit.shape) > 1 and had < self._patience * self.engine.effort


def _size(shape: Shape) -> tuple[int, Shape]:
    return sum(shape), shape


def _text(shape: Shape) -> str:
    return " x ".join(map(str, shape))
