"""Tables, figures and files made from results."""

import json
import zipfile

import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text

import colsbm
from colsbm import ColsbmError
from colsbm.io.tables import read_table, to_latex, write_table
from colsbm.model.blocks import BlockModel
from colsbm.model.criterion import Parameters
from colsbm.model.identifiability import conditions
from colsbm.model.laws import law_named
from colsbm.model.trophic import trophic_levels
from colsbm.model.variants import variant_named
from colsbm.plots.panels import rate_scale
from colsbm.plots.style import save_figure
from colsbm.results import links
from tests.cases import KINDS, small_collection
from tests.conftest import CHAIN, DATA

AWKWARD = ["<b>", "$x$", "=1+1", r"$\bad{$", "_50% & #1", "007", "NA"]


@pytest.mark.parametrize("kind", KINDS)
def test_likely_links_are_the_top_of_the_full_prediction(monkeypatch, kind):
    monkeypatch.setattr(links, "CELLS_AT_ONCE", 30)
    fit = colsbm.fit(small_collection(kind, "bernoulli", True), "delta")
    for name, found in fit.likely_links(7).groupby("network"):
        matrix, predicted = fit.networks[name].to_dense(), fit.predict(name)
        candidate = (matrix != 1) & (np.triu(np.ones(matrix.shape, bool)) | (kind != "undirected"))
        np.testing.assert_allclose(
            found["probability"], np.sort(predicted.to_numpy()[candidate])[::-1][:7]
        )
        for _, _, row, column, probability, recorded in found.itertuples(index=False):
            assert predicted.loc[row, column] == pytest.approx(probability)
            cell = matrix[predicted.index.get_loc(row), predicted.columns.get_loc(column)]
            assert np.isnan(cell) if recorded == "unobserved" else cell == 0


def test_roles_name_prey_predators_and_every_species(chain_fit):
    roles = chain_fit.roles
    assert roles["n_species"].sum() == roles["species"].str.split("; ").str.len().sum() == 105
    grazers = roles[roles["block"] == 2].iloc[0]
    assert (grazers["main_prey_blocks"][0], grazers["main_predator_blocks"][0]) == ("1", "3")


def test_a_sparse_web_without_producers_has_no_levels_and_a_visible_scale():
    networks, _ = colsbm.simulate([200], [[0.03]], [1])
    fit = colsbm.fit(networks, "iid", n_blocks=1)
    assert fit.roles["trophic_level"].isna().all()
    assert rate_scale([fit]).vmax == pytest.approx(0.03, rel=0.2)


def test_trophic_levels_of_a_chain_with_omnivory():
    eaten = np.array([[0, 40, 20], [0, 0, 20], [0, 0, 0]])
    np.testing.assert_allclose(trophic_levels(eaten, np.full(3, 5)), [1, 2, 2.5], atol=0.01)


def test_one_dense_web_does_not_make_consumers_of_a_basal_role():
    # Ten producers, ten grazers and ten predators. In one web of five the producers eat too.
    webs = np.kron(np.eye(3, k=1), np.ones((10, 10)))[None].repeat(5, 0)
    webs[0, 20:, :10] = 1
    cards = colsbm.fit(list(webs), "iid", n_blocks=3).role_cards
    # Level = 1 + (level + 2) / 5.
    assert cards["trophic_level"][0] == pytest.approx(1.75, abs=0.01)
    assert cards["name"][0] == "Basal resources"


@pytest.mark.parametrize(
    ("model", "diagonal", "nodes", "failing"),
    [
        ("iid", [0.1, 0.3, 0.7], [5, 9], []),
        ("iid", [0.1, 0.3, 0.7], [5, 5], ["1.1"]),
        ("delta", [0.3, 0.3, 0.7], [9, 9], ["2.2"]),
        ("pi", [0.1, 0.3, 0.7], [5, 9], ["3.1"]),
        ("pi", [0.3, 0.3, 0.7], [9, 9], ["3.2", "3.3"]),
        ("deltapi", [0.1, 0.3, 0.7], [9, 9], []),
        ("deltapi", [0.2, 0.4, 0.8], [9, 9], ["4.6"]),
    ],
)
def test_identifiability(model, diagonal, nodes, failing):
    variant, law = variant_named(model, "directed"), law_named("bernoulli")
    blocks = BlockModel("directed", variant, law, (3,), np.array(nodes)[:, None], 100)
    parameters = Parameters(
        np.diag(diagonal), np.full((2, 3), 1 / 3), np.ones(2), np.ones((2, 3), bool)
    )
    assert [
        each.number for each in conditions(blocks, parameters, 1e-9) if not each.holds
    ] == failing


