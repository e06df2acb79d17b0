"""Small invented files, each after a kind of published one."""

import json
import re
import shutil
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import colsbm
from colsbm import ColsbmError, DoubtWarning
from tests.conftest import DATA
from tests.readers.test_reading_tables import links_of
from tests.studies import colsbm_command

CASES = DATA / "cases"
BIPARTITE = {"bipartite": True}
pytestmark = pytest.mark.filterwarnings("error::colsbm.DoubtWarning")


@pytest.mark.parametrize(
    ("file", "options", "sizes", "n_links", "weight"),
    [
        ("tables/dotted_weight.csv", BIPARTITE, (2, 3), 4, 31),
        ("tables/effort_column.csv", BIPARTITE, (3, 2), 4, 11),
        ("tables/three_header_rows.csv", BIPARTITE, (4, 3), 5, 14),
        ("tables/id_and_name.txt", {}, (4,), 4, 4),
        ("tables/sample_size_suffix.csv", {}, (5,), 5, 5),
        ("tables/two_brackets.csv", {}, (4,), 4, 4),
        ("tables/trace.csv", {"binarise": True}, (4,), 4, 4),
        ("tables/one_minus_sum.csv", {"drop_rows": ["Sum", "(1 - Sum)"]}, (4,), 4, 3),
        ("tables/scor.dat", {}, (3,), 2, 7),
        ("r/igraph_env.rds", {}, (4,), 4, 4),
        ("r/igraph_plain.rds", {}, (4,), 4, 4),
        ("r/igraph_with_matrix_attribute.rds", {}, (4,), 4, 4),
        ("r/community.rds", {}, (5,), 4, 4),
        ("r/community_three_columns.rds", {}, (5,), 4, 4),
        ("r/long_table.rds", {"directed": True, "binarise": True}, (186,), 8633, 8633),
        ("folders/download", {}, (3, 2), 4, 4),
        ("folders/communities/PlotA", {}, (4,), 2, 2),
        ("graphs/exponent.gml", {}, (2,), 1, 5e-5),
        ("graphs/nan.gml", {}, (2,), 1, 1),
        ("graphs/default_weight.graphml", {}, (3,), 2, 7),
        ("graphs/default_side.graphml", BIPARTITE, (2, 1), 2, 2),
        ("graphs/capital_weight.graphml", {}, (2,), 1, 7),
        ("graphs/nested.graphml", {}, (3,), 2, 2),
        ("graphs/no_xmlns.graphml", {}, (2,), 1, 1),
        ("graphs/mixed.graphml", {}, (3,), 3, 3),
        ("graphs/na_weight.net", {}, (3,), 1, 4),
        ("graphs/unknown_section.net", {}, (3,), 2, 2),
        ("graphs/integer_exponent.mtx", {}, (3,), 2, 100000.5),
        ("graphs/fortran.mtx", {}, (3,), 1, 150),
    ],
)
def test_files_are_read_rightly_and_without_doubt(file, options, sizes, n_links, weight):
    (network,) = colsbm.read(CASES / file, **options).networks
    assert (network.side_sizes, network.n_links) == (sizes, n_links)
    assert network.total_weight == pytest.approx(weight)


@pytest.mark.parametrize(
    ("file", "options", "cited", "remedy", "counts"),
    [
        ("tables/import_row.csv", {}, "'Import'", {"drop_nodes": "Import"}, (4, 4)),
        ("tables/import_row.csv", {}, "'Import'", {"keep": "Import"}, (5, 6)),
        (
            "graphs/flows.paj",
            {},
            "'Input', 'Output', 'Respiration'",
            {"drop_nodes": ["input", "Output", "Respiration"]},
            (3, 2),
        ),
        ("tables/consumers_in_rows.csv", {}, "upside down", {"rows": "consumers"}, (4, 3)),
        ("tables/consumers_in_rows.csv", {}, "upside down", {"rows": "resources"}, (4, 3)),
        ("graphs/reversed_mangal.json", {}, "upside down", {"reverse": True}, (2, 1)),
        ("graphs/reversed_mangal.json", {}, "upside down", {"reverse": False}, (2, 1)),
        (
            "tables/nearest_leftover.csv",
            {"align": "nearest"},
            "Larvella vana.*'Larvella'",
            {"rename": "Larvella vana (N=7)=Larvella"},
            (5, 5),
        ),
        ("tables/nearest_leftover.csv", {}, "Larvella", {"keep": "Larvella"}, (6, 5)),
        ("tables/node_id_links.csv", {}, "DietFraction", {"weight_column": "DietFraction"}, (4, 4)),
        ("tables/node_id_links.csv", {}, "DietFraction", {"binarise": True}, (4, 4)),
        ("r/diet_na.rds", {}, "NA but no zero", {"na": "zero"}, (4, 4)),
        ("folders/sides/b.graphml", BIPARTITE, "no sides", {"rows": "resources"}, (4, 3)),
    ],
)
def test_a_doubt_names_the_option_that_ends_it(file, options, cited, remedy, counts):
    with pytest.warns(DoubtWarning, match=cited):
        (doubt,) = colsbm.read(CASES / file, **options).networks[0].doubts
    assert f"option {next(iter(remedy))}" in doubt
    (network,) = colsbm.read(CASES / file, **options, **remedy).networks
    assert (network.n_nodes, network.n_links, network.doubts) == (*counts, ())


