"""The test against degrees: the data's score, that of data with degrees alone, and its power."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from colsbm.checks.shuffling import Modules, dealt, modules_of, shuffled
from colsbm.fitting import fit_models
from colsbm.model.laws import suggest_law
from colsbm.model.simulation import draw_like
from colsbm.model.variants import SEPARATE, UNTIED
from colsbm.networks import Collection, Network
from colsbm.networks.species import share_many_species
from colsbm.results.fit import Fit
from colsbm.results.questions.degrees import CORRECTED, SHUFFLES
from colsbm.results.questions.leads import PLANTED_CONTRAST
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

    @cached_property
    def corrected(self) -> Corrected:
        """It is slower, and finds weak modules that plain roles miss."""
        return Corrected(self.networks)

    def drawn(self, rng: np.random.Generator) -> Collection:
        return self.corrected.drawn(rng)

    def scores(self, networks: Collection, search: SearchOptions) -> Scores:
        alone, *joint = fit_models(networks, self._models, Specification(), search)
        lead = joint[0].bicl - alone.bicl if joint else None
        return {"bicl": alone.bicl + max(0, lead or 0), "lead": lead}


class Corrected:
    """What a second role adds to a degree-corrected fit, against data with degrees alone."""

    method = CORRECTED

    def __init__(self, networks: Collection) -> None:
        self.networks = _plain(networks)
        law = suggest_law(networks.networks)[0].replace("poisson", "negative_binomial")
        self._wanted = Specification(law, degree_corrected=True)
        self._model = "delta" if len(networks) > 1 else "iid"

    @property
    def corrected(self) -> Corrected:
        return self

    def drawn(self, rng: np.random.Generator) -> Collection:
        """Real clumps are dealt out, since draws from a model are too tame and pass real noise."""
        networks, side = self.networks.networks, int(rng.integers(2))
        if self._wanted.distribution == "bernoulli":
            return Collection(shuffled(each, rng) for each in networks)
        return Collection(dealt(each, rng, side) for each in networks)

    def planted(self, rng: np.random.Generator) -> Collection:
        """Two modules, in shuffled presences or in weights drawn from the fit with one role."""
        alter = shuffled if self._wanted.distribution == "bernoulli" else self._draw
        pairs = zip(self.networks.networks, modules_of(self.networks.networks, rng), strict=True)
        return Collection(alter(each, rng, modules) for each, modules in pairs)

    def scores(self, networks: Collection, search: SearchOptions) -> Scores:
        models = [self._model, *["deltaspecies"] * share_many_species(networks.networks)]
        gains = [self._gain(networks, model, search) for model in models]
        # Swapping the roles of one side already turns a bipartite pattern into its opposite.
        if 1 < len(networks) <= FEW_NETWORKS and not networks.bipartite:
            gains += [self._gain(networks[[name]], "iid", search) for name in networks]
        return {"bicl": max(0, *gains), "lead": None}

    def _gain(self, networks: Collection, model: str, search: SearchOptions) -> float:
        """In log-likelihood, since BIC-L's penalty hides patterns that copies show to be real."""
        if min(sum(each.side_sizes[side] for each in networks.networks) for side in (0, -1)) < 2:
            return 0.0
        two = self._with_roles(2)
        task = Task(networks, model, two, search)
        if two.distribution != "bernoulli":
            # A few large weights would lead a search astray, so it starts from their logarithms.
            tame = Task(_compressed(networks), model, replace(two, distribution="poisson"), search)
            task = replace(task, starts=[tame.fit().estimate.assignment], from_scratch=False)
        return task.fit().bound - Task(networks, model, self._with_roles(1), search).fit().bound

    def _with_roles(self, count: int) -> Specification:
        return replace(self._wanted, spans=((count, count),) * (1 + self.networks.bipartite))

    @cached_property
    def _one_role(self) -> Fit:
        return Task(self.networks, self._model, self._with_roles(1), SearchOptions()).fit()

    def _draw(self, network: Network, rng: np.random.Generator, modules: Modules) -> Network:
        pattern = (1 + (PLANTED_CONTRAST - 1) * np.eye(2)) / ((1 + PLANTED_CONTRAST) / 2)
        expected = self._one_role.prediction(network.name)
        factors = expected.left[:, 0], expected.right[:, 0]
        return draw_like(network, modules, pattern, expected.law, factors, rng)


def degree_test(networks: Collection, distribution: str, model: str | None) -> Shuffles | Corrected:
    has_weights = any((each.links.data != 1).any() for each in networks.networks)
    is_weighted = has_weights and distribution != "bernoulli"
    return Corrected(networks) if is_weighted else Shuffles(networks, model)


def _plain(networks: Collection) -> Collection:
    return Collection(replace(each, covariates={}) for each in networks.networks)


def _compressed(networks: Collection) -> Collection:
    unit = np.median(np.concatenate([each.links.data for each in networks.networks] + [[1]]))
    return Collection(
        replace(each, links=(2 * (each.links / unit).log1p()).ceil()) for each in networks.networks
    )
