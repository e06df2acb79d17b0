"""What blocks and groups are called in tables and figures."""

from string import ascii_uppercase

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