def test_directions_names_and_sides():
    def first(file, **options):
        return colsbm.read(CASES / file, **options).networks[0]

    assert ("Algus fictus", "Limax nullus") in links_of(first("tables/globi.tsv"))
    assert ("Piscis falsus", "Avis ficta") in links_of(first("tables/globi_api.csv"))
    assert ("Algus fictus", "Larva vana") in links_of(first("r/igraph_env.rds"))
    assert ("Detritus", "Limax nullus") in links_of(
        first("graphs/reversed_mangal.json", reverse=True)
    )
    assert first("graphs/one_unnamed.graphml").labels == ("alga", "snail", "n2")
    assert first("graphs/na_weight.net").unobserved.nnz == 1
    assert first("r/diet_na.rds", blank="zero").unobserved.nnz == 0
    sides = colsbm.read(CASES / "folders/sides", bipartite=True, rows="resources")
    assert [each.row_labels for each in sides.networks] == [("rose", "daisy")] * 2
    assert list(colsbm.read(CASES / "graphs/two_relations_matrix.net").table["links"]) == [2, 1]


def test_each_verb_gives_its_own_direction(tmp_path):
    (tmp_path / "web.csv").write_text(
        "sourceTaxonName,interactionTypeName,targetTaxonName\nb,eats,a\nb,eatenBy,c\na,adjacentTo,c\n"
    )
    network = colsbm.read(tmp_path)["web"]
    assert links_of(network).keys() == {("a", "b"), ("b", "c")}
    assert "adjacentTo" in " ".join(network.notes)


def test_errors_never_advise_what_would_be_wrong():
    with pytest.raises(ColsbmError, match=re.escape("'Sum', '(1 - Sum)'")):
        colsbm.read(CASES / "tables/one_minus_sum.csv")
    for file, absent in (("square_by_chance", "position"), ("trace", "missing")):
        with pytest.raises(ColsbmError, match=r"on both axes|binarise") as caught:
            colsbm.read(CASES / f"tables/{file}.csv")
        assert absent not in str(caught.value)


def test_inspect_shows_doubts_good_files_and_every_problem(tmp_path):
    shutil.copytree(CASES / "folders/three_bad", tmp_path, dirs_exist_ok=True)
    shutil.copy(CASES / "tables/import_row.csv", tmp_path)
    shutil.copy(tmp_path / "b_negative.csv", tmp_path / "z_negative.csv")
    output = colsbm_command("inspect", tmp_path, status=1)
    assert output.startswith("Doubt about 'import_row'")
    shown = [
        "a_good: 4 nodes",
        "b_negative",
        "z_negative",
        "option negative",
        "c_repeated",
        "d_trace",
    ]
    assert sorted(shown, key=output.index) == shown
    assert output.count("option negative") == 1
    listed = json.loads(colsbm_command("inspect", tmp_path, "--json", "--exclude", "[bcdz]_*"))
    assert [len(each["doubts"]) for each in listed] == [0, 1]


def test_options_by_file_and_skipping(tmp_path):
    folder = CASES / "folders/three_bad"
    per_file = {"b_*": {"negative": "absent"}, "d_trace.csv": {"binarise": True}}
    assert len(colsbm.read(folder, per_file=per_file, exclude="c_repeated")) == 3
    with pytest.warns(UserWarning, match="Skipped.*c_repeated"):
        webs = colsbm.read(folder, per_file=per_file, skip_unreadable=True)
    colsbm.fit(webs).save(tmp_path / "fit")
    loaded = colsbm.load(tmp_path / "fit")
    assert loaded.networks.skipped == webs.skipped != {}
    assert "c_repeated" in repr(loaded)
    with pytest.warns(UserWarning, match="No file or network matches 'typo'"):
        colsbm.read(folder / "a_good.csv", exclude="typo")


