"""Small simulated collections of every kind."""

import itertools

import numpy as np

import colsbm
from colsbm.model.variants import variants_of

KINDS = ("directed", "undirected", "bipartite")
DATA_CASES = list(itertools.product(KINDS, ("bernoulli", "poisson"), (False, True)))
MODEL_CASES = [(*case, model) for case in DATA_CASES for model in variants_of(case[0])]


def switches(kind):
    return {"bipartite": True} if kind == "bipartite" else {"directed": kind == "directed"}


def small_collection(kind, distribution, missing, seed=0, sizes=(16, 11, 14)):
    rng = np.random.default_rng(seed)
    rates = np.array([[0.8, 0.1], [0.4 if kind == "directed" else 0.1, 0.5]])
    bipartite = kind == "bipartite"
    networks, _ = colsbm.simulate(
        [(size, size - 3) for size in sizes] if bipartite else sizes,
        rates * (4 if distribution == "poisson" else 1),
        ([0.5, 0.5],) * 2 if bipartite else [0.5, 0.5],
        density=np.linspace(1, 0.7, len(sizes)),
        distribution=distribution,
        seed=rng,
        **switches(kind),
    )
    matrices = {}
    for network in networks.networks:
        hidden = rng.random(network.links.shape) < 0.1 * missing
        hidden = hidden | hidden.T if kind == "undirected" else hidden
        matrices[network.name] = np.where(hidden, np.nan, network.to_dense())
    return colsbm.Collection(matrices, **switches(kind))