@pytest.mark.parametrize("distribution", ["bernoulli", "poisson"])
def test_simulated_rates_and_proportions(distribution):
    networks, truth = colsbm.simulate(
        [600], CHAIN, [0.5, 0.3, 0.2], density=1.3, distribution=distribution
    )
    members = np.eye(3)[truth["simulated_1"] - 1]
    sizes = members.sum(0)
    rates = members.T @ networks["simulated_1"].to_dense() @ members / np.outer(sizes, sizes)
    np.testing.assert_allclose(rates, 1.3 * CHAIN, atol=0.025)
    np.testing.assert_allclose(sizes / 600, [0.5, 0.3, 0.2], atol=0.06)


@pytest.mark.parametrize("kind", KINDS)
def test_results_print_plot_and_survive_saving(kind, tmp_path):
    plain = small_collection(kind, "poisson", True)
    networks = colsbm.Collection(dict(zip(AWKWARD[:2] + AWKWARD[3:4], plain.networks, strict=True)))
    comparison = colsbm.compare(networks, ["delta", "sep"], distribution="poisson", effort=0.2)
    groups = colsbm.partition(networks, "pi", distribution="poisson", n_groups=2, effort=0.2)
    for result in (comparison, *comparison.fits.values(), groups):
        result.save(tmp_path / "result")
        loaded = colsbm.load(tmp_path / "result")
        assert repr(loaded) == repr(result)
        assert loaded.networks.digest == networks.digest
        loaded.save(tmp_path / "again")
        assert (tmp_path / "again").read_bytes() == (tmp_path / "result").read_bytes()
        assert "<b>" not in loaded._repr_html_()
        for name in loaded._figures():
            figure = loaded.plot(name)
            save_figure(figure, tmp_path / "figure.png", dpi=30)
            assert not any(
                "$" in text.get_text().replace(r"\$", "") for text in figure.findobj(Text)
            )


def test_names_stay_text_in_tables(tmp_path):
    table = pd.DataFrame({"node": AWKWARD, "@value": -1.5})
    write_table(table, tmp_path / "table.csv")
    assert (tmp_path / "table.csv").read_text().splitlines()[:4] == [
        "node,'@value",
        "<b>,-1.5",
        "$x$,-1.5",
        "'=1+1,-1.5",
    ]
    assert list(read_table(tmp_path / "table.csv")["node"]) == AWKWARD
    latex = to_latex(table)
    for escaped in (
        r"\textless{}b\textgreater{}",
        r"\$x\$",
        r"\$\textbackslash{}bad\{\$",
        r"\_50\% \& \#1",
    ):
        assert escaped in latex


def test_files_of_format_1_open_whole():
    expected = json.loads((DATA / "format-1/expected.json").read_text())
    comparison, groups = (
        colsbm.load(DATA / f"format-1/{name}.colsbm") for name in ("comparison", "partition")
    )
    assert {model: fit.bicl for model, fit in comparison.fits.items()} == expected["bicl"]
    assert comparison.networks.digest == expected["digest"]
    assert comparison.fits["deltapi"].predict("simulated_1").to_numpy().sum() == pytest.approx(
        expected["links"]
    )
    assert (groups.groups, groups.score) == (expected["groups"], expected["score"])
    assert groups.fits[0].row_memberships.keys() == set(expected["groups"][0])


def test_damaged_foreign_and_newer_files(chain_fit, tmp_path):
    path = tmp_path / "fit.colsbm"
    chain_fit.save(path)
    whole = path.read_bytes()
    with zipfile.ZipFile(path) as archive:
        manifest, arrays = json.loads(archive.read("manifest.json")), archive.read("arrays.bin")

    def assert_refused(message):
        with pytest.raises(ColsbmError, match=f"fit.colsbm.*{message}"):
            colsbm.load(path)

    for content in (whole[:10], whole[:-1], whole[:500] + bytes(50) + whole[550:]):
        path.write_bytes(content)
        assert_refused("truncated or damaged")
    for content in (b"", b"a,b\n", b"\x80\x04N."):
        path.write_bytes(content)
        assert_refused("not a saved colsbm result")
    for change, message in (
        ({"version": 99}, "newer.*Upgrade"),
        ({"format": "x"}, "not a saved"),
        ({"result": {}}, "damaged"),
    ):
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("manifest.json", json.dumps(manifest | change))
            archive.writestr("arrays.bin", arrays)
        assert_refused(message)


def test_a_full_disk_gives_a_clear_error_and_spares_the_old_file(monkeypatch, chain_fit, tmp_path):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "fit").write_text("old")
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(ColsbmError, match="fit: the disk is full"):
        chain_fit.save(tmp_path / "fit")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
