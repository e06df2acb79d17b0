"""What blocks and groups are called in tables and figures."""

from collections.abc import Mapping
from string import ascii_uppercase
from typing import Any

from colsbm.arrays import Shape


def group_label(index: int) -> str:
    """A, B, ..., Z, AA, AB, ..."""
    return (group_label(index // 26 - 1) if index >= 26 else "") + ascii_uppercase[index % 26]


def blocks_text(shape: Shape) -> str:
    return " x ".join(map(str, shape))


def block_names(shape: Shape) -> list[str]:
    prefixes = ("R", "C") if len(shape) == 2 else ("",)
    return [
        f"{prefix}{number}"
        for prefix, count in zip(prefixes, shape, strict=True)
        for number in range(1, count + 1)
    ]


def roles_text(shape: Shape) -> str:
    """For a sentence: "5 roles", or "2 row and 3 column roles"."""
    if len(shape) == 2:
        return f"{shape[0]} row and {shape[1]} column role{'s' * (shape[1] > 1)}"
    return f"{shape[0]} role{'s' * (shape[0] > 1)}"


def is_one_role_imposed(provenance: Mapping[str, Any]) -> bool:
    return all(span and span[1] == 1 for span in provenance["settings"]["n_blocks"])
