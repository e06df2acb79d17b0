"""Roles beyond degrees, in simulated weights with uneven activities."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from benchmarks.measure import Row
from colsbm import Collection, check, fit
from colsbm.arrays import Array

RUNS, SIZE = 20, 0.7
MEANS = {"two modules": np.array([[4, 0.5], [0.5, 4]]), "degrees only": np.full((2, 2), 2.25)}
SIXFOLD = {"two modules": np.array([[3.6, 0.6], [0.6, 3.6]]), "degrees only": np.full((2, 2), 2.1)}


def fits(peer_seconds: float) -> Iterator[Row]:
    """Three 16 x 20 networks of negative binomial counts."""
    for name, means in MEANS.items():
        found: list[Any] = [
            fit(_drawn(means, seed), "iid", distribution="negative_binomial", degree_corrected=True)
            for seed in range(RUNS)
        ]
        shapes = [each.shape for each in found]
        yield {
            "simulated": name,
            "runs": RUNS,
            "2 x 2 roles": shapes.count((2, 2)),
            "one role": shapes.count((1, 1)),
            "median k (0.7)": np.median([each.dispersion for each in found]),
        }


def answers(peer_seconds: float) -> Iterator[Row]:
    for law in ("negative_binomial", "tweedie"):
        for name, means in SIXFOLD.items():
            found = [
                check(
                    fit(_drawn(means, seed, law), "iid", distribution=law, effort=0.4), effort=0.3
                ).beyond_degrees
                for seed in range(RUNS // 2)
            ]
            replies = {"yes": True, "no": False, "cannot tell": None}
            yield {"law": law, "simulated": name} | {x: found.count(y) for x, y in replies.items()}


def _drawn(means: Array, seed: int, law: str = "negative_binomial") -> Collection:
    rng, networks = np.random.default_rng(seed), {}
    for name in "abc":
        activities = np.outer(rng.lognormal(-0.3, 0.8, 16), rng.lognormal(-0.3, 0.8, 20))
        expected = means[np.ix_(np.arange(16) % 2, np.arange(20) % 2)] * activities
        counts = rng.negative_binomial(SIZE, SIZE / (SIZE + expected))
        networks[name] = rng.gamma(counts) if law == "tweedie" else counts
    return Collection(networks, bipartite=True)
