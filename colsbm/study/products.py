"""Make the files of a product that `plan` lists."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from colsbm.io.tables import write_table
from colsbm.plots import draw
from colsbm.plots.style import save_figure
from colsbm.study import tables


def _write_table(builder: str, inputs: list[Any], paths: Iterable[Path], **settings: Any) -> None:

    table = getattr(tables, builder)(inputs, **settings)
    for path in paths:
        write_table(table, path)


def _write_figure(
    kind: str, inputs: list[Any], paths: Iterable[Path], dpi: int, **style: Any
) -> None:

    package = "colsbm.paper" if kind.startswith("simulated_") else "colsbm.plots"
    figure = draw(kind, _subject(kind, inputs), package=package, **style)
    for path in paths:
        save_figure(figure, path, dpi)


def _subject(kind: str, inputs: list[Any]) -> Any:
    if kind in ("structure", "criterion"):
        return inputs
    if kind not in ("roles", "matrices", "flows"):
        return inputs[0]
    best, *others = sorted(inputs, key=lambda fit: -fit.bicl)
    if kind != "flows":
        return best
    has_traits = any(
        isinstance(value, str)
        for own in best.networks.networks[0].trait_columns.values()
        for value in own
    )
    return best, None if has_traits or not others else others[0]


WRITERS: dict[str, Callable[..., None]] = {"table": _write_table, "figure": _write_figure}
