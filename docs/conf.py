"""Builds the manual: make docs."""

from typing import Any

from docutils import nodes
from latex2mathml.converter import convert

from colsbm import __version__

project, author, release = "colsbm", "The colsbm project", __version__
html_show_copyright = False
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
default_role = "code"
autodoc_member_order, autodoc_typehints = "bysource", "none"
napoleon_use_ivar = True
html_theme, html_title = "furo", f"colsbm {release}"
# Formulas become MathML, so that the manual needs no script from the network.
html_math_renderer = "mathml"


def _formula(writer: Any, node: nodes.Element) -> None:
    display = "block" if isinstance(node, nodes.math_block) else "inline"
    writer.body.append(convert(node.astext(), display=display))
    raise nodes.SkipNode


def setup(app: Any) -> None:
    app.add_html_math_renderer("mathml", (_formula, None), (_formula, None))
