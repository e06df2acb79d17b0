"""The commands that work on files directly."""

import functools
import re
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

import colsbm
from colsbm.cli.options import (
    Files,
    Model,
    NBlocks,
    Plot,
    Save,
    Table,
    parse_n_blocks,
    with_shared_options,
)
from colsbm.cli.progress import progress_bar
from colsbm.display import format_number, text_table
from colsbm.io.tables import write_table
from colsbm.lazy import OnFirstUse
from colsbm.study.definition.rarefying import rarefy_target

Options = dict[str, Any]
FilesOrSaved = Annotated[
    list[Path], typer.Argument(help="Network files, folders, or one saved .colsbm result.")
]
inspection, style = OnFirstUse("colsbm.readers.inspection"), OnFirstUse("colsbm.plots.style")


@with_shared_options
def inspect(
    files: Files,
    reading: Options,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print a list with one object a network.")
    ] = False,
) -> None:
    """Show how each file is read, what is in doubt, and every problem."""
    inspection.inspect(files, reading, as_json=as_json)


@with_shared_options
def fit(
    files: Files,
    reading: Options,
    law: Options,
    settings: Options,
    model: Model = "pi",
    n_blocks: NBlocks = None,
    save: Save = None,
    table: Table = None,
    plot: Plot = None,
) -> None:
    """Fit one model. Its table is each species' role."""
    result = _run(
        colsbm.fit,
        files,
        reading,
        model=model,
        n_blocks=parse_n_blocks(n_blocks),
        **law,
        **settings,
    )
    _deliver(result, result.blocks, save, table, plot)


@with_shared_options
def compare(
    files: Files,
    reading: Options,
    law: Options,
    settings: Options,
    model: Annotated[
        list[str] | None, typer.Option(help="Repeat it for several. Default: all.")
    ] = None,
    n_blocks: NBlocks = None,
    save: Save = None,
    table: Table = None,
    plot: Plot = None,
) -> None:
    """Fit all models, and say whether the networks share a structure."""
    result = _run(
        colsbm.compare,
        files,
        reading,
        models=model or None,
        n_blocks=parse_n_blocks(n_blocks),
        **law,
        **settings,
    )
    _deliver(result, result.table, save, table, plot)


@with_shared_options
def partition(
    files: Files,
    reading: Options,
    law: Options,
    settings: Options,
    model: Annotated[str, typer.Option(help="Any model but sep.")] = "pi",
    n_groups: Annotated[int | None, typer.Option(help="Default: as many as score best.")] = None,
    refine: Annotated[bool, typer.Option(help="Improve on the paper's recursive splits.")] = True,
    exhaustive: Annotated[
        bool, typer.Option(help="Try every partition (12 networks at most).")
    ] = False,
    checkpoint: Annotated[
        Path | None, typer.Option(help="A folder from which a killed run resumes.")
    ] = None,
    save: Save = None,
    table: Table = None,
    plot: Plot = None,
) -> None:
    """Divide the networks into groups that share a structure."""
    search: Options = {
        "n_groups": n_groups,
        "refine": refine,
        "exhaustive": exhaustive,
        "checkpoint": checkpoint,
    }
    result = _run(colsbm.partition, files, reading, model=model, **search, **law, **settings)
    _deliver(result, result.table, save, table, plot)


@with_shared_options
def predict(
    files: FilesOrSaved,
    reading: Options,
    law: Options,
    settings: Options,
    top: Annotated[int, typer.Option(help="Links to list for each network.")] = 20,
    model: Model = "pi",
    n_blocks: NBlocks = None,
    table: Table = None,
) -> None:
    """List the absent links that one fit most expects. missing-links ranks them better."""
    if (result := _saved_fit(files, law)) is None:
        result = _run(
            colsbm.fit,
            files,
            reading,
            model=model,
            n_blocks=parse_n_blocks(n_blocks),
            **law,
            **settings,
        )
    links = getattr(result, "best", result).likely_links(top)
    _deliver(links.to_string(index=False, float_format=format_number), links, None, table, None)


@with_shared_options
def check(
    files: FilesOrSaved,
    reading: Options,
    law: Options,
    settings: Options,
    save: Save = None,
    table: Table = None,
    plot: Plot = None,
) -> None:
    """Say which conclusions a saved result, or a comparison of these networks, supports."""
    result = _saved_fit(files, law) or _run(colsbm.compare, files, reading, **law, **settings)
    with progress_bar() as progress:
        outcome = colsbm.check(result, progress=progress, **settings)
    _deliver(outcome, outcome.stability, save, table, plot)


