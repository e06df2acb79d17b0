"""The bound and BIC-L against the R package, and their invariances."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import block_diag

import colsbm
from colsbm.model.criterion import Parameters, block_model, evaluate
from colsbm.model.laws import law_named
from colsbm.model.variants import variant_named
from tests.conftest import DATA

CASES = sorted((DATA / "criterion").glob("*.json"))


def criterion_at(case, networks):
    memberships = [np.array(tau) for tau in case["tau"]]
    parameters = Parameters(*(np.array(case[key]) for key in ("alpha", "pi", "delta", "support")))
    variant, law = variant_named(case["model"], networks.kind), law_named(case["distribution"])
    model = block_model(networks.networks, variant, law, case.get("shape", (len(case["alpha"]),)))
    return evaluate(model, networks.networks, memberships, parameters)


def assert_agrees(case, networks):
    ours = criterion_at(case, networks)
    assert (ours.bound, ours.bicl) == pytest.approx((case["bound"], case["bicl"]), abs=1e-6, rel=0)


def networks_of(case):
    return colsbm.Collection(
        [np.array(each, float) for each in case["matrices"]], directed=case["directed"]
    )


def test_all_reference_cases_are_here():
    assert len(CASES) == 24


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_agrees_with_r_on_simulated_cases(path):
    case = json.loads(path.read_text())
    assert_agrees(case, networks_of(case))


@pytest.mark.parametrize("model", ["iid", "pi"])
def test_agrees_with_r_on_the_stream_webs(shared, stream_webs, model):
    case = json.loads((shared / f"reference/stream_{model}.json").read_text())
    assert_agrees(case, stream_webs[case["networks"]])


@pytest.mark.parametrize("model", ["iid", "pirho"])
def test_agrees_with_r_on_bipartite_networks(shared, pollinators, model):
    case = json.loads((shared / f"reference/bipartite_{model}.json").read_text())
    alpha = np.array(case["alpha"])
    n_rows, n_columns = alpha.shape
    case |= {
        "shape": alpha.shape,
        "tau": list(map(block_diag, case["row_tau"], case["column_tau"])),
        "alpha": np.block(
            [[np.zeros((n_rows,) * 2), alpha], [alpha.T, np.zeros((n_columns,) * 2)]]
        ),
        "pi": np.hstack([case["pi"], case["rho"]]),
        "support": np.hstack([case["row_support"], case["column_support"]]),
        "delta": [1.0, 1.0],
    }
    assert_agrees(case, pollinators[case["networks"]])


@given(st.sampled_from(CASES), st.integers(0, 2**32))
def test_relabelling_nodes_and_blocks_changes_nothing(path, seed):
    case, rng = json.loads(path.read_text()), np.random.default_rng(seed)
    blocks = rng.permutation(len(case["alpha"]))
    orders = [rng.permutation(len(each)) for each in case["tau"]]
    relabelled = case | {
        "matrices": [
            np.array(x, float)[np.ix_(o, o)] for x, o in zip(case["matrices"], orders, strict=True)
        ],
        "tau": [
            np.array(tau)[np.ix_(o, blocks)] for tau, o in zip(case["tau"], orders, strict=True)
        ],
        "alpha": np.array(case["alpha"])[np.ix_(blocks, blocks)],
        "pi": np.array(case["pi"])[:, blocks],
        "support": np.array(case["support"])[:, blocks],
    }
    expected = criterion_at(case, networks_of(case))
    assert criterion_at(relabelled, networks_of(relabelled)) == pytest.approx(expected, abs=1e-9)
