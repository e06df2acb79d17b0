"""The laws, degree correction and covariates, on simulated networks."""

import time
from collections.abc import Iterator
from typing import Any

import numpy as np

from benchmarks.measure import Row
from colsbm import fit, simulate
from colsbm.arrays import Array
from colsbm.model.scores import adjusted_rand_index
from colsbm.results.fit import Fit

RATES = np.array([[0.05, 0.6, 0.15], [0.05, 0.05, 0.5], [0.2, 0.05, 0.3]])
DEGREE_RUNS = 10


def costs(peer_seconds: float) -> Iterator[Row]:
    """Three networks of 100 nodes. Laws are compared at three blocks, the rest at a free count."""
    counts, _ = simulate([100] * 3, 3 * RATES, [1 / 3] * 3, distribution="poisson")
    presences, _ = simulate([100] * 3, RATES, [1 / 3] * 3)
    few_presences, _ = simulate([100] * 3, RATES / 4, [1 / 3] * 3)
    rng = np.random.default_rng(0)
    noise = {name: {each: rng.normal(size=(100, 100)) for each in counts} for name in "xyz"}

    def seconds(networks: Any, **options: Any) -> float:
        start = time.process_time()
        for seed in range(5):
            fit(networks, "pi", seed=seed, **options)
        return time.process_time() - start

    plain = seconds(counts, distribution="poisson", n_blocks=3)
    for law in ("negative_binomial", "tweedie"):
        yield {
            "fit": law,
            "against": "poisson",
            "CPU ratio": seconds(counts, distribution=law, n_blocks=3) / plain,
        }
    for law, title, networks in (
        ("bernoulli", "dense presences", presences),
        ("bernoulli", "sparse presences", few_presences),
        ("poisson", "poisson", counts),
    ):
        plain = seconds(networks, distribution=law)
        for name, option in (("degree_corrected", True), ("covariates", noise)):
            yield {
                "fit": name,
                "against": title,
                "CPU ratio": seconds(networks, distribution=law, **{name: option}) / plain,
            }


def degree_correction(peer_seconds: float) -> Iterator[Row]:
    """Two networks of 150 nodes, with Pareto activities that are the same for both ends."""
    for law in ("poisson", "bernoulli"):
        for name, rates in (
            ("3 communities", 0.02 + 0.25 * np.eye(3)),
            ("none", np.full((1, 1), 0.1)),
        ):
            rows = []
            for seed in range(DEGREE_RUNS):
                rng = np.random.default_rng(seed)
                activity = np.repeat(rng.pareto(2.2, (2, 1, 150)) * 0.7 + 0.4, 2, axis=1)
                networks, truth = _drawn(rates, activity, law, rng)
                fits = [
                    fit(networks, "iid", distribution=law, degree_corrected=each)
                    for each in (False, True)
                ]
                rows.append(
                    [
                        score
                        for each in fits
                        if isinstance(each, Fit)
                        for score in (sum(each.shape), _ari(each, truth))
                    ]
                )
            titles = ("plain: blocks", "plain: ARI", "corrected: blocks", "corrected: ARI")
            yield {"law": law, "planted blocks": name} | dict(
                zip(titles, np.mean(rows, axis=0), strict=True)
            )


def _drawn(
    rates: Array, activity: Array, law: str, rng: np.random.Generator
) -> tuple[dict[str, Array], Array]:
    blocks = rng.integers(len(rates), size=activity.shape[::2])
    counts = rng.poisson(
        rates[blocks[:, :, None], blocks[:, None]] * activity[:, 0, :, None] * activity[:, 1, None]
    )
    return {
        str(index): each if law == "poisson" else each > 0 for index, each in enumerate(counts)
    }, blocks


def _ari(result: Fit, truth: Array) -> float:
    return float(
        np.mean(
            [
                adjusted_rand_index(each.argmax(1), own)
                for each, own in zip(result.estimate.memberships, truth, strict=True)
            ]
        )
    )
