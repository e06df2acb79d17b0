"""Make the files of a product that `plan` lists."""

from collections.abc import Callable, Iterable
from typing import Any

# These figures show several fits side by side; the others show one result.
OF_SEVERAL = ("structure", "criterion")


def _write_table(builder: str, inputs: list[Any], paths: Iterable[str], **settings: Any) -> None:
    from colsbm.io.tables import write_table
    from colsbm.study import tables

    table = getattr(tables, builder)(inputs, **settings)
    for path in paths:
        write_table(table, path)


def _write_figure(
    kind: str, inputs: list[Any], paths: Iterable[str], dpi: int, **style: Any
) -> None:
    from colsbm.plots import draw
    from colsbm.plots.style import save_figure

    figure = draw(kind, inputs if kind in OF_SEVERAL else inputs[0], **style)
    for path in paths:
        save_figure(figure, path, dpi)


WRITERS: dict[str, Callable[..., None]] = {"table": _write_table, "figure": _write_figure}
