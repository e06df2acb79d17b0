"""Checked downloads and the Mangal client, against servers on this machine."""

import hashlib
import json
from contextlib import nullcontext
from types import SimpleNamespace

import pytest

import colsbm
from colsbm import ColsbmError
from colsbm.io.download import fetch
from colsbm.io.http import Retries
from colsbm.io.mangal import Mangal
from colsbm.study.definition.data import read_collection
from tests.conftest import ROOT
from tests.servers import a_file, mangal_api, mangal_tables, serving

CONTENT = b"published data" * 100
SHA256 = hashlib.sha256(CONTENT).hexdigest()
QUICK = Retries(backoff=0.001, timeout=(2, 2))


@pytest.fixture(autouse=True)
def no_data_folder(monkeypatch):
    monkeypatch.delenv("COLSBM_DATA", raising=False)


@pytest.mark.parametrize("faults", [[], [503, 503], ["cut"], ["stall"]])
def test_a_download_survives_passing_faults(tmp_path, faults):
    with serving(a_file(CONTENT), faults) as server:
        fetch(f"{server.url}/webs.rda", SHA256, tmp_path / "out", QUICK)
    assert (tmp_path / "out").read_bytes() == CONTENT
    assert len(server.requests) == len(faults) + 1


@pytest.mark.parametrize(
    ("faults", "message", "requests"),
    [
        (["cut"] * 9, "Get webs.rda .* variable COLSBM_DATA", 4),
        ([503] * 9, "HTTP 503", 4),
        ([404], "HTTP 404.*COLSBM_DATA", 1),
        (["html"], f"sha256 .* not {SHA256}", 1),
    ],
)
def test_a_failed_download_leaves_nothing(tmp_path, faults, message, requests):
    with serving(a_file(CONTENT), faults) as server, pytest.raises(ColsbmError, match=message):
        fetch(f"{server.url}/webs.rda", SHA256, tmp_path / "out", QUICK)
    assert not list(tmp_path.iterdir())
    assert len(server.requests) == requests


def test_a_local_copy_is_preferred_and_checked(monkeypatch, tmp_path):
    monkeypatch.setenv("COLSBM_DATA", str(tmp_path))
    with serving(a_file(CONTENT)) as server:
        (tmp_path / "webs.rda").write_bytes(CONTENT)
        fetch(f"{server.url}/webs.rda", SHA256, tmp_path / "out", QUICK)
        (tmp_path / "webs.rda").write_bytes(b"another file")
        with pytest.raises(ColsbmError, match=r"webs\.rda has the sha256"):
            fetch(f"{server.url}/webs.rda", SHA256, tmp_path / "out", QUICK)
    assert (server.requests, (tmp_path / "out").read_bytes()) == ([], CONTENT)


