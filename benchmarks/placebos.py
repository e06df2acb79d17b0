"""A check's answers on real networks that were altered so that the right answer is known."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from benchmarks import real as data
from benchmarks.measure import Row
from colsbm import Collection, check, compare, fit, partition
from colsbm.checks.degrees import Corrected, Shuffles, degree_test
from colsbm.checks.shuffling import modules_of, shuffled, with_modules
from colsbm.checks.subject import NULL_EFFORT, SHUFFLES
from colsbm.model.laws import suggest_law
from colsbm.networks import Network
from colsbm.results.answers import FLOOR, answers_in
from colsbm.results.questions.degrees import CORRECTED, TIE
from colsbm.results.questions.species import checked_species
from colsbm.search.options import SearchOptions

Random = np.random.Generator
Alteration = Callable[[Network, Random], Network]
COUNTS = "negative_binomial"
# Only one answer of each check is wanted, so it repeats the search as seldom as it may.
CHECK_EFFORT = 0.3


def degrees(peer_seconds: float) -> Iterator[Row]:
    """The test alone: without its measure of power, a "no" is not told from a "cannot tell"."""
    for name, webs in (
        ("stream, presences", data.real("stream")),
        ("Vázquez, presences", data.real("Vázquez", presences=True)),
    ):
        yield _row(name, "links shuffled", "no", 20, _passes, webs, [shuffled])
        yield _row(name, "modules planted", "yes", 10, _passes_planted, webs, [])
    for name, webs in (
        ("Vázquez, counts", data.real("Vázquez")),
        ("Tinoco, counts", data.real("Tinoco")),
    ):
        yield _row(name, "clumps dealt out", "no", 20, _passes, webs, [data.with_dealt_clumps])
        yield _row(name, "visits dealt out", "no", 10, _passes, webs, [data.with_dealt_visits])
        yield _row(name, "modules planted", "yes", 5, _passes_planted, webs, [])


def species(peer_seconds: float) -> Iterator[Row]:
    for name, webs in (
        ("pH", data.real("pH")),
        ("Vázquez, counts", data.real("Vázquez")),
        ("Seychelles, the 16 largest", data.largest(data.real("Seychelles"), 16)),
    ):
        yield _row(name, "names dealt out", "no", 10, _keeps_roles, webs, [data.with_dealt_names])
        yield _row(name, "nothing", "", 1, _keeps_roles, webs, [])


def groups(peer_seconds: float) -> Iterator[Row]:
    name, webs = "Seychelles, the 12 largest", data.largest(data.real("Seychelles"), 12)
    yield _row(name, "half thinned", "no", 6, _thinned_groups, webs, [])
    yield _row(name, "half thinned, and made random", "yes", 6, _changed_groups, webs, [])


def structure(peer_seconds: float) -> Iterator[Row]:
    stream = data.real("stream")
    yield _row("stream", "nothing", "", 3, _shares, stream, [])
    yield _row("stream", "one web reversed", "no", 6, _one_reversed, stream, [])
    yield _row("Vázquez, counts", "half thinned", "yes", 6, _half_thinned, data.real("Vázquez"), [])


def _row(
    name: str,
    done: str,
    right: str,
    runs: int,
    answer: Callable[[Collection, int], str],
    webs: Collection,
    alterations: list[Alteration],
) -> Row:
    answers: Counter[str] = Counter()
    for seed in range(runs):
        rng, networks = np.random.default_rng(seed), list(webs.networks)
        for alter in alterations:
            networks = [alter(each, rng) for each in networks]
        answers[answer(Collection(networks), seed)] += 1
    found = ", ".join(f"{reply}: {count}" for reply, count in answers.most_common())
    return {"networks": name, "what was done": done, "the right answer": right, "answers": found}


def _law(webs: Collection) -> str:
    return suggest_law(webs.networks)[0]


def _passes(webs: Collection, seed: int) -> str:
    first, rng = degree_test(webs, _law(webs), "iid"), np.random.default_rng(seed + 1000)
    passes = any(_beats_copies(test, rng) for test in dict.fromkeys([first, first.corrected]))
    return "yes" if passes else "not yes"


def _passes_planted(webs: Collection, seed: int) -> str:
    """Weights are dealt out first, so that the modules are all that there is to find."""
    rng, networks = np.random.default_rng(seed), list(webs.networks)
    if webs.holds_counts:
        networks = [data.with_dealt_clumps(each, rng) for each in networks]
    pairs = zip(networks, modules_of(networks, rng), strict=True)
    return _passes(Collection(with_modules(each, rng, own) for each, own in pairs), seed)


def _beats_copies(test: Shuffles | Corrected, rng: Random) -> bool:
    def score(networks: Collection) -> Any:
        return test.scores(networks, SearchOptions(int(rng.integers(2**31)), NULL_EFFORT))["bicl"]

    own = score(test.networks)
    if test.method == CORRECTED and own <= FLOOR:
        return False
    # The first copy that scores as high decides the test.
    margin = FLOOR if test.method == CORRECTED else TIE
    return all(score(test.drawn(rng)) < own - margin for _ in range(SHUFFLES))


def _keeps_roles(webs: Collection, seed: int) -> str:
    found = compare(webs, ["species", "iid"], distribution=_law(webs), seed=seed, effort=0.4)
    return checked_species(webs, {model: [x.bicl] for model, x in found.fits.items()}).answer


def _answer(result: Any, question: str, seed: int) -> str:
    return answers_in(check(result, seed=seed, effort=CHECK_EFFORT).answers)[question].answer


def _thinned_groups(webs: Collection, seed: int) -> str:
    rng = np.random.default_rng(seed)
    webs = data.thinned(webs, data.random_half(webs, rng), rng)
    return _answer(partition(webs, "iid", distribution=COUNTS, seed=seed), "groups", seed)


def _changed_groups(webs: Collection, seed: int) -> str:
    rng = np.random.default_rng(seed)
    half = data.random_half(webs, rng)
    changed = (data.with_dealt_visits(x, rng) if x.name in half else x for x in webs.networks)
    webs = data.thinned(Collection(changed), half, rng)
    return _answer(partition(webs, "iid", distribution=COUNTS, seed=seed), "groups", seed)


def _shares(webs: Collection, seed: int) -> str:
    unnamed = Collection(replace(each, species=(None,) * each.n_nodes) for each in webs.networks)
    return _answer(fit(unnamed, "iid", distribution=_law(webs), seed=seed), "structure", seed)


def _one_reversed(webs: Collection, seed: int) -> str:
    networks = list(webs.networks)
    networks[seed % len(webs)] = networks[seed % len(webs)].transposed()
    return _shares(Collection(networks), seed)


def _half_thinned(webs: Collection, seed: int) -> str:
    rng = np.random.default_rng(seed)
    return _shares(data.thinned(webs, data.random_half(webs, rng), rng), seed)
