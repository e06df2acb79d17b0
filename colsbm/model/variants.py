"""The colSBM variants, as switches."""

from dataclasses import dataclass, replace

from colsbm.arrays import Kind
from colsbm.errors import unknown

SEPARATE = "sep"
IN_WORDS = {
    "iid": "shared roles in the same proportions",
    "pi": "shared roles in each network's own proportions",
    "rho": "shared roles with each network's own proportions of columns",
    "pirho": "shared roles with each network's own proportions of rows and columns",
    "delta": "shared roles with each network's own density",
    "deltapi": "shared roles with each network's own proportions and density",
    "deltapirho": "shared roles with each network's own proportions and density",
    "species": "one role for each species",
    "deltaspecies": "one role for each species with each network's own density",
    SEPARATE: "separate roles for each network",
}


@dataclass(frozen=True)
class Variant:
    """What may differ between networks: the block proportions of each side, and the density.

    With `one_role`, a species has the same block in every network that holds it.
    """

    name: str
    free_proportions: tuple[bool, ...]
    free_density: bool
    one_role: bool = False


UNIPARTITE = (
    Variant("iid", (False,), False),
    Variant("pi", (True,), False),
    Variant("delta", (False,), True),
    Variant("deltapi", (True,), True),
)
BIPARTITE = (
    Variant("iid", (False, False), False),
    Variant("pi", (True, False), False),
    Variant("rho", (False, True), False),
    Variant("pirho", (True, True), False),
    Variant("delta", (False, False), True),
    Variant("deltapirho", (True, True), True),
)


# Each model with one role for each species, and the same model without that tie.
UNTIED = {"species": "iid", "deltaspecies": "delta"}
SPECIES_MODELS = tuple(UNTIED)


def variants_of(kind: Kind) -> dict[str, Variant]:
    return {each.name: each for each in (BIPARTITE if kind == "bipartite" else UNIPARTITE)}


def model_names(kind: Kind) -> list[str]:
    """The models that are compared by default, separate fits included."""
    return [*variants_of(kind), SEPARATE]


def variant_named(name: str, kind: Kind) -> Variant:
    variants = variants_of(kind)
    for tied, untied in UNTIED.items():
        variants[tied] = replace(variants[untied], name=tied, one_role=True)
    if name not in variants:
        choices = variants if name == SEPARATE else [*variants, SEPARATE]
        raise unknown(f"model for {kind} networks:", name, choices)
    return variants[name]


def model_title(name: str) -> str:
    """The paper's name for a model."""
    if name == SEPARATE:
        return "sep-SBM"
    greek = name.replace("delta", "δ").replace("pi", "π").replace("rho", "ρ")
    return f"{greek.replace('δspecies', 'δ-species')}-colSBM"


def model_in_words(name: str) -> str:
    """For a sentence, such as: shared roles in each network's own proportions (pi)."""
    return f"{IN_WORDS[name]} ({name})"
