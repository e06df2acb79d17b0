import os
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings

import colsbm

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# The test servers are on this machine.
os.environ["NO_PROXY"] = os.environ["no_proxy"] = "127.0.0.1"
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parents[1]
DATA = Path(__file__).parent / "data"
CHAIN = np.array([[0.02, 0.6, 0.1], [0.02, 0.05, 0.7], [0.02, 0.02, 0.2]])


@pytest.fixture(scope="session")
def shared():
    folder = ROOT.parent / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("needs the third-party data in ../shared, which the project does not ship")
    return folder


@pytest.fixture(scope="session")
def stream_webs(shared):
    return colsbm.read(
        shared / "data/foodwebs.rda", select=["M_Martins", "NC_Cooper", "NC_Herlzier"]
    )


@pytest.fixture(scope="session")
def pollinators(shared):
    return colsbm.read(shared / "data/dorebipartite.rda", bipartite=True)


@pytest.fixture(scope="session")
def chains():
    """Three simulated food chains with one structure."""
    return colsbm.simulate({"a": 40, "b": 30, "c": 35}, CHAIN, [0.4, 0.35, 0.25], seed=0)


@pytest.fixture(scope="session")
def chain_fit(chains):
    return colsbm.fit(chains.networks, "pi")


@pytest.fixture(scope="session")
def two_kinds():
    """Three simulated chains and three networks of communities."""
    connectivity = [CHAIN] * 3 + [0.04 + 0.5 * np.eye(3)] * 3
    return colsbm.simulate(dict.fromkeys("abcxyz", 40), connectivity, [0.4, 0.3, 0.3], seed=0)


@pytest.fixture(scope="session")
def two_groups(two_kinds):
    return colsbm.partition(two_kinds.networks, "iid")


@pytest.fixture
def no_degree_test(monkeypatch):
    """Its copies take most of a check's time, so tests of other answers leave them out."""
    monkeypatch.setattr("colsbm.checks.subject.SHUFFLES", 0)
