"""Make the files of a product that `plan` lists."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from colsbm.io.tables import write_table
from colsbm.plots import draw
from colsbm.plots.style import save_figure
from colsbm.study import tables

# These figures show several fits side by side; the others show one result.
OF_SEVERAL = ("structure", "criterion")


def _write_table(builder: str, inputs: list[Any], paths: Iterable[Path], **settings: Any) -> None:

    table = getattr(tables, builder)(inputs, **settings)
    for path in paths:
        write_table(table, path)


def _write_figure(
    kind: str, inputs: list[Any], paths: Iterable[Path], dpi: int, **style: Any
) -> None:

    package = "colsbm.paper" if kind.startswith("simulated_") else "colsbm.plots"
    figure = draw(kind, inputs if kind in OF_SEVERAL else inputs[0], package=package, **style)
    for path in paths:
        save_figure(figure, path, dpi)


WRITERS: dict[str, Callable[..., None]] = {"table": _write_table, "figure": _write_figure}
