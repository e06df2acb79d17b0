"""Make the files of tables and figures, from the recipes that their topics declare."""

from collections.abc import Iterable
from functools import cache
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from colsbm.io.tables import write_table
from colsbm.lazy import OnFirstUse
from colsbm.study.topics.findings import load_input

# A job that writes tables does not wait for matplotlib.
plots, styles = OnFirstUse("colsbm.plots"), OnFirstUse("colsbm.plots.style")


def make_products(recipes: Iterable[dict[str, Any]], results: Path, style: dict[str, Any]) -> None:
    """`style` is the config's section `figures`, which tables do without."""
    load = cache(lambda path: load_input(results / path))
    for recipe in recipes:
        content = _content(recipe, list(map(load, recipe["inputs"])))
        paths = [results / name for name in recipe["files"]]
        if recipe["figure"]:
            _write_figure(recipe["figure"], content, paths, **style)
        else:
            for path in paths:
                write_table(content, path)


def _content(recipe: dict[str, Any], inputs: list[Any]) -> Any:
    make = recipe["make"]
    if not make:
        return inputs[0]
    if make.isidentifier():
        return getattr(inputs[0], make)
    return resolve_name(make)(*inputs, **recipe["settings"])


def _write_figure(module: str, subject: Any, paths: list[Path], dpi: int, **style: Any) -> None:
    package, kind = module.split(".")
    figure = plots.draw(kind, subject, package=f"colsbm.{package}", **style)
    for path in paths:
        styles.save_figure(figure, path, dpi)
