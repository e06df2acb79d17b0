"""How each file is read, for `colsbm inspect` and `colsbm init`."""

import json
import warnings
from dataclasses import replace
from typing import Any

from colsbm.errors import ColsbmError
from colsbm.networks.summary import describe_all, doubts_of, summarise
from colsbm.readers.assembly import collection_of
from colsbm.readers.folders import Paths
from colsbm.readers.options import ReadOptions
from colsbm.readers.suggestions import as_flags, suggested_options
from colsbm.readers.survey import Survey, described, survey


def inspect(paths: Paths, reading: dict[str, Any], *, as_json: bool) -> None:
    """Print the doubts and every good network, then raise our error with every problem."""
    options = ReadOptions.checked(reading)
    found = survey(paths, options)
    suggested = suggested_options(paths, reading, found)
    faults = [described(found.problems)] if found.problems else []
    if found.networks:
        try:
            with warnings.catch_warnings(action="ignore"):
                whole = collection_of(replace(found, problems=[]), options)
            found.networks, found.notes = list(whole.networks), list(whole.notes)
        except ColsbmError as error:
            faults.append(str(error))
    if as_json:
        print(json.dumps(list(map(summarise, found.networks)), indent=2))
    elif text := overview(found):
        advice = f"\n\nThese options may settle the doubts:\n  {as_flags(suggested)}"
        print(text + advice * bool(suggested), flush=True)
    if faults:
        raise ColsbmError("\n".join(faults))


def overview(found: Survey) -> str:
    doubts = [f"Doubt about {doubt}" for doubt in doubts_of(found.networks)]
    return "\n".join([*doubts, *[""] * bool(doubts), *describe_all(found.networks), *found.notes])