@with_shared_options
def contrast(
    files: Files,
    reading: Options,
    law: Options,
    settings: Options,
    by: Annotated[str, typer.Option(help="The column to test: a treatment or a gradient.")],
    unit: Annotated[
        list[str] | None, typer.Option(help="The column of independent units, such as the site.")
    ] = None,
    within: Annotated[
        list[str] | None, typer.Option(help="The column of pairs or blocks of units.")
    ] = None,
    level: Annotated[
        list[str] | None, typer.Option(help="A category to compare, the control first. Repeat it.")
    ] = None,
    no_rarefy: Annotated[
        bool, typer.Option("--no-rarefy", help="Compare the counts as they were recorded.")
    ] = False,
    draws: Annotated[int, typer.Option(help="Rarefied draws to average over.")] = 20,
    permutations: Annotated[int, typer.Option(help="Random exchanges of the labels.")] = 9999,
    model: Annotated[str, typer.Option(help="Any model but sep.")] = "iid",
    n_blocks: NBlocks = None,
    save: Save = None,
    table: Table = None,
    plot: Plot = None,
) -> None:
    """Test whether the networks change with a treatment, or along a gradient.

    Counts are rarefied to a common total unless you give --no-rarefy. Here --rarefy takes only a
    total, such as 200.
    """
    target = rarefy_target(law.pop("rarefy", True))
    if "coverage" in target:
        raise colsbm.ColsbmError("A contrast rarefies to a total. Give one, as in --rarefy 200.")
    test = functools.partial(
        colsbm.contrast,
        by=by,
        unit=unit or None,
        within=within or None,
        rarefy=not no_rarefy and target.get("total", True),
        levels=level or None,
        draws=draws,
        permutations=permutations,
        model=model,
        n_blocks=parse_n_blocks(n_blocks),
    )
    result = _run(test, files, reading, **law, **settings)
    totals = result.totals.drop(columns=["part", "explained", "meaning", "p_adjusted"])
    parts = [
        str(result),
        f"The amount recorded:\n{text_table(totals)}",
        f"The roles:\n{text_table(result.roles[['role', 'name', 'typical_species']])}",
        f"Methods: {result.methods}",
    ]
    _deliver("\n\n".join(parts), result.tests, None, table, None)
    _keep(result, save, plot)


@with_shared_options
def missing_links(
    files: Files,
    reading: Options,
    settings: Options,
    top: Annotated[int, typer.Option(help="Links to list for each network.")] = 20,
    save: Save = None,
    table: Table = None,
    plot: Plot = None,
) -> None:
    """Rank the links that sampling may have missed, and say what to expect of that ranking."""
    result = _run(colsbm.missing_links, files, reading, **settings)
    links = result.top(top)
    print(links.to_string(index=False, float_format=format_number), end="\n\n")
    _deliver(result, links, save, table, plot)


def export(
    result: Annotated[Path, typer.Argument(help="A saved fit, comparison or partition.")],
    folder: Annotated[Path, typer.Argument(help="Where the files go.")],
) -> None:
    """Write each network as GraphML, with its traits and roles."""
    fit, taken = _fit_in(result), set()
    for number, name in enumerate(fit.networks, start=1):
        stem = re.sub(r"[^\w-]+", "_", name)[:100]
        stem = f"{stem}.{number}" if stem.casefold() in taken else stem
        taken.add(stem.casefold())
        fit.to_graphml(name, folder / f"{stem}.graphml")
    print(f"Wrote {len(taken)} files to {folder}")


def _saved_fit(files: list[Path], law: Options) -> Any:
    """None if these are network files."""
    if len(files) > 1 or files[0].suffix != ".colsbm":
        return None
    if "rarefy" in law:
        raise colsbm.ColsbmError("A saved fit cannot be rarefied. Give the networks' own files.")
    return _fit_in(files[0])


def _fit_in(path: Path) -> Any:
    result = colsbm.load(path)
    result = getattr(result, "result", result)
    if not hasattr(result, "to_graphml"):
        raise colsbm.ColsbmError(f"{path} holds networks but no fit. Give a saved fit.")
    return result


def _run(
    analysis: Any, files: list[Path], reading: Options, rarefy: str | None = None, **settings: Any
) -> Any:
    networks = colsbm.read(files, **reading)
    if rarefy:
        networks = networks.rarefy(**rarefy_target(rarefy), seed=settings.get("seed", 0))
        print(*networks.notes[-1:], file=sys.stderr)
    with progress_bar() as progress:
        return analysis(networks, progress=progress, **settings)


def _deliver(
    result: Any, main_table: Any, save: Path | None, table: Path | None, plot: Path | None
) -> None:
    print(result)
    if table:
        write_table(main_table, table)
    _keep(result, save, plot)


def _keep(result: Any, save: Path | None, plot: Path | None) -> None:
    if save:
        result.save(save)
    if plot:
        style.save_figure(result.plot(), plot)
