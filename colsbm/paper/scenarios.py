"""The five simulation studies of the paper's supplement. Each function is one replicate."""

from typing import Any

import numpy as np

from colsbm.arrays import Array
from colsbm.clustering.partitioning import partition
from colsbm.fitting import fit
from colsbm.inference.assignment import Assignment
from colsbm.io.replicates import Row, random_stream
from colsbm.model.blocks import pairs_met
from colsbm.model.scores import adjusted_rand_index, connectivity_rmse, support_recovered
from colsbm.model.simulation import Simulation, simulate
from colsbm.model.variants import UNIPARTITE, Variant
from colsbm.search.options import SearchOptions
from colsbm.specification import Specification
from colsbm.tasks import Task

Rng = np.random.Generator
CONTRAST = np.array([[3, 2, 1, -1], [2, 2, -1, 1], [1, -1, 1, 2], [-1, 1, 2, 0]])
ASSORTATIVE = 1.5 * np.eye(3) - 0.5
CORE_PERIPHERY = np.array([[1.5, 1, 0.5], [1, 0.5, 0], [0.5, 0, -0.5]])
DISASSORTATIVE = 1 - 1.5 * np.eye(3)
UNEQUAL = np.array([0.2, 0.3, 0.5])
COMPANIONS = {
    "none": [],
    "90": [0],
    "90+90": [0, 1],
    "120": [2],
    "120+120": [2, 3],
    "all": [0, 1, 2, 3],
}
# With one block the models coincide, and rounding must not pick a winner.
TIE = 1e-6


def accuracy(epsilon: float, rng: Rng, **settings: Any) -> list[Row]:
    """Two networks that each lack one of four blocks, as the blocks grow apart."""
    proportions = np.zeros((2, 4))
    while (proportions == 0).all(0).any():
        proportions = rng.permuted([[0.2, 0.4, 0.4, 0], [0, 1 / 3, 1 / 3, 1 / 3]], axis=1)
    support, connectivity = proportions > 0, 0.25 + epsilon * CONTRAST
    data = simulate([120, 120], connectivity, proportions, directed=False, seed=rng)
    pi, iid, sep = (_fit(data, model, settings) for model in ("pi", "iid", "sep"))
    four = pi if pi.n_blocks == 4 else _fit(data, "pi", settings | {"n_blocks": 4})
    found, truth = _blocks(pi), list(data.blocks.values())
    row = {
        "pi_beats_sep": int(pi.bicl > sep.bicl + TIE),
        "pi_beats_iid": int(pi.bicl > iid.bicl + TIE),
        "fewer_blocks": int(pi.n_blocks < 4),
        "right_blocks": int(pi.n_blocks == 4),
        "more_blocks": int(pi.n_blocks > 4),
        "support_recovered": int(support_recovered(four.support, support)),
        # The two blocks that never meet have no connectivity to estimate, and fits report zero.
        "rmse": connectivity_rmse(four.connectivity, connectivity * pairs_met(support).any(0)),
        "mean_ari": float(np.mean(list(map(adjusted_rand_index, found, truth)))),
        "joint_ari": adjusted_rand_index(np.concatenate(found), np.concatenate(truth)),
        "search_missed": _missed(pi.bicl, bicl_from_truth(data, "pi", settings["seed"])),
    }
    return [row]


def proportions(epsilon: float, rng: Rng, **settings: Any) -> list[Row]:
    """Two networks whose block proportions drift apart."""
    shares = [np.full(3, 1 / 3), rng.permutation(1 / 3 + epsilon * np.array([-1, 0, 1]))]
    data = simulate([90, 90], 0.25 + 0.16 * CONTRAST[:3, :3], shares, directed=False, seed=rng)
    fits = {model: _fit(data, model, settings) for model in ("iid", "pi", "sep")}
    winner, pi = max(fits, key=lambda model: fits[model].bicl), fits["pi"]
    three = pi if pi.n_blocks == 3 else _fit(data, "pi", settings | {"n_blocks": 3})
    row = {f"{model}_chosen": int(model == winner) for model in fits} | {
        "right_blocks": int(pi.n_blocks == 3),
        "support_recovered": int(three.support.all()),
        "search_missed": _missed(pi.bicl, bicl_from_truth(data, "pi", settings["seed"])),
    }
    return [row]


def partitions(epsilon: float, rng: Rng, **settings: Any) -> list[Row]:
    """Three groups of three networks: assortative, core-periphery and disassortative."""
    truth, rows = np.arange(9) // 3, []
    connectivity = 0.3 + epsilon * np.array([ASSORTATIVE, CORE_PERIPHERY, DISASSORTATIVE])[truth]
    for variant in UNIPARTITE:
        density = np.tile([1, 0.75, 0.5], 3) ** variant.free_density
        shares = _shares(variant, 9, rng)
        data = simulate([75] * 9, connectivity, shares, density=density, directed=False, seed=rng)
        result, names = partition(data.networks, variant.name, **settings), data.networks.names
        leaf = {name: index for index, each in enumerate(result.tree.leaves) for name in each.names}
        true_score = sum(
            bicl_from_truth(_part(data, names[first : first + 3]), variant.name, settings["seed"])
            for first in (0, 3, 6)
        )
        rows.append(
            {
                "model": variant.name,
                "n_groups": len(result.groups),
                "ari": adjusted_rand_index(list(result.labels.values()), truth),
                "unrefined_ari": adjusted_rand_index([leaf[name] for name in names], truth),
                "search_missed": _missed(result.score, true_score),
            }
        )
    return rows


