"""Workbooks, R files and graph formats; size limits; and files as ecologists publish them."""

import gzip
import json
import tracemalloc

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
import xlwt
from scipy import sparse

import colsbm
from colsbm import ColsbmError
from colsbm.io import limits
from tests.conftest import DATA
from tests.readers.test_reading_tables import LINKS, links_of

LABELS = ["algae é", "snail 1", "big fish"]
FRAME = pd.DataFrame([[0, 2.5, 1], [0, 0, 3], [0, 0, 0]], LABELS, LABELS)
ROWS = [
    ["Survey of 1990"],
    [],
    ["", *LABELS],
    *([label, *row] for label, row in zip(LABELS, FRAME.to_numpy().tolist(), strict=True)),
]


def write_xlsx(path, sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)


def write_xls(path, sheets):
    book = xlwt.Workbook()
    for title, rows in sheets.items():
        sheet = book.add_sheet(title)
        for i, row in enumerate(rows):
            for j, cell in enumerate(row):
                sheet.write(i, j, cell)
    book.save(str(path))


@pytest.mark.parametrize(("suffix", "write"), [("xlsx", write_xlsx), ("xls", write_xls)])
def test_workbooks(tmp_path, suffix, write):
    path, edges = (
        tmp_path / f"book.{suffix}",
        [["prey", "predator", "weight"], *([*pair, x] for pair, x in LINKS.items())],
    )
    write(path, {"notes": [["About these data"]], "pond": ROWS, "lake": edges})
    networks = colsbm.read(path)
    assert networks.names == ["pond", "lake"]
    assert links_of(networks["pond"]) == links_of(networks["lake"]) == LINKS
    write(path, {"pond": ROWS, "about": [["author", "Smith"], ["place", "here"]]})
    with pytest.raises(ColsbmError, match=r"sheet 'about'.*select"):
        colsbm.read(path)
    assert colsbm.read(path, select="pond").names == ["pond"]


def test_a_formula_error_is_not_taken_for_an_empty_cell(tmp_path):
    write_xlsx(
        tmp_path / "book.xlsx", {"pond": [["", "a", "b"], ["a", "", 1], ["b", "#DIV/0!", ""]]}
    )
    with pytest.raises(ColsbmError, match="cell B3 holds a formula error"):
        colsbm.read(tmp_path)


def test_r_files():
    """The files were written by R; tests/data/r/write.R says how."""
    networks = colsbm.read(DATA / "r/objects.RData")
    assert networks.names == [
        "webs/matrix",
        "webs/frame",
        "webs/edges",
        "webs/sparse",
        "webs/table",
    ]
    assert all(links_of(network) == LINKS for network in networks.networks)
    unnamed = colsbm.read(DATA / "r/unnamed.rds")
    assert unnamed.names == ["unnamed/1", "unnamed/2"]
    np.testing.assert_array_equal(unnamed.networks[1].to_dense(), [[0, np.nan], [1, 0]])


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.Graph])
@pytest.mark.parametrize(
    ("suffix", "write"),
    [("graphml", nx.write_graphml), ("gml", nx.write_gml), ("net", nx.write_pajek)],
)
def test_graph_files(tmp_path, suffix, write, kind):
    graph = kind()
    graph.add_weighted_edges_from((*pair, float(x)) for pair, x in LINKS.items())
    graph.add_node("loner")
    write(graph, tmp_path / f"web.{suffix}")
    network = colsbm.read(tmp_path)["web"]
    back = {} if graph.is_directed() else {pair[::-1]: x for pair, x in LINKS.items()}
    assert (links_of(network), network.n_nodes, network.n_links) == (LINKS | back, 4, 3)


def test_two_mode_pajek_and_matrix_market(tmp_path):
    (tmp_path / "two.net").write_text("*Vertices 5 2\n*Edges\n1 3\n5 2 4\n")
    assert colsbm.read(tmp_path / "two.net", bipartite=True)["two"].to_dense().tolist() == [
        [1, 0, 0],
        [0, 0, 4],
    ]
    for matrix, kind in ((FRAME, "directed"), (FRAME + FRAME.T, "undirected")):
        scipy.io.mmwrite(tmp_path / "web.mtx", sparse.coo_array(matrix.to_numpy()))
        network = colsbm.read(tmp_path / "web.mtx")["web"]
        assert (network.kind, network.to_dense().tolist()) == (kind, matrix.to_numpy().tolist())


def test_mangal_records_with_repeated_ids_are_refused(tmp_path):
    (tmp_path / "web.json").write_text(json.dumps([{"id": 1, "node_from": 1, "node_to": 2}] * 2))
    with pytest.raises(ColsbmError, match="listed twice"):
        colsbm.read(tmp_path)


