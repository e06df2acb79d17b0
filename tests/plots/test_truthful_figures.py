"""What a figure shows is what the data hold, and each colour and size has one meaning."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.collections import QuadMesh
from matplotlib.colors import LogNorm
from matplotlib.patches import Circle, FancyArrowPatch
from matplotlib.text import Text

import colsbm
from colsbm.plots import draw, rates, style


def texts(figure):
    return [each.get_text().replace("\n", " ") for each in figure.findobj(Text)]


@pytest.fixture(scope="module")
def visits():
    """Simulated. The large roles R2 and C2 have a low mean and a large total."""
    means = [[60, 1], [1, 0.5]]
    networks, _ = colsbm.simulate(
        [(30, 40)] * 2, means, ([0.1, 0.9], [0.1, 0.9]), distribution="poisson", bipartite=True
    )
    return colsbm.compare(networks, distribution="poisson", n_blocks=(2, 2), effort=0.1)


def test_the_structure_is_that_of_the_best_model_on_a_log_scale(visits):
    figure = visits.plot("structure")
    [title] = [text for text in texts(figure) if "BIC-L" in text]
    assert f"({visits.best_joint.model})" in title
    assert isinstance(figure.axes[0].collections[0].norm, LogNorm)


def test_six_models_are_cut_to_the_four_that_a_page_holds(visits):
    fits = [fit for model, fit in visits.fits.items() if model != "sep"]
    figure = draw("models", fits)
    assert sum("BIC-L" in text for text in texts(figure)) == 4
    assert figure.get_figheight() <= style.PAGE


def test_a_colour_belongs_to_one_side_whatever_the_model():
    few, many = style.role_colours((2, 3)), style.role_colours((10, 10))
    assert few[2:] == many[10:13]
    assert len(set(many)) == 20


def test_a_probability_has_one_colour(chain_fit):
    meshes = [chain_fit.plot(kind).axes[0].findobj(QuadMesh) for kind in ("structure", "matrices")]
    first, second = (each[0].to_rgba(np.array([0.2, 1.0])) for each in meshes)
    np.testing.assert_array_equal(first, second)


def test_lines_between_roles_follow_the_totals(visits):
    fit = visits.fits["iid"]
    totals = np.zeros((2, 2))
    for name in fit.networks:
        rows, columns = fit.row_memberships[name], fit.column_memberships[name]
        totals += rows.to_numpy().T @ fit.networks[name].to_dense() @ columns.to_numpy()
    figure = fit.plot("roles")
    widths = np.array([line.get_linewidth() for line in figure.axes[0].lines])
    np.testing.assert_allclose(widths / widths.max(), totals.ravel() / totals.max(), rtol=1e-6)
    assert {"Species per network", "Total count, all networks"} <= set(texts(figure))


def test_no_arrow_passes_behind_a_role():
    chain = 0.7 * np.tri(5, k=-1).T
    networks, _ = colsbm.simulate([60, 60], chain, [0.2] * 5)
    figure = colsbm.fit(networks, "iid", n_blocks=5, effort=0.1).plot("roles")
    figure.draw_without_rendering()
    axes = figure.axes[0]
    circles = [each for each in axes.findobj(Circle) if each.get_fill()]
    arrows = axes.findobj(FancyArrowPatch)
    assert (len(circles), len(arrows)) == (5, 10)
    steps = np.linspace(0.02, 0.98, 50)
    for arrow in arrows:
        shaft = next(curve for curve, _ in arrow.get_path().iter_bezier() if curve.degree == 2)
        for circle in circles:
            assert np.linalg.norm(shaft(steps) - circle.center, axis=1).min() > circle.radius


def test_a_degree_corrected_fit_shows_the_share_of_pairs_that_are_linked():
    rng = np.random.default_rng(0)
    activity = rng.gamma(0.5, 2, (2, 40))
    links = rng.random((40, 40)) < -np.expm1(-np.outer(*activity))
    networks = colsbm.Collection({"a": links}, bipartite=True)
    fit = colsbm.fit(networks, "iid", degree_corrected=True, n_blocks=(1, 1))
    assert rates.shown_rates(fit)[0, 0] == pytest.approx(links.mean())
    for kind in ("structure", "matrices", "roles"):
        assert any("degree-corrected" in text for text in texts(fit.plot(kind)))


def test_matrices_keep_each_genus_and_have_a_key():
    plants = ["Alstroemeria aurea", "Aristotelia chilensis", "Calceolaria crenatiflora"]
    table = pd.DataFrame(np.tri(3), plants, ["Apis", "Bombus", "Vespula"])
    fit = colsbm.fit(colsbm.Collection({"a": table}, bipartite=True), "iid")
    assert {*plants, "Observed link", "Role R1", "Role C1"} <= set(texts(fit.plot("matrices")))


def test_saving_twice_gives_the_same_bytes(chain_fit, tmp_path):
    figure = chain_fit.plot("criterion")
    for name in ("a.png", "b.png"):
        style.save_figure(figure, tmp_path / name, 50)
    assert (tmp_path / "a.png").read_bytes() == (tmp_path / "b.png").read_bytes()
