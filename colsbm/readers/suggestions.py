"""The options that would probably settle a reading's doubts, ready to paste."""

import shlex
from typing import Any

from colsbm.errors import ColsbmError
from colsbm.readers.folders import Paths
from colsbm.readers.options import ReadOptions
from colsbm.readers.survey import Survey, survey

# One option can bring the need for another to light, as splitting by site does for counts.
ROUNDS = 3


def suggested_options(paths: Paths, reading: dict[str, Any], found: Survey) -> dict[str, Any]:
    """Only such options as leave every file readable."""
    suggested: dict[str, Any] = {}
    for _ in range(ROUNDS):
        more = {key: x for each in found.origins for key, x in each.found.suggested.items()}
        if suggested | more == suggested:
            break
        if again := _no_worse(paths, reading | suggested | more, found):
            suggested, found = suggested | more, again
            continue
        # One faulty count must not cost the advice on sides and sites.
        for option, value in more.items() if len(more) > 1 else ():
            if again := _no_worse(paths, reading | suggested | {option: value}, found):
                suggested, found = suggested | {option: value}, again
        break
    return suggested


def _no_worse(paths: Paths, reading: dict[str, Any], before: Survey) -> Survey | None:
    try:
        found = survey(paths, ReadOptions.checked(reading))
    except ColsbmError:
        return None
    return None if len(found.problems) > len(before.problems) else found


def as_flags(options: dict[str, Any]) -> str:
    """The options as the command line takes them.

    >>> as_flags({"bipartite": True, "network_column": ["site", "survey day"]})
    "--bipartite --network-column site --network-column 'survey day'"
    """
    words = []
    for option, value in options.items():
        flag = "--" + option.replace("_", "-")
        for each in value if isinstance(value, list) else [value]:
            words += [flag] if each is True else [flag, str(each)]
    return shlex.join(words)
