"""What the columns of an edge list or a node list are usually called."""

import re
from collections.abc import Sequence
from functools import lru_cache

from colsbm.errors import ColsbmError, unknown

# Pairs of (source, target). The first ones say who eats whom; the others only give an order.
TROPHIC_ENDS = (
    (
        {"resource", "res", "prey", "food", "nodeto"},
        {"consumer", "con", "predator", "pred", "nodefrom"},
    ),
    ({"plant", "flower"}, {"pollinator", "visitor", "herbivore", "animal", "insect", "disperser"}),
    ({"host"}, {"parasite", "parasitoid"}),
    ({"lower"}, {"higher", "upper"}),
)
PLAIN_ENDS = (
    ({"source", "from", "src"}, {"target", "to", "dst"}),
    ({"row"}, {"column", "col"}),
    ({"node1", "species1"}, {"node2", "species2"}),
)
WEIGHT = {
    "weight",
    "count",
    "value",
    "frequency",
    "freq",
    "visit",
    "strength",
    "n",
    "link",
    "present",
}
NETWORK = {"network", "web", "foodweb", "net"}
NODE = {"node", "species", "specie", "taxon", "label", "name"}
QUALIFIER = re.compile(r"(?<=...)(taxonomy|taxon|species|name|id|s)$")
LONG_QUALIFIER = re.compile(r"(?<=...)(nodeid|taxonname|speciesname)$")
LINK_PREFIX = re.compile(r"^(edge|link)(?=weight|count|strength|freq)")


def columns_named(header: Sequence[str], words: set[str]) -> list[int]:
    """Exact names win over qualified ones, such as `resource_id`."""
    for names in zip(*map(_spellings, header), strict=True):
        if found := [index for index, name in enumerate(names) if name in words]:
            return found
    return []


@lru_cache(maxsize=100_000)
def _spellings(title: str) -> tuple[str, ...]:
    plain = re.sub(r"[\W_]", "", title).casefold()
    return plain, *(affix.sub("", plain) for affix in (QUALIFIER, LONG_QUALIFIER, LINK_PREFIX))


def chosen_column(
    header: Sequence[str], option: str, value: str | None, words: set[str]
) -> int | None:
    """The column that an option names or numbers, or else the one with a usual name."""
    if value is None:
        found = columns_named(header, words)
        if len(found) > 1:
            either = " or ".join(repr(header[index]) for index in found)
            raise ColsbmError(f"the column to use could be {either}. Set the option {option}.")
        return found[0] if found else None
    names = [cell.casefold() for cell in header]
    if value.casefold() in names:
        return names.index(value.casefold())
    if value.isdecimal() and 1 <= int(value) <= len(header):
        return int(value) - 1
    raise unknown(f"column in the option {option}:", value, header)
