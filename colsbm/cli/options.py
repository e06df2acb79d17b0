"""The options that commands share."""

import functools
import inspect
import itertools
import re
from collections.abc import Callable
from dataclasses import Field, fields
from pathlib import Path
from typing import Annotated, Any

import typer

from colsbm.errors import ColsbmError
from colsbm.readers.options import ReadOptions

Files = Annotated[list[Path], typer.Argument(help="Network files, or folders of them.")]
Model = Annotated[
    str,
    typer.Option(
        help="What the networks share: iid, pi, delta, deltapi, species or deltaspecies, and if "
        "bipartite also rho, pirho or deltapirho. With sep they share nothing."
    ),
]
DISTRIBUTION_HELP = (
    "bernoulli for presences, negative_binomial or poisson for counts, and tweedie for other "
    "weights. The default is bernoulli, but contrast picks what suits the data."
)
COVARIATE_HELP = (
    "As name=term:trait, such as mass=log_ratio:M or size=row:M:log. Repeat it for several."
)
RAREFY_HELP = (
    "Thin counts to equal sampling first: a total such as 200, a coverage such as 0.9, or the word "
    "total or coverage for the highest that all networks reach."
)
NBlocks = Annotated[
    str | None,
    typer.Option(
        help="The number of roles: a number (5) or a range (2-8); rows,columns if bipartite. "
        "By default BIC-L chooses."
    ),
]
Save = Annotated[Path | None, typer.Option(help="Save the result here, for colsbm.load.")]
Table = Annotated[Path | None, typer.Option(help="Write the main table here (.csv or .tex).")]
Plot = Annotated[Path | None, typer.Option(help="Draw the main figure here (.png, .pdf or .svg).")]

_TYPES = {
    "flag": bool,
    "switch": bool | None,
    "text": str | None,
    "path": str | None,
    "tables": list[str] | None,
    "values": list[str] | None,
    "list": list[str] | None,
}


def _flag(name: str, kind: Any, default: Any, info: Any) -> inspect.Parameter:
    annotation: Any = Annotated[kind, info]
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation
    )


def _read_flag(option: Field[Any]) -> inspect.Parameter:
    form, name = option.metadata["form"], option.name.replace("_", "-")
    choices = "|".join(option.metadata["choices"])
    info = typer.Option(
        f"--{name}" + f"/--no-{name}" * (form == "switch"),
        help=option.metadata["help"]
        + " Repeat it for several." * (form in ("list", "tables", "values")),
        metavar=f"[{choices}]" if choices else None,
    )
    return _flag(option.name, _TYPES[form], False if form == "flag" else None, info)


_GROUPS = {
    "law": [
        _flag("distribution", str | None, None, typer.Option(help=DISTRIBUTION_HELP)),
        _flag(
            "degree_corrected",
            bool,
            False,
            typer.Option("--degree-corrected", help="Allow for some species being more common."),
        ),
        _flag(
            "covariates", list[str] | None, None, typer.Option("--covariate", help=COVARIATE_HELP)
        ),
        _flag("rarefy", str | None, None, typer.Option(help=RAREFY_HELP)),
    ],
    "settings": [
        _flag("seed", int, 0, typer.Option(help="The same seed gives the same result.")),
        _flag("effort", float, 1.0, typer.Option(help="Scales the search: 2 is more thorough.")),
        _flag("n_jobs", int, 1, typer.Option(help="Cores to use. They change no result.")),
    ],
    "reading": [
        *(_read_flag(each) for each in fields(ReadOptions) if each.metadata["form"] in _TYPES),
        _flag(
            "match_all_species",
            bool,
            False,
            typer.Option(
                "--match-all-species", help="Match codes such as C20 across networks too."
            ),
        ),
    ],
}


def with_shared_options(command: Callable[..., None]) -> Callable[..., None]:
    """Turn the parameters `law`, `settings` and `reading` into flags, and pass those set."""
    parameters = inspect.signature(command).parameters
    groups = {name: flags for name, flags in _GROUPS.items() if name in parameters}

    @functools.wraps(command)
    def wrapped(**arguments: Any) -> None:
        for name, flags in groups.items():
            given = [(flag, arguments.pop(flag.name)) for flag in flags]
            arguments[name] = {
                flag.name: value for flag, value in given if value not in (flag.default, [])
            }
        if "covariates" in arguments.get("law", ()):
            arguments["law"]["covariates"] = dict(map(_covariate, arguments["law"]["covariates"]))
        if arguments.get("reading", {}).pop("match_all_species", False):
            arguments["reading"]["match_species"] = "all"
        command(**arguments)

    shown = [each for each in parameters.values() if each.name not in groups]
    shown += itertools.chain(*groups.values())
    wrapped.__signature__ = inspect.Signature(shown)  # type: ignore[attr-defined]
    wrapped.__annotations__ = {each.name: each.annotation for each in shown}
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


def _covariate(text: str) -> tuple[str, dict[str, Any]]:
    if not (parts := re.fullmatch(r"([^=]+)=(\w+):(.+?)(:log)?", text)):
        raise ColsbmError(
            f"--covariate is like mass=log_ratio:M or gap=distance:a,b:log; got {text!r}."
        )
    traits = [each or None for each in parts[3].split(",")] if "," in parts[3] else parts[3]
    return parts[1], {parts[2]: traits} | ({"log": True} if parts[4] else {})
