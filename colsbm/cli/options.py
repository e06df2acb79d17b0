"""The options that commands share."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import Annotated, Any

import typer

from colsbm.errors import ColsbmError
from colsbm.io.options import ReadOptions

Files = Annotated[list[Path], typer.Argument(help="Network files, or folders of them.")]
Model = Annotated[
    str,
    typer.Option(help="iid, pi, delta, deltapi or sep; if bipartite also rho, pirho, deltapirho."),
]
Distribution = Annotated[str, typer.Option(help="bernoulli for presence, poisson for counts.")]
NBlocks = Annotated[
    str | None,
    typer.Option(
        help="A number (5) or a range (2-8); rows,columns if bipartite. Default: by BIC-L."
    ),
]
Seed = Annotated[int, typer.Option(help="The same seed gives the same result.")]
Effort = Annotated[float, typer.Option(help="Scales the search: 2 is slower and more thorough.")]
Jobs = Annotated[int, typer.Option(help="Threads. They help on large data and change no result.")]
Save = Annotated[Path | None, typer.Option(help="Save the result here, for colsbm.load.")]
Table = Annotated[Path | None, typer.Option(help="Write the main table here (.csv or .tex).")]
Plot = Annotated[Path | None, typer.Option(help="Draw the main figure here (.png, .pdf or .svg).")]

_TYPES = {
    "flag": bool,
    "switch": bool | None,
    "text": str | None,
    "path": str | None,
    "list": list[str] | None,
}


def with_read_options(command: Callable[..., None]) -> Callable[..., None]:
    """Replace the parameter `reading` by one flag for each option of `colsbm.read`."""
    flags = []
    for option in fields(ReadOptions):
        form, name = option.metadata["form"], option.name.replace("_", "-")
        spelling = f"--{name}" + f"/--no-{name}" * (form == "switch")
        text = option.metadata["help"] + " Repeat it for several." * (form == "list")
        choices = "|".join(option.metadata["choices"])
        info = typer.Option(spelling, help=text, metavar=f"[{choices}]" if choices else None)
        annotation: Any = Annotated[_TYPES[form], info]
        default = False if form == "flag" else None
        flags.append(
            inspect.Parameter(
                option.name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation
            )
        )

    @functools.wraps(command)
    def wrapped(**arguments: Any) -> None:
        given = {flag.name: arguments.pop(flag.name) for flag in flags}
        reading = {
            flag.name: given[flag.name]
            for flag in flags
            if given[flag.name] not in (flag.default, [])
        }
        command(reading=reading, **arguments)

    own = [
        each for each in inspect.signature(command).parameters.values() if each.name != "reading"
    ]
    wrapped.__signature__ = inspect.Signature([*own, *flags])  # type: ignore[attr-defined]
    wrapped.__annotations__ = {each.name: each.annotation for each in (*own, *flags)}
    return wrapped


def parse_n_blocks(text: str | None) -> Any:
    if text is None:
        return None
    try:
        sides = [[int(end) for end in side.split("-")] for side in text.split(",")]
    except ValueError:
        raise ColsbmError(f"--n-blocks is like 5, 2-8 or (bipartite) 3,4; got {text!r}.") from None
    counts = [side[0] if len(side) == 1 else side for side in sides]
    return counts[0] if len(counts) == 1 else counts
