"""Invented stand-ins for the long tables and side tables that field studies keep."""

import shlex
import unicodedata
import warnings

import numpy as np
import pandas as pd
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

import colsbm
from colsbm import ColsbmError
from tests.conftest import DATA
from tests.studies import colsbm_command

RECORDS, SIDE, R = (DATA / "cases" / each for each in ("records", "side-tables", "r"))
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def read(data, **options):
    return colsbm.read(data, **{"bipartite": True} | options)


def summary(webs):
    return len(webs), webs.table["links"].sum(), webs.table["total_weight"].sum()


def said(data, **options):
    """The doubts and other warnings of a reading."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        colsbm.read(data, **options)
    return " ".join(str(each.message) for each in caught)


def notes(webs):
    return " ".join(note for each in webs.networks for note in each.notes)


@pytest.mark.parametrize(
    ("file", "options", "expected"),
    [
        (
            RECORDS / "sites_pooled.csv",
            {"network_column": ["site", "year"], "count_repeats": True},
            (4, 6, 8),
        ),
        (RECORDS / "one_count_na.csv", {}, (1, 3, 68)),
        (RECORDS / "na_as_species.csv", {"binarise": True}, (1, 3, 3)),
        (RECORDS / "blank_partner.csv", {"network_column": "site", "binarise": True}, (2, 4, 4)),
        (RECORDS / "one_row_an_animal.csv", {"network_column": "survey"}, (2, 5, 7)),
        (RECORDS / "attribute_value.csv", {}, (1, 2, 4)),
        (RECORDS / "plantsp_animalsp.csv", {"binarise": True}, (1, 3, 3)),
        (RECORDS / "two_years", {"network_column": "site", "binarise": True}, (2, 4, 4)),
        (RECORDS / "wol_line_break", {}, (1, 3, 6)),
        (RECORDS / "select_sheet.xlsx", {"network_column": "site", "select": "records"}, (2, 4, 8)),
        (R / "array.rds", {}, (2, 12, 78)),
        (R / "one_column_web.rds", {}, (3, 11, 28)),
    ],
)
def test_networks_links_and_totals(file, options, expected):
    assert summary(read(file, **options)) == expected


@pytest.mark.parametrize(
    ("file", "options", "named"),
    [
        ("sites_pooled.csv", {}, ["bipartite", "network_column", "count_repeats"]),
        ("epithet_columns.csv", {"bipartite": True}, ["source_column", "target_column"]),
        ("unused_count.csv", {"bipartite": True}, ["weight_column"]),
        ("layers.csv", {}, ["network_column"]),
        ("species_codes.csv", {"bipartite": True}, ["match_species", "C20"]),
    ],
)
def test_a_doubt_names_the_options_that_settle_it(file, options, named):
    doubts = said(RECORDS / file, **options)
    assert [word for word in named if word not in doubts] == []


@pytest.mark.parametrize(
    ("file", "given", "expected"),
    [
        ("sites_pooled.csv", [], (4, 6, 8)),
        ("epithet_columns.csv", ["--bipartite"], (1, 5, 15)),
        ("unused_count.csv", ["--bipartite"], (1, 3, 51)),
        ("layers.csv", [], (2, 4, 11)),
    ],
)
def test_the_suggested_options_can_be_pasted_and_uncommented(file, given, expected, tmp_path):
    flags = colsbm_command("inspect", RECORDS / file, *given).strip().splitlines()[-1]
    settled = colsbm_command("inspect", RECORDS / file, *given, *shlex.split(flags))
    assert "may settle" not in settled

    colsbm_command("init", tmp_path, RECORDS / file, *given)
    text = (tmp_path / "config.yaml").read_text(encoding="utf-8")
    for flag in {word for word in shlex.split(flags) if word.startswith("--")}:
        option = flag[2:].replace("-", "_")
        text = text.replace(f"# {option}:", f"{option}:")
    reading = yaml.safe_load(text)["collections"]["networks"]["read"]
    assert summary(colsbm.read(RECORDS / file, **reading)) == expected


def test_rows_that_are_left_out_get_a_note():
    assert "3 rows" in notes(read(RECORDS / "blank_partner.csv", network_column="site"))
    assert read(RECORDS / "na_as_species.csv").networks[0].side_sizes == (2, 2)
    assert "missing count" in notes(read(RECORDS / "one_count_na.csv"))


def test_names_that_differ_in_case_are_one_network_or_in_doubt():
    assert "POND" in said(RECORDS / "network_case.csv")
    assert len(colsbm.read(RECORDS / "network_case.csv", repeated="merge")) == 2


def test_codes_match_only_when_asked():
    assert "C20" not in set(
        colsbm.fit(read(RECORDS / "species_codes.csv"), "iid").species["species"]
    )
    webs = read(RECORDS / "species_codes.csv", match_species="all")
    assert {"C20", "P7"} <= set(colsbm.fit(webs, "iid").species["species"])


@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    st.lists(
        st.tuples(*(st.integers(0, top) for top in (2, 1, 3, 3)), st.integers(1, 9)),
        min_size=2,
        max_size=40,
    )
)
def test_a_data_frame_gives_the_networks_of_a_pivot(rows):
    frame = pd.DataFrame(rows, columns=["site", "month", "plant", "bee", "visits"])
    for column in ("site", "plant", "bee"):
        frame[column] = f"{column} " + frame[column].map("wxyz".__getitem__) * 3
    columns = {"source_column": "plant", "target_column": "bee", "weight_column": "visits"}
    webs = read(frame, network_column=["site", "month"], **columns)
    assert len(webs) == frame.groupby(["site", "month"]).ngroups
    for name, about in webs.metadata.iterrows():
        own = frame[(frame["site"] == about["site"]) & (frame["month"] == about["month"])]
        pivot = own.pivot_table("visits", "plant", "bee", "sum", fill_value=0)
        network = webs[name]
        assert (network.row_labels, network.column_labels) == (tuple(pivot.index), tuple(pivot))
        assert np.array_equal(network.to_dense(), pivot)


def test_constant_columns_become_metadata_and_traits_and_where_keeps_rows():
    frame = pd.DataFrame(
        [
            (site, year, grazed, plant, height, bee, visits)
            for site, grazed in (("north", "yes"), ("south", "no"))
            for year in (2020, 2021)
            for plant, height, bee, visits in (
                ("Aster", 30, "Apis", year - 2017),
                ("Aster", 30, "Bombus", 1),
                ("Salvia", 55, "Apis", 2),
            )
        ],
        columns=["site", "year", "grazed", "plant", "height", "pollinator", "visits"],
    )
    webs = read(frame, network_column="site", where={"year": 2021})
    assert summary(webs) == (2, 6, 14)
    assert webs.metadata["grazed"].to_dict() == {"north": "yes", "south": "no"}
    assert webs["north"].traits["height"].dropna().to_dict() == {"Aster": 30, "Salvia": 55}
    with pytest.raises(ColsbmError, match="takes no formula"):
        read(frame, where="year > 2020")


def test_stacked_matrices_equal_their_long_table(tmp_path):
    (tmp_path / "stacked.csv").write_text(
        "site,month,plant,Apis,Bombus,Eristalis\n"
        "north,May,Aster,3,0,0\nnorth,May,Salvia,1,2,0\n"
        "north,June,Aster,0,0,5\nnorth,June,Thymus,4,0,1\n"
        "south,May,Aster,0,7,0\nsouth,May,Thymus,2,0,0\n"
    )
    long = pd.read_csv(tmp_path / "stacked.csv").melt(
        ["site", "month", "plant"], None, "pollinator", "visits"
    )
    stacked = read(tmp_path / "stacked.csv", network_column=["site", "month"])
    records = read(long[long["visits"] > 0], network_column=["site", "month"])
    assert summary(stacked) == summary(records) == (3, 8, 25)
    assert all(np.array_equal(stacked[x].to_dense(), records[x].to_dense()) for x in records)


def traits_of(webs):
    return pd.concat({each.name: each.traits for each in webs.networks})


def test_trait_tables_add_up_and_may_vary_by_network():
    tables = [SIDE / f"{name}.csv" for name in ("plants", "insects", "flowers")]
    found = traits_of(read(SIDE / "visits.csv", traits=tables))
    for table in map(pd.read_csv, tables):
        assert (
            set(table.iloc[:, -1].astype(str))
            >= {f"{x:g}" if isinstance(x, float) else x for x in found[table.columns[-1]].dropna()}
            != set()
        )
    assert found["flowers"].groupby(level=1).nunique().max() > 1


def test_one_name_on_both_sides_is_two_species():
    webs = read(SIDE / "homonym_visits.csv", traits=SIDE / "homonym_traits.csv")
    sizes = webs.networks[0].traits["size"]
    assert list(sizes[sizes.index.duplicated(keep=False)]) == [3, 90]


def test_side_tables_are_parsed_as_main_tables_are():
    def visits(**options):
        return read(SIDE / "visits.csv", **options)

    assert visits(metadata=SIDE / "sites.rda").metadata["altitude"].notna().all()
    with pytest.raises(ColsbmError, match="decimal"):
        visits(metadata=SIDE / "thousands.csv")
    areas = visits(metadata=SIDE / "thousands.csv", decimal=".").metadata["area"]
    assert sorted(areas) == [1200, 45000]
    odd = traits_of(visits(traits=SIDE / "odd_cells.csv", missing=["?", "-999"]))
    assert odd["mass"].nunique() == 2
    assert "none" in set(odd["armour"])
    options = {"bipartite": True}
    assert "'?'" in said(SIDE / "visits.csv", traits=SIDE / "odd_cells.csv", **options)
    assert "Nomen nudum" in said(SIDE / "visits.csv", synonyms=SIDE / "synonyms.csv", **options)


def test_a_workbook_may_be_its_own_metadata():
    book = RECORDS / "book_with_sites.xlsx"
    webs = read(book, metadata=book)
    assert summary(webs) == (2, 8, 19)
    assert {"altitude", "habitat"} <= set(webs.metadata)


def test_the_rarer_classes_of_r():
    [network] = colsbm.read(R / "statnet_missing_edge.rds", weight_column="visits").networks
    assert (network.n_links, network.total_weight, network.unobserved.nnz) == (4, 17, 1)
    assert "weight_column" in said(R / "statnet_missing_edge.rds")
    assert sorted(read(R / "integer64.rds").networks[0].links.data) == [2, 3, 5, 7]
    dense, triplet = (read(R / f"{x}_matrix_class.rds").networks[0] for x in ("dense", "triplet"))
    assert dense.n_links > 0 < triplet.n_links
    with pytest.raises(ColsbmError, match="zstd"):
        read(R / "zstd.rds")


def test_a_covariate_matrix_is_matched_by_name():
    rng, plants, bees = (
        np.random.default_rng(0),
        [f"Plant {x * 3}" for x in "abcdefghijkl"],
        [f"Bee {x * 3}" for x in "mnopqrstuvwxyz"],
    )
    fit_of_pair = pd.DataFrame(rng.normal(size=(12, 14)), plants, bees)
    counts = pd.DataFrame(rng.poisson(3 * np.exp(fit_of_pair)), plants, bees)
    webs = colsbm.Collection({"a": counts}, bipartite=True)

    def effect(matrix):
        options = {
            "distribution": "poisson",
            "n_blocks": (1, 1),
            "covariates": {"x": {"a": matrix}},
        }
        return colsbm.fit(webs, "iid", **options).coefficients["estimate"].iloc[0]

    respelled = fit_of_pair.rename(index=lambda name: name.upper().replace(" ", "_")).iloc[::-1]
    assert effect(respelled) == pytest.approx(1, abs=0.1)
    with pytest.raises(ColsbmError, match="Correct the names"):
        effect(fit_of_pair.rename(index=lambda name: f"other {name}"))


def test_unicode_forms_of_a_file_name_name_one_network(tmp_path):
    (tmp_path / unicodedata.normalize("NFD", "río.csv")).write_text(",a,b\nx,1,0\ny,1,1\n")
    about = pd.DataFrame({"network": ["río"], "depth": [2.0]})
    assert read(tmp_path, metadata=about).metadata["depth"].to_dict() == {"río": 2}


def test_inspect_is_short_and_names_the_metadata_that_init_spells_alike(tmp_path):
    rows = [f"s{n},{'ab'[n % 2]},Poa annua,Apis {x}ia,{n + 1}" for n in range(8) for x in "xy"]
    (tmp_path / "a.csv").write_text("\n".join(["Site,Treatment,plant,visitor,visits", *rows]))
    flags = [tmp_path / "a.csv", "--bipartite", "--network-column", "Site"]
    shown = colsbm_command("inspect", *flags)
    assert shown.count("Orientation") == 1
    assert "Metadata of the networks: Site, Treatment." in shown
    colsbm_command("init", tmp_path, *flags)
    assert "# design: {by: Treatment, unit: Site}" in (tmp_path / "config.yaml").read_text()
