"""The commands that set up a study and run its workflow."""

import json
import os
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from colsbm.cli.options import Distribution, with_shared_options
from colsbm.errors import ColsbmError

CORE_FLAGS = ("-c", "--cores", "-j", "--jobs", "--profile", "--executor")


@with_shared_options
def init(
    folder: Annotated[Path, typer.Argument(help="Where config.yaml and the results go.")],
    reading: dict[str, Any],
    files: Annotated[
        list[Path] | None, typer.Argument(help="Network files, or folders. Default: the example.")
    ] = None,
    distribution: Distribution = "bernoulli",
) -> None:
    """Write a commented config.yaml for your files, or for a simulated example."""
    from colsbm.study.scaffold import write_example, write_study

    config = folder / "config.yaml"
    if config.exists():
        raise ColsbmError(f"{config} exists already. Edit it, or choose another folder.")
    if files:
        write_study(config, files, reading, distribution)
    else:
        write_example(config)
    print(f"Wrote {config}. Run it with: colsbm run {_quoted(config)}")


def run(
    context: typer.Context, config: Annotated[Path, typer.Argument(help="The study's config.yaml.")]
) -> None:
    """Run a study. Results go to results/ beside its config.

    Other flags go to Snakemake, such as --cores 4, --dry-run or --profile slurm.
    """
    import subprocess

    from colsbm.io.atomic import write_text
    from colsbm.study.config import load_study, read_config
    from colsbm.study.shipped import WORKFLOW

    settings = read_config(config)
    study = load_study(settings, [config])
    # Snakemake reads only UTF-8, so it gets a copy. In the same folder, paths mean the same.
    folder = config.absolute().parent
    copy = folder / f".{config.stem}.json"
    write_text(copy, json.dumps(settings | {"study": study["study"]}))

    flags = [
        part
        for flag in context.args
        for part in (flag.split("=", 1) if flag.startswith("--profile=") else [flag])
    ]
    for index, flag in enumerate(flags[:-1]):
        shipped = WORKFLOW / "profiles" / flags[index + 1]
        if flag == "--profile" and not Path(flags[index + 1]).exists() and shipped.is_dir():
            flags[index + 1] = str(shipped)
    if not any(flag.startswith(CORE_FLAGS) for flag in flags):
        flags += ["--cores", "all"]
    command = [sys.executable, "-m", "snakemake", "--configfile", str(copy)]
    command += ["--snakefile", str(WORKFLOW / "Snakefile"), "--directory", str(folder), *flags]
    # Jobs must find this installation even if its environment was never activated.
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    if status := subprocess.run(command, env=os.environ | {"PATH": path}, check=False).returncode:
        raise typer.Exit(status if status > 0 else 1)
    if (report := config.parent / "results" / study["study"] / "report.html").exists():
        print(f"Report: {report}")


def _quoted(path: Path) -> str:
    import shlex

    return shlex.quote(str(path))
