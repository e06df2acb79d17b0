"""Whole studies as they are published: emln, Web of Life and stacked sheets."""

import numpy as np
import pandas as pd
import pytest
from rdata.conversion import convert_python_to_r_data
from rdata.unparser import unparse_file

import colsbm
from tests.readers.test_field_tables import read, said, summary

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def attribute_value(key, records):
    rows = [(str(n), *item) for n, each in enumerate(records, 1) for item in each.items()]
    return pd.DataFrame(rows, columns=[key, "attribute", "value"], dtype="string")


def emln(folder, kind, links, node_types=None):
    """`links` are (layer, node_from, node_to, weight, type). "1>2" joins two layers."""
    titles = ("layer_from", "layer_to", "node_from", "node_to", "weight", "type")
    rows = [dict(zip(titles, (at[0], at[-1], *map(str, rest)), strict=True)) for at, *rest in links]
    names = sorted({name for link in links for name in link[1:3]})
    nodes = [{"node_name": name, "type": (node_types or {}).get(name, "taxon")} for name in names]
    layers = [{"name": "meadow", "altitude": "200"}, {"name": "ridge", "altitude": "900"}]
    parts = {
        "description": pd.DataFrame({"attribute": ["type"], "value": [kind]}, dtype="string"),
        "layers": attribute_value("layer", layers),
        "nodes": attribute_value("node_id", nodes),
        "interactions": attribute_value("interaction_id", rows),
    }
    data = convert_python_to_r_data(parts)
    # rdata cannot set a class, so the attribute is linked in before the names.
    own = data.object.attributes
    extra = convert_python_to_r_data({"class": np.array(["EMLN"])}, file_type="rda").object
    extra.value = (extra.value[0], own)
    data.object.attributes = extra
    unparse_file(folder / "study.rds", data)
    return folder / "study.rds"


def arcs(network):
    rows, columns = network.links.nonzero()
    pairs = zip(rows, columns, strict=True)
    return {(network.row_labels[i], network.column_labels[j]) for i, j in pairs}


def test_emln_layers_are_networks_with_plants_as_rows(tmp_path):
    links = [
        ("1", "Apis", "Aster", 3, "pollination"),
        ("1", "Bombus", "Salvia", 1, "pollination"),
        ("2", "Apis", "Salvia", 5, "pollination"),
        ("1>2", "Salvia", "Salvia", 1, "interlayer"),
    ]
    types = {"Aster": "plant", "Salvia": "plant", "Apis": "pollinator", "Bombus": "pollinator"}
    webs = colsbm.read(emln(tmp_path, "Pollination", links, types))
    assert summary(webs) == (2, 3, 9)
    assert webs.metadata["altitude"].to_dict() == {"meadow": 200, "ridge": 900}
    assert webs["meadow"].side_names == ("plant", "pollinator")
    assert arcs(webs["meadow"]) == {("Aster", "Apis"), ("Salvia", "Bombus")}


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(("base", "kind"), [("Cornus", "herbivory"), ("detritus", "trophic")])
def test_an_emln_food_web_runs_upwards_whichever_end_comes_first(tmp_path, step, base, kind):
    chain = {(base, "vole"): kind, ("vole", "owl"): "predation"}
    links = [(layer, *pair[::step], 1, how) for layer in "12" for pair, how in chain.items()]
    path = emln(tmp_path, "Food-Web", links)
    assert arcs(colsbm.read(path)["ridge"]) == set(chain)
    assert not said(path)


def test_an_emln_food_web_without_a_sign_of_direction_is_in_doubt(tmp_path):
    links = [("1", "owl", "vole", 1, "predation"), ("1", "vole", "snail", 1, "predation")]
    path = emln(tmp_path, "Food-Web", links)
    assert "option rows" in said(path)
    assert not said(path, rows="consumers")
    assert arcs(colsbm.read(path, rows="consumers")["meadow"]) == {
        ("vole", "owl"),
        ("snail", "vole"),
    }


def test_a_web_of_life_folder_takes_its_references_as_metadata(tmp_path):
    (tmp_path / "references.csv").write_text(
        "ID,Type of interactions,Latitude\nM_PL_901,Pollination,12.5\nM_SD_902,Seed Dispersal,-3\n"
    )
    (tmp_path / "README").write_text("About this download.\n")
    (tmp_path / "M_PL_901.csv").write_text('"","Apis","Bombus"\n"Aster",2,0\n"Salvia",1,4\n')
    (tmp_path / "M_SD_902.csv").write_text('"","Turdus","Sylvia"\n"Rubus",1,1\n"Hedera",0,1\n')
    webs = colsbm.read(tmp_path)
    assert summary(webs) == (2, 6, 10)
    assert {each.kind for each in webs.networks} == {"bipartite"}
    assert webs.metadata["Latitude"].to_dict() == {"M_PL_901": 12.5, "M_SD_902": -3}
    assert list(colsbm.read(tmp_path, where={"Type of interactions": "Pollination"})) == [
        "M_PL_901"
    ]


@pytest.mark.parametrize(
    ("file", "options"),
    [
        ("kaiser_Bunbury_2017.csv", {}),
        ("visitation.networks.long.csv", {"source_column": "Plant species name"}),
    ],
)
def test_both_forms_of_the_seychelles_study(shared, file, options):
    assert summary(read(shared / "data/seychelles" / file, **options)) == (64, 2158, 12235)


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("emln48_environment_perturbation_bartomeus_2008.rda", (12, 577, 1227)),
        ("emln65_temporal_chacoff_2020.rda", (6, 1653, 27074)),
    ],
)
def test_published_emln_studies(shared, file, expected):
    webs = colsbm.read(shared / "data" / file)
    assert summary(webs) == expected
    assert {each.side_names for each in webs.networks} == {("plant", "pollinator")}
