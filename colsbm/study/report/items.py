"""A table or a figure, as the page shows it."""

import base64
import struct
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from colsbm.io.tables import cell_text, read_table
from colsbm.results.answers import sentences
from colsbm.results.species import OWN_COLUMNS
from colsbm.study.topics.base import Product

MAX_ROWS, MAX_COLUMNS, MAX_CHARACTERS = 400, 24, 600
# Longer tables start folded.
OPEN_ROWS = 30
# On a screen, figures show a little larger than on paper.
PIXELS_PER_INCH = 130
# Files keep the library's names for their columns, and the page uses the manual's words.
HEADINGS = {
    "bicl": "BIC-L",
    "block": "role",
    "blocks": "joins fitted roles",
    "n_blocks": "roles",
    "nodes": "species",
    "node": "species",
    "n_nodes": "species",
    "n_firm": "firm species",
    "total_weight": "total",
    "auc": "AUC",
}


def item_of(
    product: Product, results: Path, dpi: int, is_food_web: bool = False
) -> dict[str, Any] | None:
    """Nothing for an empty table."""
    caption = sentences(product.caption, product.in_food_webs * is_food_web)
    item, path = {"product": product, "caption": caption}, results / product.files[0]
    if product.place == "filed":
        return item
    if product.figure:
        image = path.read_bytes()
        pixels = struct.unpack(">II", image[16:24])
        width, height = (round(each * PIXELS_PER_INCH / dpi) for each in pixels)
        return item | {"image": base64.b64encode(image).decode(), "width": width, "height": height}
    if (table := read_table(path)).empty:
        return None
    shown = (product.for_page(table) if product.for_page else table).iloc[:MAX_ROWS, :MAX_COLUMNS]
    # The columns of this table are the user's own names of networks.
    n_ours = shown.columns.isin(OWN_COLUMNS).sum() if product.name == "species" else shown.shape[1]
    return item | {
        "header": [*map(_heading, shown.columns[:n_ours]), *shown.columns[n_ours:]],
        "is_number": [dtype.kind in "if" for dtype in shown.dtypes],
        "rows": list(zip(*(_cells(column) for _, column in shown.items()), strict=True)),
        "is_cut": len(shown) < len(table) or len(table.columns) > MAX_COLUMNS,
        "is_long": len(shown) > OPEN_ROWS,
    }


def _heading(column: str) -> str:
    return HEADINGS.get(column, str(column).replace("_", " "))


def _cells(column: pd.Series) -> list[str]:
    """A column of large numbers has one decimal throughout, so that they line up."""
    sizes = column.abs() if column.dtype.kind == "f" else None
    if sizes is not None and sizes.min() >= 1 and sizes.max() >= 10 and (sizes % 1 > 0).any():
        return ["" if np.isnan(value) else f"{value:.1f}" for value in column]
    return [shortened(_cell(value)) for value in column]


def _cell(value: Any) -> str:
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    return (
        str(int(value))
        if isinstance(value, float) and value.is_integer() and abs(value) < 1e15
        else cell_text(value)
    )


def shortened(text: str) -> str:
    return text if len(text) <= MAX_CHARACTERS else f"{text[:MAX_CHARACTERS]}…"
