"""The best fits known on published data, with default settings."""

import pytest

import colsbm
from benchmarks.published import EIGHT, MEDAN
from colsbm.study.definition.data import read_collection
from tests.conftest import ROOT

BEST_KNOWN = {"sep": -2078.9, "iid": -1960.3, "pi": -1980.4, "delta": -1964.1, "deltapi": -1983.4}


@pytest.fixture(scope="module")
def mangal_webs(shared):
    files, catalogue = [str(shared / "data/mg1.RData")], str(ROOT / "config/mangal_networks.csv")
    return read_collection(files, {"rows": "consumers"}, catalogue)


@pytest.mark.parametrize("model", BEST_KNOWN)
def test_stream_webs(stream_webs, model):
    found = [colsbm.fit(stream_webs, model, seed=seed).bicl for seed in range(10)]
    assert min(found) >= BEST_KNOWN[model] - 0.5


@pytest.mark.parametrize(
    ("names", "model", "r_colsbm"),
    [
        (MEDAN, "sep", -640.7),
        (MEDAN, "iid", -632.0),
        (MEDAN, "pirho", -635.4),
        (EIGHT, "iid", -2128.6),
    ],
)
def test_pollination_networks(pollinators, names, model, r_colsbm):
    found = [colsbm.fit(pollinators[names], model, seed=seed).bicl for seed in range(5)]
    assert round(min(found), 1) >= r_colsbm


def test_the_mangal_snapshot_is_read_with_rows_as_consumers(mangal_webs):
    table = mangal_webs.table
    assert (len(table), table["nodes"].sum(), table["links"].sum()) == (67, 3395, 15019)
    antarctic = mangal_webs["lancraft_1991_19880620_88"]
    assert (
        antarctic.links[antarctic.labels.index("Diatoms"), antarctic.labels.index("E. superba")]
        == 1
    )


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_mangal_webs(mangal_webs, seed):
    result = colsbm.partition(mangal_webs, "pi", seed=seed)
    assert colsbm.fit(mangal_webs, "sep", seed=seed).bicl >= -33335
    assert result.whole.bicl >= -30200
    assert result.score >= -29950
