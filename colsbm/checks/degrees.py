"""The test against degrees: the data's score, that of data with degrees alone, and its power."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from colsbm.arrays import Array
from colsbm.checks.shuffling import modules_of, shuffled
from colsbm.fitting import fit_models
from colsbm.model.simulation import draw_like
from colsbm.model.variants import SEPARATE, UNTIED
from colsbm.networks import Collection, Network
from colsbm.results.check import groups_of
from colsbm.results.fit import Fit
from colsbm.results.questions.degrees import DRAWS, SHUFFLES
from colsbm.search.options import SearchOptions
from colsbm.specification import Specification
from colsbm.tasks import Task

# So few networks are also fitted one by one, in case each has a pattern of its own.
FEW_NETWORKS = 4
Scores = dict[str, float | None]


class Shuffles:
    """For presences: the best BIC-L of the data, against that of shuffles that keep degrees."""

    method = SHUFFLES

    def __init__(self, networks: Collection, model: str | None) -> None:
        self.networks = _plain(networks.replacing(each.binarised() for each in networks.networks))
        joint = [UNTIED.get(model, model)] if model and len(networks) > 1 else []
        self._models = [SEPARATE, *joint]

    def drawn(self, rng: np.random.Generator, contrast: float = 1) -> Collection:
        return Collection(shuffled(each, rng, contrast) for each in self.networks.networks)

    def scores(self, networks: Collection, search: SearchOptions) -> Scores:
        alone, *joint = fit_models(networks, self._models, Specification(), search)
        lead = joint[0].bicl - alone.bicl if joint else None
        return {"bicl": alone.bicl + max(0, lead or 0), "lead": lead}


class Draws:
    """For weights: what roles add to a degree-corrected fit, against draws from one without."""

    method = DRAWS

    def __init__(self, networks: Collection) -> None:
        self.networks = _plain(networks)
        law = "negative_binomial" if networks.holds_counts else "tweedie"
        self._wanted = Specification(law, degree_corrected=True)
        self._model = "delta" if len(networks) > 1 else "iid"

    def drawn(self, rng: np.random.Generator, contrast: float = 1) -> Collection:
        pattern = (1 + (contrast - 1) * np.eye(2)) / ((1 + contrast) / 2)
        return Collection(self._draw(each, pattern, rng) for each in self.networks.networks)

    def scores(self, networks: Collection, search: SearchOptions) -> Scores:
        models = [self._model, *[SEPARATE] * (1 < len(networks) <= FEW_NETWORKS)]
        leads = (
            sum(map(_lead_over_one_role, groups_of(result)))
            for model in models
            for result in fit_models(networks, [model], self._wanted, search)
        )
        return {"bicl": max(leads), "lead": None}

    @cached_property
    def _one_role(self) -> Fit:
        wanted = replace(self._wanted, spans=((1, 1),) * (1 + self.networks.bipartite))
        return Task(self.networks, self._model, wanted, SearchOptions()).fit()

    def _draw(self, network: Network, pattern: Array, rng: np.random.Generator) -> Network:
        fit = self._one_role
        expected = fit.prediction(network.name)
        factors = expected.left[:, 0], expected.right[:, 0]
        return draw_like(network, modules_of(network, rng), pattern, fit.law, factors, rng)


def degree_test(networks: Collection, distribution: str, model: str | None) -> Shuffles | Draws:
    has_weights = any((each.links.data != 1).any() for each in networks.networks)
    is_weighted = has_weights and distribution != "bernoulli"
    return Draws(networks) if is_weighted else Shuffles(networks, model)


def _plain(networks: Collection) -> Collection:
    return Collection(replace(each, covariates={}) for each in networks.networks)


def _lead_over_one_role(fit: Fit) -> float:
    return fit.bicl - fit.estimate.path[(1,) * len(fit.shape)]
