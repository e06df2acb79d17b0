"""The real networks of the placebos, and the things that a placebo does to them."""

import os
import warnings
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
from scipy import sparse

from benchmarks.published import shipped_collection
from colsbm import Collection, ColsbmError, read
from colsbm.networks import Network
from colsbm.networks.sampling import thinned_to
from colsbm.networks.species import species_of

SHIPPED = {
    "stream": ("paper", "stream"),
    "pH": ("body_mass", "streams"),
    "Tinoco": ("hummingbirds", "visits"),
    "Seychelles": ("seychelles", "visits"),
}


@cache
def real(name: str, *, presences: bool = False) -> Collection:
    with warnings.catch_warnings(action="ignore"):
        webs = _vazquez() if name == "Vázquez" else shipped_collection(*SHIPPED[name])
    return Collection(each.binarised() for each in webs.networks) if presences else webs


def largest(webs: Collection, count: int) -> Collection:
    return Collection(sorted(webs.networks, key=lambda each: -each.total_weight)[:count])


def random_half(webs: Collection, rng: np.random.Generator) -> set[str]:
    return set(rng.permutation(webs.names)[: len(webs) // 2])


def thinned(webs: Collection, names: Iterable[str], rng: np.random.Generator) -> Collection:
    """These networks keep a quarter of their visits."""
    seed = int(rng.integers(2**31))
    return Collection(
        thinned_to(each, int(each.total_weight / 4), seed, False) if each.name in names else each
        for each in webs.networks
    )


def with_dealt_clumps(network: Network, rng: np.random.Generator) -> Network:
    """Each link's visits stay together, and keep their row, but go to a column at random."""
    cells = network.links.tocoo()
    return _with_links(network, cells.data, cells.row, rng.permutation(cells.col))


def with_dealt_visits(network: Network, rng: np.random.Generator) -> Network:
    """Every visit goes to a plant at random, so all species keep their totals."""
    cells = network.links.tocoo()
    rows, columns = (each.repeat(cells.data.astype(int)) for each in cells.coords)
    return _with_links(network, np.ones(len(rows)), rng.permutation(rows), columns)


def with_dealt_names(network: Network, rng: np.random.Generator) -> Network:
    sides = np.split(np.array(species_of(network), object), network.side_sizes[:-1])
    return replace(network, species=tuple(np.concatenate(list(map(rng.permutation, sides)))))


def _with_links(network: Network, *entries: np.ndarray) -> Network:
    weights, rows, columns = entries
    return replace(network, links=sparse.csr_array((weights, (rows, columns)), network.links.shape))


def _vazquez() -> Collection:
    folder = Path(os.environ.get("COLSBM_DATA", "data"), "vazquez")
    if not folder.is_dir():
        raise ColsbmError(f"it needs the eight Vázquez networks of R's bipartite in {folder}.")
    return read(folder, bipartite=True)
