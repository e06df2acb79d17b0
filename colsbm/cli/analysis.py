"""The commands that work on files directly."""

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
from colsbm.display import format_number
from colsbm.io.tables import write_table
from colsbm.lazy import OnFirstUse

Options = dict[str, Any]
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
    settings: Options,
    model: Model = "pi",
    n_blocks: NBlocks = None,
    save: Save = None,
    table: Table = None,
    plot: Plot = None,
) -> None:
    """Fit one model. Its table is each node's block."""
    result = _run(
        colsbm.fit, files, reading, model=model, n_blocks=parse_n_blocks(n_blocks), **settings
    )
    _deliver(result, result.blocks, save, table, plot)


@with_shared_options
def compare(
    files: Files,
    reading: Options,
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
        **settings,
    )
    _deliver(result, result.table, save, table, plot)


@with_shared_options
def partition(
    files: Files,
    reading: Options,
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
    search = {
        "n_groups": n_groups,
        "refine": refine,
        "exhaustive": exhaustive,
        "checkpoint": checkpoint,
    }
    result = _run(colsbm.partition, files, reading, model=model, **search, **settings)
    _deliver(result, result.table, save, table, plot)


@with_shared_options
def predict(
    files: Annotated[
        list[Path], typer.Argument(help="Network files, folders, or one saved .colsbm result.")
    ],
    reading: Options,
    settings: Options,
    top: Annotated[int, typer.Option(help="Links to list for each network.")] = 20,
    model: Model = "pi",
    n_blocks: NBlocks = None,
    table: Table = None,
) -> None:
    """List the absent links most likely to be real."""
    if len(files) == 1 and files[0].suffix == ".colsbm":
        result = colsbm.load(files[0])
        if isinstance(result, colsbm.Collection):
            raise colsbm.ColsbmError(f"{files[0]} holds networks but no fit. Give a saved fit.")
    else:
        result = _run(
            colsbm.fit, files, reading, model=model, n_blocks=parse_n_blocks(n_blocks), **settings
        )
    links = getattr(result, "best", result).likely_links(top)
    _deliver(links.to_string(index=False, float_format=format_number), links, None, table, None)


def _run(analysis: Any, files: list[Path], reading: Options, **settings: Any) -> Any:
    networks = colsbm.read(files, **reading)
    with progress_bar() as progress:
        return analysis(networks, progress=progress, **settings)


def _deliver(
    result: Any, main_table: Any, save: Path | None, table: Path | None, plot: Path | None
) -> None:
    print(result)
    if save:
        result.save(save)
    if table:
        write_table(main_table, table)
    if plot:
        style.save_figure(result.plot(), plot)