def finer_blocks(epsilon: float, rng: Rng, **settings: Any) -> list[Row]:
    """A small core-periphery network, fitted alone and with larger ones."""
    rows = []
    for variant in UNIPARTITE:
        density = np.array([1, 1, 1, 1, 0.5]) ** variant.free_density
        connectivity, shares = 0.3 + epsilon * CORE_PERIPHERY, _shares(variant, 5, rng)
        sizes = [90, 90, 120, 120, 60]
        data = simulate(sizes, connectivity, shares, density=density, directed=False, seed=rng)
        names = data.networks.names
        for companions, chosen in COMPANIONS.items():
            part = _part(data, [names[index] for index in (*chosen, -1)])
            model = variant.name if chosen else "iid"
            result = _fit(part, model, settings)
            rows.append(
                {
                    "model": variant.name,
                    "companions": companions,
                    "n_blocks": result.n_blocks,
                    "right_blocks": int(result.n_blocks == 3),
                    "ari": adjusted_rand_index(_blocks(result)[-1], data.blocks[names[-1]]),
                    "search_missed": _missed(
                        result.bicl, bicl_from_truth(part, model, settings["seed"])
                    ),
                }
            )
    return rows


def sizes(n_nodes: float, rng: Rng, **settings: Any) -> list[Row]:
    """An assortative network beside a random one of growing size. They share nothing."""
    assortative = 0.1 + np.diag([0.45, 0.4, 0.35])
    connectivity, shares = [assortative, np.full((3, 3), 0.25)], [[0.4, 0.3, 0.3], [1, 0, 0]]
    data = simulate([64, int(n_nodes)], connectivity, shares, seed=rng)
    fits = [_fit(data, model, settings) for model in ("sep", *(each.name for each in UNIPARTITE))]
    # For a joint model, the nearest thing to the truth gives the random network a fourth block.
    apart = data._replace(
        blocks={
            name: blocks + 3 * index for index, (name, blocks) in enumerate(data.blocks.items())
        }
    )
    rows = []
    for result in fits:
        structured, random = map(adjusted_rand_index, _blocks(result), data.blocks.values())
        row = {"model": result.model, "ari_assortative": structured, "ari_random": random}
        from_truth = (
            bicl_from_truth(apart, result.model, settings["seed"])
            if result.model != "sep"
            else -np.inf
        )
        rows.append(
            row
            | {
                "bicl_minus_sep": result.bicl - fits[0].bicl,
                "search_missed": _missed(result.bicl, from_truth),
            }
        )
    return rows


# Each scenario, and the name of the value that it varies.
SCENARIOS: dict[str, tuple[Any, str]] = {
    "accuracy": (accuracy, "epsilon"),
    "proportions": (proportions, "epsilon"),
    "partitions": (partitions, "epsilon"),
    "finer_blocks": (finer_blocks, "epsilon"),
    "sizes": (sizes, "n_nodes"),
}


def run_replicate(
    scenario: str, value: float, replicate: int, seed: int, effort: float
) -> list[Row]:
    run, varied = SCENARIOS[scenario]
    rng = random_stream(seed, scenario, float(value), replicate)
    rows = run(value, rng, seed=int(rng.integers(2**31)), effort=effort)
    return [{varied: value, "replicate": replicate} | row for row in rows]


def _fit(data: Simulation, model: str, settings: dict[str, Any]) -> Any:
    return fit(data.networks, model, **settings)


def _blocks(result: Any) -> list[Array]:
    return [table.to_numpy().argmax(1) for table in result.memberships.values()]


def _part(data: Simulation, names: list[str]) -> Simulation:
    return Simulation(data.networks[names], {name: data.blocks[name] for name in names})


def _shares(variant: Variant, count: int, rng: Rng) -> Array:
    shares = np.tile(UNEQUAL, (count, 1))
    if any(variant.free_proportions):
        shares[1:] = rng.permuted(shares[1:], axis=1)
    return shares


def bicl_from_truth(data: Simulation, model: str, seed: int) -> float:
    """The BIC-L of a fit that starts from the true blocks, which shows a search that fell short."""
    n_blocks = int(max(blocks.max() for blocks in data.blocks.values()))
    memberships = [np.eye(n_blocks)[blocks - 1] for blocks in data.blocks.values()]
    support = np.array([each.any(0) for each in memberships])
    truth = Assignment((n_blocks,), memberships, support, np.ones(len(support)))
    truth = truth.of_networks(range(len(support)))
    wanted = Specification.checked(data.networks, "bernoulli", n_blocks=truth.shape[0])
    search = SearchOptions(seed, effort=0.01)
    return Task(data.networks, model, wanted, search, [truth], from_scratch=False).fit().bicl


def _missed(found: float, from_truth: float) -> int:
    return int(from_truth > found + 0.5)
