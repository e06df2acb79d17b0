"""The command line. Heavy libraries load on first use, so that --help is quick."""

import io
import sys
import warnings
from typing import Annotated

import typer

from colsbm import __version__
from colsbm.cli import analysis, studies
from colsbm.errors import OUT_OF_MEMORY, ColsbmError

app = typer.Typer(
    help="Find the structure that a collection of networks shares.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for command in (
    analysis.inspect,
    analysis.fit,
    analysis.compare,
    analysis.partition,
    analysis.check,
    analysis.contrast,
    analysis.missing_links,
    analysis.predict,
    analysis.export,
):
    app.command()(command)
app.command()(studies.init)
app.command(context_settings={"allow_extra_args": True, "ignore_unknown_options": True})(
    studies.run
)


@app.callback(invoke_without_command=True)
def _common(
    version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False,
) -> None:
    if version:
        print(f"colsbm {__version__}")
        raise typer.Exit


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    warnings.showwarning = lambda message, *_, **__: print(f"Warning: {message}", file=sys.stderr)
    try:
        app(prog_name="colsbm")
    except ColsbmError as error:
        sys.exit(f"Error: {error}")
    except MemoryError:
        sys.exit(f"Error: {OUT_OF_MEMORY}")
