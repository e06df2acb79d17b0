"""How often a random trait of real species gets a significant effect, and a planted one."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from benchmarks import real as data
from benchmarks.measure import Row
from colsbm import Collection, fit
from colsbm.fitting import prepared
from colsbm.networks import Network
from colsbm.networks.species import species_codes
from colsbm.search.options import SearchOptions
from colsbm.specification import Specification
from colsbm.tasks import Task

TERMS = {term: {term: "trait"} for term in ("row", "column", "distance")}
TRAITS, PLANTED = 40, 10
# A planted trait thins a pair's links by exp(EFFECT x their distance in the trait).
EFFECT = -0.5


def placebos(peer_seconds: float) -> Iterator[Row]:
    """Each fit starts from the roles of the fit without the trait."""
    cases = [
        (name, law)
        for name in ("Vázquez", "Tinoco", "Seychelles")
        for law in ("bernoulli", "negative_binomial")
    ]
    for name, law in [*cases, ("pH", "bernoulli")]:
        webs = data.real(name, presences=law == "bernoulli")
        webs = data.largest(webs, 24)
        plain: Any = fit(webs, "iid", distribution=law, effort=0.4)
        found = [_p_values(plain, _with_trait(webs, seed), seed) for seed in range(TRAITS)]
        planted = [_p_values(plain, _planted(webs, seed), seed)[-1] for seed in range(PLANTED)]
        yield {
            "networks": name,
            "law": law,
            **dict(zip(TERMS, np.mean(np.less_equal(found, 0.05), axis=0), strict=True)),
            "not told": np.isnan(found).mean(),
            "planted, found": np.mean(np.less_equal(planted, 0.05)),
        }


def _with_trait(webs: Collection, seed: int) -> Collection:
    codes = species_codes(webs.networks)
    values = np.random.default_rng(seed).normal(size=max(map(np.max, codes)) + 1)
    return Collection(
        replace(each, trait_columns={"trait": tuple(values[own].tolist())})
        for each, own in zip(webs.networks, codes, strict=True)
    )


def _planted(webs: Collection, seed: int) -> Collection:
    rng = np.random.default_rng(seed)

    def thinned(network: Network) -> Network:
        trait, links = np.array(network.trait_columns["trait"]), network.links.tocoo(copy=True)
        gaps = np.abs(trait[links.row] - trait[links.col - links.shape[1]])
        links.data = rng.binomial(links.data.astype(int), np.exp(EFFECT * gaps)) * 1.0
        links.eliminate_zeros()
        return replace(network, links=links.tocsr())

    return Collection(map(thinned, _with_trait(webs, seed).networks))


def _p_values(plain: Any, webs: Collection, seed: int) -> list[float]:
    networks = prepared(webs, TERMS)
    wanted = Specification.checked(networks, plain.distribution, covariates=TERMS)
    task = Task(
        networks, "iid", wanted, SearchOptions(seed, 0.05), [plain.estimate.assignment], False
    )
    return list(task.fit().coefficients["p_value"])
