"""False alarms and power of `contrast`, on the Seychelles networks with made-up treatments."""

import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from benchmarks import real as data
from benchmarks.measure import Row
from colsbm import Collection, contrast

RUNS = 60
# The test is valid at any effort, and these settings let it be repeated often.
QUICK: dict[str, Any] = {"draws": 5, "effort": 0.1, "permutations": 999}


def placebos(peer_seconds: float) -> Iterator[Row]:
    cases: list[tuple[str, Callable[[np.random.Generator], Any], int]] = [
        ("a random treatment of 16 networks", _random_treatment, RUNS),
        ("half of 16 networks thinned to a quarter", _thinned_half, RUNS),
        ("a random treatment of 8 sites, each surveyed 8 times", _repeated_surveys, RUNS),
        ("visitors choose plants at random in half of 16 networks", _random_visitors, 20),
    ]
    for name, run, count in cases:
        answers = [run(np.random.default_rng(seed)).answer.answer for seed in range(count)]
        replies = {reply: answers.count(reply) for reply in ("yes", "no", "cannot tell")}
        yield {"what was done": name, "runs": count, **replies}


def cost(peer_seconds: float) -> Iterator[Row]:
    webs, start = data.real("Seychelles"), time.process_time()
    result = contrast(webs, "Treatment", "Site")
    yield {"networks": len(webs), "p": result.p_value, "CPU s": time.process_time() - start}


def _sixteen(rng: np.random.Generator) -> tuple[Collection, set[str]]:
    pool = data.largest(data.real("Seychelles"), 40)
    webs = pool[list(rng.choice(pool.names, 16, replace=False))]
    return webs, data.random_half(webs, rng)


def _tested(webs: Collection, treated: set[str], unit: str, rng: np.random.Generator) -> Any:
    labelled = [
        each.with_metadata({"placebo": "treated" if each.name in treated else "control"})
        for each in webs.networks
    ]
    return contrast(labelled, "placebo", unit, seed=int(rng.integers(2**31)), **QUICK)


def _random_treatment(rng: np.random.Generator) -> Any:
    return _tested(*_sixteen(rng), "network", rng)


def _thinned_half(rng: np.random.Generator) -> Any:
    webs, half = _sixteen(rng)
    return _tested(data.thinned(webs, half, rng), half, "network", rng)


def _repeated_surveys(rng: np.random.Generator) -> Any:
    webs = data.real("Seychelles")
    sites = webs.metadata["Site"]
    treated = sites.isin(rng.permutation(sites.unique())[:4])
    return _tested(webs, set(sites.index[treated]), "Site", rng)


def _random_visitors(rng: np.random.Generator) -> Any:
    webs, half = _sixteen(rng)
    changed = (data.with_dealt_visits(x, rng) if x.name in half else x for x in webs.networks)
    return _tested(Collection(changed), half, "network", rng)
