"""Do species keep their roles across networks?"""

from collections.abc import Mapping, Sequence

import numpy as np

from colsbm.model.variants import SPECIES_MODELS
from colsbm.networks import Collection
from colsbm.networks.species import species_codes
from colsbm.results.answers import CANNOT_TELL, NO, YES, Answer
from colsbm.results.questions.leads import Lead, model_phrase, typical_gap

# Fewer species in common than this make no test.
LEAST_SHARED = 5


def n_shared_species(networks: Collection) -> int:
    return int((np.bincount(np.concatenate(species_codes(networks.networks))) > 1).sum())


def checked_species(
    networks: Collection,
    scores: Mapping[str, Sequence[float]],
    has_roles: bool = True,
    usual_spread: float = 0.0,
) -> Answer:
    """`scores` has each search's BIC-L, by model, with and without one role for each species.

    A model that was searched once is taken to fall short by `usual_spread`, as other models do.
    """
    count = n_shared_species(networks)
    shared = f"{count} species occur{'s' * (count == 1)} in several networks"
    if count < LEAST_SHARED:
        advice = "If more should, give synonyms, or set match_species to 'all'."
        return Answer("species", CANNOT_TELL, f"Only {shared}.", advice)
    if not has_roles:
        return Answer("species", CANNOT_TELL, "The fits have a single role, so none can change.")

    tied, free = (
        max(
            (model for model in scores if (model in SPECIES_MODELS) == one_role),
            key=lambda model: max(scores[model]),
        )
        for one_role in (True, False)
    )
    value = max(scores[tied]) - max(scores[free])
    losing = scores[free if value > 0 else tied]
    lead = Lead(value, typical_gap(losing) if len(losing) > 1 else usual_spread)
    reason = (
        f"In all, {shared}. The {model_phrase(tied)} fits {'better' if value > 0 else 'worse'}, by "
        f"{abs(value):.1f} BIC-L, than the one in which a species may change its role ({free})."
    )
    if not lead.is_clear:
        return Answer("species", CANNOT_TELL, f"{reason} {lead.doubt}")
    if value > 0:
        next_step = f"A fit of the model '{tied}' lists each species' role, as species_roles."
        return Answer("species", YES, f"{reason} Some species may still change.", next_step)
    return Answer("species", NO, f"{reason} So not all keep their roles, though many may.")