def test_networks_of_one_file_are_reversed_one_by_one(tmp_path):
    bundle = json.loads((CASES / "graphs/reversed_mangal.json").read_text())
    bundles = [
        bundle | {"network": {"id": key, "name": name}} for key, name in ((7, "a"), (8, "b"))
    ]
    (tmp_path / "webs.json").write_text(json.dumps(bundles))
    webs = colsbm.read(tmp_path, per_file={7: {"reverse": True}, "b": {"reverse": False}})
    assert (webs["a"].to_dense() == webs["b"].to_dense().T).all()


def test_traits_and_metadata_come_along_and_go_out_again(tmp_path):
    (tmp_path / "traits.csv").write_text(
        "species,mass\nalgus_fictus,0.5\nLimax nullus,NA\nNemo,3\n"
    )
    sites = pd.DataFrame({"pH": [6.5, None]}, ["PlotA", "PlotB"])
    with pytest.warns(UserWarning, match="1 names match no node: 'Nemo'"):
        webs = colsbm.read(
            CASES / "folders/communities", traits=tmp_path / "traits.csv", metadata=sites
        )
    colsbm.compare(webs, ["iid"]).save(tmp_path / "result")
    result = colsbm.load(tmp_path / "result")
    traits = result.networks["PlotA"].traits
    assert traits.loc["Algus fictus"].to_dict() == {"category": "producer", "mass": 0.5}
    assert traits["mass"].isna().sum() == 3
    np.testing.assert_array_equal(result.networks.metadata["pH"], [6.5, np.nan])
    assert result.networks.metadata.loc["PlotA", "title"] == "Plot A"
    assert colsbm.read(CASES / "folders/download").metadata.loc["M_X_001", "Latitude"] == 1.5

    result.to_graphml("PlotA", tmp_path / "out/PlotA.graphml")
    graph = nx.read_graphml(tmp_path / "out/PlotA.graphml")
    assert graph.nodes["Algus fictus"].items() >= {"mass": 0.5, "block": 1}.items()
    again = colsbm.read(tmp_path / "out")["PlotA"]
    assert again.digest == webs["PlotA"].digest
    assert colsbm.Collection({"a": graph})["a"].traits["category"].equals(traits["category"])


def test_r_files_whose_other_objects_are_no_networks(shared):
    data = shared / "data"
    birds = colsbm.read(data / "Tinoco.rda", bipartite=True)
    assert birds.names == ["networks/forest", "networks/shrubs", "networks/cattle"]
    assert birds["networks/forest"].traits.loc["Coeligena iris", "humm_abun"] == pytest.approx(
        3.95, abs=0.01
    )
    streams = colsbm.read(data / "pHWebs.RData")
    assert (len(streams), streams.metadata.loc["Old Lodge", "pH"]) == (10, 5)
    assert (
        colsbm.read(data / "pHWebs.RData", select="Old Lodge/trophic.links").networks[0].n_links
        == 133
    )
    with warnings.catch_warnings(action="ignore"):
        assert colsbm.read(data / "fungusTreeNetwork.rda").names == ["tree_tree"]
        assert colsbm.read(data / "fungusTreeNetwork.rda", bipartite=True).names == ["fungus_tree"]


def test_statnet_igraph_and_latin1_as_r_writes_them():
    with pytest.warns(DoubtWarning, match="passengers_count"):
        webs = colsbm.read(DATA / "r/graphs.RData")
    assert links_of(webs["flows"]) == {("algue é", "snail"): 2.5}
    assert list(webs["flows"].traits["mass"]) == [1, 20, 3]
    assert webs["flows"].unobserved.nnz == 1
    assert webs["trips"].labels == ("é", "b", "c")


@pytest.mark.filterwarnings("ignore::colsbm.DoubtWarning")
@pytest.mark.parametrize(("encoding", "newline"), [("utf-16", "\r\n"), ("utf-8", "\r")])
def test_scor_in_other_encodings(tmp_path, encoding, newline):
    original = CASES / "tables/scor.dat"
    (tmp_path / "scor.dat").write_text(original.read_text(), encoding, newline=newline)
    assert colsbm.read(tmp_path).table.equals(colsbm.read(original).table)


def test_verbs_without_rows(tmp_path):
    (tmp_path / "a.tsv").write_text((CASES / "tables/globi.tsv").read_text().splitlines()[0])
    with pytest.raises(ColsbmError, match="lists no nodes"):
        colsbm.read(tmp_path)