def test_huge_declared_sizes_allocate_nothing(tmp_path):
    header = "%%MatrixMarket matrix {} real general\n"
    (tmp_path / "a.net").write_text("*Vertices 9000000000\n*Arcs\n1 2\n")
    (tmp_path / "b.mtx").write_text(
        header.format("coordinate") + "9000000000 9000000000 1\n1 2 1\n"
    )
    (tmp_path / "c.mtx").write_text(header.format("coordinate") + "5 5 9000000000\n1 2 1\n")
    (tmp_path / "d.mtx").write_text(header.format("array") + "90000 90000\n1\n")
    (tmp_path / "e.graphml").write_text('<!DOCTYPE g [<!ENTITY a "aaaa">]><graphml/>')
    (tmp_path / "f.csv").write_text("," * 99_999 + "\n" * 9_999 + "x")
    (tmp_path / "g.rds").write_bytes((DATA / "r/huge_sequence.rds").read_bytes())
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(tmp_path / "h.xlsx")
    tracemalloc.start()
    for path in tmp_path.iterdir():
        with pytest.raises(ColsbmError, match=r"limit|declares"):
            colsbm.read(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 200e6


def test_limits_on_file_size(monkeypatch, tmp_path):
    (tmp_path / "web.csv.gz").write_bytes(gzip.compress(b"0," * 10_000))
    for limit, message in (
        ("MAX_UNPACKED_BYTES", "once unpacked"),
        ("MAX_FILE_BYTES", "bytes, over the limit of 10"),
    ):
        monkeypatch.setattr(limits, limit, 10)
        with pytest.raises(ColsbmError, match=message):
            colsbm.read(tmp_path)


@pytest.mark.parametrize(
    ("name", "doubt", "options", "expected"),
    [
        ("globalweb_WEB3.csv", None, {}, (24, 34, 0)),
        ("globalweb_WEB41.csv", "'tuna'", {"repeated": "number"}, (19, 52, 0)),
        (
            "globalweb_WEB153.csv",
            "Empoasca fabae, predatory mite",
            {"negative": "present"},
            (7, 10, 0),
        ),
        ("globalweb_WEB216.csv", "nearly match", {"align": "nearest"}, (58, 126, 0)),
        ("globalweb_WEB271.csv", None, {}, (50, 435, 5)),
        ("weboflife_FW_009.csv", None, {}, (40, 241, 0)),
        ("weboflife_FW_012_01.csv", None, {}, (58, 126, 0)),
        ("nzstream_Venlaw.csv", None, {}, (69, 187, 0)),
        ("gateway_not_mown_ClControl2.csv", None, {}, (97, 768, 8)),
        ("cheddar_Stream12_trophic.links.csv", None, {}, (10, 17, 1)),
        ("pajek_CrystalD.paj", None, {}, (24, 99, 1)),
        ("asnr_Network_697.graphml", None, {}, (11, 11, 0)),
        ("mangal_100_interactions.json", None, {}, (14, 32, 0)),
    ],
)
def test_published_food_webs(shared, name, doubt, options, expected):
    if doubt:
        with pytest.raises(ColsbmError, match=doubt):
            colsbm.read(shared / "user-files" / name)
    (network,) = colsbm.read(shared / "user-files" / name, **options).networks
    assert (network.n_nodes, network.n_links, network.self_loops) == expected


def test_a_consumer_column_that_comes_first_is_not_reversed(shared):
    (network,) = colsbm.read(shared / "user-files/gateway_not_mown_ClControl2.csv").networks
    assert ("Araneidae", "Emberiza schoeniclus") in links_of(network)


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("weboflife_M_PL_069_03.csv", {"drop_rows": "Abundance"}, ((7, 4), 15, 1121)),
        ("weboflife_A_HP_015.csv", {"drop_columns": "Num. of hosts sampled"}, ((3, 7), 12, 252)),
        ("iwdb_ino_matr_f.txt", {}, ((91, 42), 281, 1459)),
    ],
)
def test_published_bipartite_networks(shared, name, options, expected):
    for given in ({}, options):
        (network,) = colsbm.read(shared / "user-files" / name, bipartite=True, **given).networks
        assert (network.side_sizes, network.n_links, network.total_weight) == expected


def test_published_r_tables(pollinators):
    assert len(pollinators) == 15
    assert (pollinators["medan2002rb"].side_sizes, pollinators["medan2002rb"].n_links) == (
        (72, 23),
        125,
    )
