"""The errors and warnings that colsbm raises on purpose."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

OUT_OF_MEMORY = "Out of memory. Use fewer or smaller networks or fewer cores, or a larger machine."


class ColsbmError(ValueError):
    """Bad input or a failed download. The message names the cause and the remedy."""


class ConvergenceWarning(UserWarning):
    """The variational EM stopped at its iteration limit."""


class BlockLimitWarning(UserWarning):
    """The best fit sits at a limit of the requested range of block counts."""


class OverdispersionWarning(UserWarning):
    """Counts vary more than the Poisson law allows."""


class DoubtWarning(UserWarning):
    """A file was read, but probably not as its author meant. The message names the option."""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put the file or place in front of any of our errors."""
    try:
        yield
    except ColsbmError as error:
        raise ColsbmError(f"{place}: {error}") from None


def unknown(what: str, value: object, choices: Iterable[str]) -> ColsbmError:
    """Build the error for a misspelt name, with the nearest right one."""
    known = list(choices)
    nearest = difflib.get_close_matches(str(value), known, n=1, cutoff=0.5)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    return ColsbmError(f"Unknown {what} {value!r}.{hint} Choose from {some(known, 20)}.")


def some(items: Iterable[object], limit: int = 5) -> str:
    """List the first few items for a message."""
    shown = [str(item) for item in items]
    more = f" and {len(shown) - limit} more" if len(shown) > limit else ""
    return ", ".join(shown[:limit]) + more


def require_integer(name: str, value: object, minimum: int) -> int:
    """Return `value` as an int, or say what it should have been. R's whole numbers are floats."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not hasattr(value, "__index__") or value.__index__() < minimum:
        raise ColsbmError(f"{name} must be a whole number of at least {minimum}, got {value!r}.")
    return int(value.__index__())
