"""The commands that set up a study and run its workflow."""

import shlex
from pathlib import Path
from typing import Annotated, Any

import typer

from colsbm.cli.options import with_shared_options
from colsbm.errors import ColsbmError
from colsbm.lazy import OnFirstUse

launch, scaffold = (
    OnFirstUse("colsbm.study.running.launch"),
    OnFirstUse("colsbm.study.definition.scaffold"),
)


@with_shared_options
def init(
    folder: Annotated[Path, typer.Argument(help="Where config.yaml and the results go.")],
    reading: dict[str, Any],
    files: Annotated[
        list[Path] | None, typer.Argument(help="Network files, or folders. Default: the example.")
    ] = None,
    distribution: Annotated[str | None, typer.Option(help="Default: what suits the data.")] = None,
) -> None:
    """Write a commented config.yaml for your files, or for a simulated example."""
    config = folder / "config.yaml"
    if config.exists():
        raise ColsbmError(f"{config} exists already. Edit it, or choose another folder.")
    if files:
        scaffold.write_study(config, files, reading, distribution)
    else:
        scaffold.write_example(config)
    print(f"Wrote {config}. Run it with: colsbm run {shlex.quote(str(config))}")


def run(
    context: typer.Context, config: Annotated[Path, typer.Argument(help="The study's config.yaml.")]
) -> None:
    """Run a study. Results go to results/ beside its config.

    Other flags go to Snakemake, such as --cores 4, --dry-run or --profile slurm.
    """
    if status := launch.run_study(config, context.args):
        raise typer.Exit(status if status > 0 else 1)
