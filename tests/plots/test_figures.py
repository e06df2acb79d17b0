"""Figures fit a journal's page."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.image import imread
from matplotlib.text import Text

import colsbm
from colsbm.plots import style
from tests.cases import small_collection

KINDS = ["structure", "matrices", "criterion", "support", "roles", "flows"]


@pytest.fixture(scope="module")
def subjects(chain_fit, two_groups):
    small = colsbm.fit(
        small_collection("bipartite", "poisson", True), "iid", distribution="poisson"
    )
    checked = colsbm.check(
        colsbm.partition(small_collection("directed", "bernoulli", False), "iid", effort=0.1),
        effort=0.3,
    )
    return (
        dict.fromkeys(KINDS, chain_fit)
        | {f"bipartite {kind}": small for kind in ("structure", "matrices", "roles")}
        | dict.fromkeys(("partition", "dissimilarity"), two_groups)
        | dict.fromkeys(("checks", "statistics", "together"), checked)
        | {"validation": colsbm.missing_links(small.networks, effort=0.3)}
    )


def test_widths_text_sizes_and_margins(subjects):
    for name, result in subjects.items():
        figure = result.plot(name.split()[-1])
        figure.draw_without_rendering()
        assert round(figure.get_figwidth() * 25.4) in (85, 180), name
        assert figure.get_figheight() * 25.4 <= 230.1, name
        sizes = [x.get_size() for x in figure.findobj(Text) if x.get_visible() and x.get_text()]
        assert min(sizes) >= 7, name
        drawn = figure.get_tightbbox()
        assert min(drawn.x0, drawn.y0) > -0.02, name
        assert (drawn.max < figure.get_size_inches() + 0.02).all(), name


@pytest.mark.parametrize("dpi", [110, 170])
def test_long_names_stay_on_the_page_at_any_resolution(dpi, tmp_path):
    rates = [[0.1, 0.7], [0.1, 0.1]]
    names = dict.fromkeys(["thompson_2004_20040101_893", "saldanha_1980_19800101_922"], 20)
    fit = colsbm.fit(colsbm.simulate(names, rates, [0.5, 0.5], seed=0).networks, "pi", effort=0.1)
    style.save_figure(fit.plot("support"), tmp_path / "figure.png", dpi)
    assert imread(tmp_path / "figure.png")[:, 0].min() == 1


def test_names_stay_editable_text(tmp_path):
    names = ["Salmo $trutta$", "<Baetis>", "Algae"]
    fit = colsbm.fit({"a": pd.DataFrame(np.tri(3, k=-1), names, names)})
    for form in ("svg", "pdf"):
        fit.plot("matrices").savefig(tmp_path / f"figure.{form}")
    svg = (tmp_path / "figure.svg").read_text(encoding="utf-8")
    assert "Salmo $trutta$</text>" in svg
    assert "&lt;Baetis&gt;</text>" in svg
    assert b"/FontFile2" in (tmp_path / "figure.pdf").read_bytes()


def test_a_missing_font_is_reported_once(monkeypatch):
    monkeypatch.setattr(style, "cjk_fonts", list)
    style._say_that_no_font_is_installed.cache_clear()
    with pytest.warns(UserWarning, match="No font for Chinese") as caught:
        assert [style.plain(name) for name in ("鮭", "연어")] == ["鮭", "연어"]
    assert len(caught) == 1
