"""The forms in which a config or a command asks for rarefying."""

from typing import Any

from colsbm.errors import ColsbmError

NAMED_TARGETS: dict[str, dict[str, Any]] = {"total": {}, "coverage": {"coverage": True}}


def rarefy_target(wanted: Any) -> dict[str, Any]:
    """The arguments of `Collection.rarefy`.

    >>> [rarefy_target(each) for each in (True, "200", 0.9, "coverage")]
    [{}, {'total': 200}, {'coverage': 0.9}, {'coverage': True}]
    """
    if isinstance(wanted, dict):
        return wanted
    if wanted is True or wanted in NAMED_TARGETS:
        return NAMED_TARGETS.get(wanted, {})
    try:
        number = float(wanted)
    except ValueError:
        number = 0
    if 0 < number < 1:
        return {"coverage": number}
    if number > 1 and number.is_integer():
        return {"total": int(number)}
    raise ColsbmError(
        "rarefy takes a total count such as 200, a coverage such as 0.9, or the word total or "
        f"coverage for the highest that all networks reach. Got {wanted!r}."
    )
