"""Oversized input is refused before it takes memory, and large input within the limits is lean."""

import gzip
import json
import tracemalloc
import zipfile
from contextlib import contextmanager

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt

import colsbm
from colsbm import ColsbmError
from colsbm.readers import survey
from colsbm.readers.tables import delimited, large_matrix


@contextmanager
def refused(message, megabytes=40):
    tracemalloc.start()
    try:
        with pytest.raises(ColsbmError, match=message):
            yield
        assert tracemalloc.get_traced_memory()[1] < megabytes * 2**20
    finally:
        tracemalloc.stop()


def test_stray_cells_in_workbooks(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["AU1048576"] = 1
    book.save(tmp_path / "a.xlsx")
    old = xlwt.Workbook()
    for number in range(10):
        old.add_sheet(str(number)).write(65535, 255, 1)
    old.save(str(tmp_path / "a.xls"))
    for name, place in (("a.xlsx", "1,048,576 and column 47"), ("a.xls", "65,536 and column 256")):
        with refused(f"{name}.*row {place}.*stray"):
            colsbm.read(tmp_path / name)


def test_cells_are_counted_before_they_are_parsed(monkeypatch, tmp_path):
    monkeypatch.setattr(delimited, "MAX_CELLS", 5_000_000)
    for separator in ", ":
        (tmp_path / "a.csv.gz").write_bytes(
            gzip.compress((f"0{separator}" * 2999 + "1\n").encode() * 3000, 1)
        )
        with refused("cells, over the limit", megabytes=60):
            colsbm.read(tmp_path / "a.csv.gz")


def test_declared_sizes(monkeypatch, tmp_path):
    banner = "%%MatrixMarket matrix coordinate pattern general\n2000000 2000000 3000000\n"
    (tmp_path / "a.mtx").write_text(banner + "1 2\n" * 3_000_000)
    with refused("2,000,000 nodes", megabytes=60):
        colsbm.read(tmp_path / "a.mtx")
    (tmp_path / "a.paj").write_text("*Network a\n*Vertices 1000000\n" * 200)
    with refused("nodes in all"):
        colsbm.read(tmp_path / "a.paj")
    monkeypatch.setattr(survey, "MAX_COLLECTION_NODES", 5)
    for name in "bc":
        (tmp_path / f"{name}.net").write_text("*Vertices 3\n*Arcs\n1 2\n")
    with refused("the collection, up to .*c.net"):
        colsbm.read([tmp_path / "b.net", tmp_path / "c.net"])


def test_arrays_that_a_manifest_does_not_list(chain_fit, tmp_path):
    chain_fit.save(tmp_path / "a")
    with zipfile.ZipFile(tmp_path / "a") as archive:
        manifest = json.loads(archive.read("manifest.json"))
    with zipfile.ZipFile(tmp_path / "a", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("manifest.json", json.dumps(manifest))
        archive.writestr("arrays.bin", bytes(100_000_000))
    with refused("damaged.*100,000,000 bytes"):
        colsbm.load(tmp_path / "a")


def test_too_many_blocks():
    networks, _ = colsbm.simulate([6000], [[0.001]], [1])
    with refused("limit of 200 roles"):
        colsbm.fit(networks, n_blocks=5000)


@pytest.mark.parametrize("labels", [{}, {"index": False}, {"index": False, "header": False}])
@pytest.mark.parametrize("zero", ["0", ""])
def test_a_large_matrix_read_in_batches_is_the_same(monkeypatch, tmp_path, labels, zero):
    rng, names = np.random.default_rng(0), [f"taxon {n}" for n in range(60)]
    cells = rng.choice([zero, zero, "1", "2.5", "NA"], (60, 60))
    cells[0] = cells[:, 0] = "1"
    pd.DataFrame(cells, names, names).to_csv(tmp_path / "a.csv", **labels)
    whole = colsbm.read(tmp_path, blank="zero")
    for name, value in (("MIN_CELLS", 0), ("MIN_WIDTH", 0), ("CELLS_AT_ONCE", 500)):
        monkeypatch.setattr(large_matrix, name, value)
    monkeypatch.setattr("colsbm.readers.text_files.grid_of", None)
    assert colsbm.read(tmp_path, blank="zero").digest == whole.digest
