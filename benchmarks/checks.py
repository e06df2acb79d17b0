"""Test the checks themselves, on simulated collections where the truth is known."""

import time
from collections.abc import Iterator
from typing import Any

import numpy as np

from benchmarks.measure import Row
from benchmarks.published import shipped_collection
from colsbm import check, compare, fit
from colsbm.arrays import Array
from colsbm.checks.agreement import keeps_block
from colsbm.checks.checking import gathered
from colsbm.checks.subject import Subject
from colsbm.checks.trials import Trial, node_labels, run_trials, trials_of
from colsbm.networks import Collection, Network
from colsbm.results.check import STABLE
from colsbm.results.evidence import Evidence

SIZES = (105, 58, 71)
NULL_COLLECTIONS, PLANTED_COLLECTIONS = 40, 30


def degrees_only(peer_seconds: float) -> Iterator[Row]:
    """Links follow log-normal degrees and nothing else, so `beyond_degrees` is a false alarm."""
    alarms = []
    for seed in range(NULL_COLLECTIONS):
        rng, matrices = np.random.default_rng(seed), {}
        for size in SIZES:
            odds = 0.02 * np.outer(*rng.lognormal(0, 1, (2, size)))
            matrices[str(size)] = rng.random(odds.shape) < odds / (1 + odds)
        subject = Subject.of(compare(matrices, seed=seed), seed, 1)
        trials = [each for each in trials_of(subject) if each.kind != "search" or each.number < 2]
        outcome = gathered(subject, run_trials(subject, trials))
        alarms.append(
            [bool(outcome.beyond_degrees), *(each <= 0.05 for each in outcome.p_values.values())]
        )
    counts = np.sum(alarms, axis=0).tolist()
    yield {"collections": len(alarms)} | dict(
        zip(("beyond degrees", "by BIC-L", "by the lead"), counts, strict=True)
    )


def planted(peer_seconds: float) -> Iterator[Row]:
    """Webs drawn from the fit of the stream webs. One of the three may be replaced or reversed."""
    source: Any = fit(shipped_collection("paper", "stream"), "iid")
    for case in ("member", "random", "communities", "reversed"):
        named = []
        for seed in range(PLANTED_COLLECTIONS):
            networks, odd = list(source.simulate(seed=seed).networks.networks), seed % 3
            networks[odd] = _changed(networks[odd], case, np.random.default_rng(seed))
            result = compare(networks, seed=seed)
            [weighed] = run_trials(Subject.of(result, seed, 1), [Trial("evidence")])
            both = (result.evidence, [Evidence(*row) for row in weighed["evidence"]])
            named.append(
                np.roll(
                    [[not each.belongs for each in evidence] for evidence in both], -odd, axis=1
                )
            )
        shares = np.mean(named, axis=0)
        yield {
            "the odd web": case,
            "collections": len(named),
            "named by the verdict": shares[0, 0],
            "by the check": shares[1, 0],
            "others named by the verdict": shares[0, 1:].mean(),
            "others by the check": shares[1, 1:].mean(),
        }


def stability(peer_seconds: float) -> Iterator[Row]:
    stream = shipped_collection("paper", "stream")
    start = time.process_time()
    result: Any = compare(stream)
    compared = time.process_time()
    result.verdict  # noqa: B018
    judged = time.process_time()
    outcome = check(result)
    cost = np.diff([start, compared, judged, time.process_time()])
    print(
        f"Stream webs: beyond degrees {outcome.beyond_degrees}; the verdict costs "
        f"{cost[1] / cost[0]:.2f} comparisons, and the check {cost[2] / cost[0]:.1f}.\n"
    )

    pairs = []
    for seed in range(PLANTED_COLLECTIONS // 2):
        networks, truth = result.fits["iid"].simulate(seed=seed)
        pairs.append(_stable_and_right(networks, "iid", np.concatenate(list(truth.values()))))
    yield _stability_row(
        "simulated, against the true blocks", *map(np.concatenate, zip(*pairs, strict=True))
    )
    mangal = shipped_collection("paper", "mangal")
    fresh = node_labels([fit(mangal, "pi", seed=1)], mangal.names)  # type: ignore[list-item]
    yield _stability_row("Mangal, against a fresh seed", *_stable_and_right(mangal, "pi", fresh))


def _stable_and_right(networks: Collection, model: str, truth: Array) -> tuple[Array, Array]:
    subject = Subject.of(fit(networks, model), 0, 1)
    own = node_labels([subject.joint], networks.names)  # type: ignore[list-item]
    searches = run_trials(subject, [each for each in trials_of(subject) if each.kind == "search"])
    kept = np.mean([keeps_block(own, each["labels"]) for each in searches], axis=0)
    return kept >= STABLE - 1e-9, keeps_block(own, truth)


def _stability_row(name: str, is_stable: Array, is_right: Array) -> Row:
    return {
        "nodes": name,
        "stable": is_stable.mean(),
        "right if stable": is_right[is_stable].mean(),
        "right if not": is_right[~is_stable].mean(),
    }


def _changed(network: Network, case: str, rng: np.random.Generator) -> Network:
    if case in ("member", "reversed"):
        return network.transposed() if case == "reversed" else network
    blocks = rng.integers(3, size=network.n_nodes)
    weight = 1 + 15 * (case == "communities") * (blocks[:, None] == blocks)
    links = rng.random(weight.shape) < weight / weight.mean() * network.n_links / network.n_dyads
    return Network.from_matrix(network.name, links)