def tables():
    """Network 1 is a chain of 30, network 2 has namesakes and an absence, network 3 no links."""
    networks = [
        {"id": key, "name": f"web {key}", "dataset_id": 7 + (key == 3)} for key in (1, 2, 3)
    ]
    nodes = [{"id": key, "original_name": f"s{key}", "network_id": 1} for key in range(30)]
    nodes += [
        {"id": key, "original_name": name, "network_id": key // 100}
        for key, name in [(200, "fish"), (201, "fish"), (202, "alga"), (300, "a"), (301, "b")]
    ]
    pairs = [(1, key + 1, key, "predation", 1) for key in range(29)]
    pairs += [
        (2, 200, 202, "herbivory", 1),
        (2, 200, 202, "herbivory", 1),
        (2, 201, 202, "herbivory", 0),
    ]
    keys = ("network_id", "node_from", "node_to", "type", "value")
    links = [
        dict(zip(keys, pair, strict=True), id=key, direction="directed")
        for key, pair in enumerate(pairs)
    ]
    return {"network": networks, "node": nodes, "interaction": links}


def client(server, tmp_path):
    return Mangal(tmp_path / "cache", f"{server.url}/api/v2/", QUICK)


def as_networks(bundles, tmp_path):
    (tmp_path / "webs.json").write_text(json.dumps(bundles))
    return colsbm.read(tmp_path / "webs.json")


@pytest.mark.parametrize("fault", [None, 503, 500, "cut", "empty", "blank", "html"])
def test_networks_arrive_whole_and_are_cached(tmp_path, fault):
    with serving(mangal_api(tables(), largest_page=7), [fault, None] * 12) as server:
        bundles = client(server, tmp_path).networks(ids=[3], datasets=[7])
    assert client(server, tmp_path).networks(ids=[3], datasets=[7]) == bundles
    networks = as_networks(bundles, tmp_path)
    assert networks.table[["nodes", "links"]].to_numpy().tolist() == [[2, 0], [30, 29], [3, 1]]
    assert networks["web 1"].to_dense()[0, 1] == 1
    assert networks["web 2"].labels == ("fish", "fish (2)", "alga")
    assert dict(networks["web 3"].metadata) == {"network_id": "3", "dataset_id": "8"}


def test_selection_by_type_and_size(tmp_path):
    with serving(mangal_api(tables())) as server:
        mangal = client(server, tmp_path)
        for query, expected in [
            ({"interaction_type": "herbivory"}, [2]),
            ({"datasets": [7], "interaction_type": "predation"}, [1]),
            ({"datasets": [7, 8], "min_nodes": 3, "max_nodes": 10}, [2]),
        ]:
            assert [bundle["network"]["id"] for bundle in mangal.networks(**query)] == expected
        for query, message in [
            ({"ids": [99]}, "network/99 .HTTP 404"),
            ({"datasets": [99]}, "data set 99"),
            ({"interaction_type": "none"}, "No Mangal network matches"),
        ]:
            with pytest.raises(ColsbmError, match=message):
                mangal.networks(**query)


def test_unsorted_pages_never_give_a_partial_network(tmp_path):
    with serving(mangal_api(tables(), sorts=False, largest_page=7)) as server:
        with pytest.raises(ColsbmError, match="distinct rows of 30"):
            client(server, tmp_path).networks(ids=[1])
        server.answer = mangal_api(tables(), largest_page=7)
        assert len(client(server, tmp_path).networks(ids=[1])[0]["nodes"]) == 30


def test_recorded_replies(shared, tmp_path):
    def answer(path, query):
        name = path.removeprefix("/api/v2/").replace("/", "_")
        if "network_id" in query:
            name += f"_network_id_{query['network_id']}_count_100"
        names = [f"{name}_page_{query.get('page')}", name]
        files = [
            shared / f"mangal/replies/{prefix}{each}.json"
            for each in names
            for prefix in ("", "2020_")
        ]
        reply = json.loads(next(file for file in files if file.exists()).read_text())
        headers = {
            key.title(): value
            for key, value in reply["headers"].items()
            if key.lower() == "content-range"
        }
        return reply["status"], headers, json.dumps(reply["body"]).encode()

    with serving(answer) as server:
        mangal = client(server, tmp_path)
        bundles = mangal.networks(ids=[100, 86])
        with pytest.raises(ColsbmError, match="100 distinct rows of 149"):
            mangal.networks(ids=[1099])
        with pytest.raises(ColsbmError, match="404"):
            mangal.networks(ids=[100000000])
    assert [len(bundle["interactions"]) for bundle in bundles] == [32, 189]
    antarctic = as_networks(bundles, tmp_path).networks[0]
    assert (antarctic.n_nodes, antarctic.n_links) == (14, 32)
    assert (
        antarctic.to_dense()[
            antarctic.labels.index("Euphausia superba"), antarctic.labels.index("baleen whales")
        ]
        == 1
    )


def test_the_67_complete_networks(shared, tmp_path):
    known = mangal_tables(shared / "mangal")
    with serving(mangal_api(known)) as server:
        bundles = client(server, tmp_path).networks(ids=[row["id"] for row in known["network"]])
    (tmp_path / "all.mangal.json").write_text(json.dumps(bundles))
    table = read_collection(
        [str(tmp_path / "all.mangal.json")], {}, str(ROOT / "config/mangal_networks.csv")
    ).table
    assert (len(table), table["nodes"].sum(), table["links"].sum()) == (67, 3395, 17777)


@pytest.mark.parametrize(("asked", "waits"), [("7", [0, 7]), ("soon", [0, 0.5]), ("3600", [0])])
def test_retry_after_is_honoured_up_to_a_limit(monkeypatch, asked, waits):
    slept, replies = [], iter([(429, {"Retry-After": asked}), (200, {})])

    def get(*_, **__):
        status, headers = next(replies)
        return SimpleNamespace(status_code=status, headers=headers, ok=status == 200)

    monkeypatch.setattr("colsbm.io.http.time.sleep", slept.append)
    refusal = pytest.raises(ColsbmError, match="3600 s") if len(waits) == 1 else nullcontext()
    with refusal:
        Retries().run(lambda: Retries().get(SimpleNamespace(get=get), "url"), "it")
    assert slept == waits
