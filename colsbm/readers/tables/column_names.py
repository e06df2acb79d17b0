"""What the columns of an edge list or a node list are usually called."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache

from colsbm.errors import ColsbmError, unknown

# Pairs of (source, target). The first ones say who eats whom; the others only give an order.
TROPHIC_ENDS = (
    (
        {"resource", "res", "prey", "food", "nodeto"},
        {"consumer", "con", "predator", "pred", "nodefrom"},
    ),
    (
        {"plant", "flower"},
        {"pollinator", "visitor", "herbivore", "animal", "insect", "disperser", "frugivore"},
    ),
    ({"host"}, {"parasite", "parasitoid"}),
    ({"lower"}, {"higher", "upper"}),
)
# A multilayer table, unlike Mangal's, runs from its first node to its second.
LAYERED_ENDS = ({"nodefrom"}, {"nodeto"})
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
# The earlier a word, the better its column tells networks apart.
PLACES = (
    *("layer", "layerfrom", "site", "locality", "location", "island", "lake", "stream", "plot"),
    *("community", "transect", "habitat", "treatment", "region"),
)
TIMES = ("year", "season", "month", "survey", "round", "period", "week", "census", "visit")
CONDITIONS = {"date", "day", "time", "method", "observer", "lat", "latitude", "lon", "long"}
CONDITIONS |= {"longitude", "altitude", "elevation", "temperature", "effort", "replicate"}
FILLERS = {"id", "name", "code", "no", "nr", "number", "type", "study", "sampling"}
TAXON_WORDS = {"species", "sp", "spp", "gen", "genus", "taxon", "taxonomy", "name", "id", "code"}
TAXON_WORDS |= {"sci", "scientific", "latin", "accepted", "best"}
QUALIFIER = re.compile(r"(?<=...)(taxonomy|taxon|species|name|id|s)$")
LONG_QUALIFIER = re.compile(r"(?<=...)(nodeid|taxonname|speciesname)$")
SHORT_QUALIFIER = re.compile(r"(?<=...)(gensp|spp?)$")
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
    affixes = (QUALIFIER, LONG_QUALIFIER, LINK_PREFIX, SHORT_QUALIFIER)
    return plain, *(affix.sub("", plain) for affix in affixes)


def usual_ends(header: Sequence[str]) -> tuple[set[str], set[str]] | None:
    """The usual names of both ends of a link, if the header has them."""
    layered = [LAYERED_ENDS] if layer_columns(header) else []
    for ends in (*layered, *TROPHIC_ENDS, *PLAIN_ENDS):
        if all(columns_named(header, words) for words in ends):
            return ends
    return None


def layer_columns(header: Sequence[str]) -> list[int]:
    """The layers of a link's two ends, in a multilayer table."""
    found = columns_named(header, {"layerfrom"}) + columns_named(header, {"layerto"})
    return found if len(found) == 2 else []


def words_of(title: str) -> list[str]:
    """As in plantSp, plant_sp and Plant sp."""
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title).casefold())


def is_about(title: str, words: Iterable[str]) -> bool:
    """Whether a heading is one of these words, perhaps with ID, name or the like."""
    return (
        "".join(each for each in words_of(title) if each not in FILLERS).removesuffix("id") in words
    )


def describes_sampling(title: str) -> bool:
    """Whether a heading says where, when or how a record was made."""
    return is_about(title, (*PLACES, *TIMES, *NETWORK, *CONDITIONS))


def side_name(title: str) -> str | None:
    """What a column's species are, as "plant" from "Plant species name"."""
    words = [each for each in words_of(title) if each not in TAXON_WORDS]
    name = re.sub("(?<=...)(species|genus)$", "", " ".join(words))
    is_plain = any(name in each for ends in (*PLAIN_ENDS, TROPHIC_ENDS[-1]) for each in ends)
    return None if is_plain or len(name) < 3 or name.startswith("node") else name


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
    if (index := column_titled(header, value)) is not None:
        return index
    if value.isdecimal() and 1 <= int(value) <= len(header):
        return int(value) - 1
    raise unknown(f"column in the option {option}:", value, header)


def chosen_columns(
    header: Sequence[str], option: str, values: Sequence[str], words: set[str]
) -> list[int]:
    """Those that an option lists, or else the one with a usual name, if there is one."""
    asked: Sequence[str | None] = values if values else (None,)
    chosen = (chosen_column(header, option, value, words) for value in asked)
    return list(dict.fromkeys(index for index in chosen if index is not None))


def column_titled(header: Sequence[str], title: str) -> int | None:
    """The nearest spelling wins: the same, then in another case, then as R would rewrite it."""
    keys: tuple[Callable[[str], str], ...] = (str, str.casefold, lambda each: _spellings(each)[0])
    for key in keys:
        if key(title) and key(title) in (names := list(map(key, header))):
            return names.index(key(title))
    return None
