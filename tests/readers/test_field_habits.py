"""Habits of field tables that could pass for something else, on invented data."""

import shlex

import pytest

from colsbm import ColsbmError
from tests.readers.test_field_tables import read, said, summary
from tests.studies import colsbm_command

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture
def table(tmp_path):
    def write(*lines):
        (tmp_path / "field.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
        return tmp_path / "field.csv"

    return write


def suggested(path):
    return shlex.split(colsbm_command("inspect", path).strip().splitlines()[-1])


SPECIMENS = ("Aster,Apis,not caught,2", "Aster,Bombus,not caught,1", "Salvia,Bombus,B17,4")


def test_the_partner_is_the_column_headed_like_the_plant(table):
    path = table("plant_gen_sp,pollinator_gen_sp,pollinator_id,visits", *SPECIMENS)
    assert read(path).networks[0].column_labels == ("Apis", "Bombus")


def test_an_identifier_that_disagrees_with_the_names_is_in_doubt(table):
    header = "plant,pollinator_latin_name,pollinator_id,visits"
    path = table(header, *SPECIMENS)
    assert suggested(path)[-2:] == ["--target-column", "pollinator_latin_name"]
    assert not said(table(header, "Aster,Apis,AM,2", "Salvia,Bombus,BT,4"), bipartite=True)


def test_an_identifier_of_visits_is_no_count(table):
    path = table("visit_id,plant,pollinator", "101,Aster,Apis", "102,Salvia,Bombus")
    assert summary(read(path)) == (1, 2, 2)
    assert summary(read(path, weight_column="visit_id")) == (1, 2, 203)


def test_the_number_of_a_visit_to_the_site_is_in_doubt(table):
    rows = ("1,Aster,Apis,7", "2,Salvia,Apis,1", "3,Aster,Bombus,1")
    path = table("visit,plant,pollinator,individuals", *rows)
    flags = " ".join(suggested(path))
    assert flags.endswith("--drop-columns visit --weight-column individuals")
    assert not said(path, bipartite=True, weight_column="visit")


def test_partners_in_columns_beside_a_numbered_pollinator_survey(table):
    path = table(
        "plot,pollinator,plant,number.stems,bees,flies,wasps,total.visits",
        "A,1,Aster,30,2,0,0,2",
        "A,2,Salvia,12,0,3,0,3",
        "B,1,Aster,25,0,0,1,1",
        "B,2,Salvia,9,4,0,0,4",
        "B,3,Salvia,9,0,0,0,0",
    )
    assert suggested(path)[:4] == ["--layout", "stacked", "--source-column", "plant"]
    webs = read(path, layout="stacked", source_column="plant", network_column="plot")
    assert summary(webs) == (2, 4, 10)


def test_a_row_for_each_insect_and_a_column_for_each_plant(table):
    path = table(
        "Visit,Insect,Aster,Salvia", "V1,Apis,1,0", "V1,Apis,1,0", "V1,Bombus,0,1", "V2,Apis,0,1"
    )
    webs = read(path, network_column="Visit")
    assert summary(webs) == (2, 3, 4)
    assert webs["V1"].row_labels == ("Aster", "Salvia")
    assert "network_column" in said(path, bipartite=True)


def test_a_long_table_with_row_numbers_is_no_matrix(table):
    path = table(",forb,bee,seen", "1,Aster,Apis,3", "2,Aster,Bombus,1", "3,Salvia,Apis,2")
    with pytest.raises(ColsbmError, match=r"forb, bee, seen.*source_column"):
        read(path)
    webs = read(path, source_column="forb", target_column="bee", weight_column="seen")
    assert summary(webs) == (1, 3, 6)


def test_a_matrix_with_remarks_is_no_long_table(table):
    path = table("plant,Apis,Bombus,Osmia,Remarks", "Aster,1,0,2,wet", "Salvia,0,3,0,windy")
    with pytest.raises(ColsbmError, match="drop_columns"):
        read(path)
    assert summary(read(path, drop_columns="Remarks")) == (1, 3, 6)


def test_a_site_without_any_count_is_named_and_other_advice_stays(table):
    path = table(
        "site,plant,pollinator,individuals",
        "north,Aster,Apis,3",
        "north,Salvia,Bombus,1",
        "south,Aster,Apis,NA",
    )
    assert suggested(path) == ["--bipartite", "--network-column", "site"]
    options = {"network_column": "site", "weight_column": "individuals"}
    with pytest.raises(ColsbmError, match=r"'south' is missing, from line 4.*exclude"):
        read(path, **options)
    assert summary(read(path, exclude="south", **options)) == (1, 2, 4)


@pytest.mark.parametrize("respelled", ["Bombus sp.", "\uff22ombus sp"])
def test_a_last_dot_or_a_wide_letter_makes_no_new_species_unnoticed(table, respelled):
    path = table("plant,pollinator", "Aster,Bombus sp", f"Salvia,{respelled}")
    assert "repeated" in said(path, bipartite=True)
    assert read(path, repeated="merge").networks[0].side_sizes == (2, 1)
