"""Signs that a file was not read as its author meant. Each doubt names the option that ends it."""

import re
from collections.abc import Iterable

import numpy as np

from colsbm.errors import some
from colsbm.networks import Network
from colsbm.readers.options import ReadOptions, bare_label

BOOKKEEPING = re.compile(r"(imports?|inputs?|exports?|outputs?|respiration|dissipation)( diet)?")
# Only the last word counts, so that a "detritus feeder" or a "plant bug" is no producer.
BASAL = re.compile(
    r"(.*\W)?(detritus|(micro|macro)?(algae?|phytes?)|phyto\w*(plankton|benthos)|microphytobenthos"
    r"|diatoms?|periphyton|plants?|producers?|seagrass(es)?|seaweeds?|moss(es)?|leaves|litter"
    r"|[cf]pom|organic (matter|carbon)|plant (material|debris))(\W+spp?)?\W*"
)
WEIGHT_WORD = re.compile(r"weight|strength|flow|flux|freq|count(?!r|y)|visits|fraction|proportion")
# The weight of a body is no weight of a link.
TRAIT_WORD = re.compile(
    r"body|mass|length|^(con|res|pred|prey|source|target|plant|host)", re.IGNORECASE
)


def bookkeeping(network: Network, options: ReadOptions) -> list[str]:
    kept = set(map(bare_label, options.keep))
    found = [
        repr(label)
        for label in dict.fromkeys(network.labels)
        if BOOKKEEPING.fullmatch(bare_label(label)) and bare_label(label) not in kept
    ]
    doubt = (
        f"{some(found)} may be bookkeeping, not species. Leave such nodes out with the option "
        "drop_nodes, or list them in the option keep."
    )
    return [doubt] if found else []


def upside_down(network: Network, option: str) -> list[str]:
    """In flow networks detritus also receives, so count those that only eat or only feed."""
    names = list(map(bare_label, network.labels))
    is_basal = np.array([bool(BASAL.fullmatch(name)) for name in names])
    is_real = np.array([not BOOKKEEPING.fullmatch(name) for name in names], float)
    eats, feeds = is_real @ network.links > 0, network.links @ is_real > 0
    eaters = np.flatnonzero(is_basal & eats & ~feeds)
    if len(eaters) <= np.count_nonzero(is_basal & feeds):
        return []
    return [
        f"It may be upside down: {some((repr(network.labels[i]) for i in eaters), 3)} would "
        f"eat and never be eaten. Set the option {option}."
    ]


def looks_like_weight(title: str) -> bool:
    return bool(WEIGHT_WORD.search(title.casefold())) and not TRAIT_WORD.search(title)


def unused_weights(titles: Iterable[str], options: ReadOptions) -> list[str]:
    """`titles` are those of the numeric columns that were not used."""
    found = list(filter(looks_like_weight, titles))
    return [weights_doubt(found)] if found and not options.binarise else []


def weights_doubt(titles: Iterable[str]) -> str:
    return (
        f"{some(map(repr, titles))} may hold counts or weights, but each link was read as a "
        "presence. Name them in the option weight_column, or set the option binarise."
    )
