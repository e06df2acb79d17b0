"""A fitted colSBM."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from colsbm.arrays import Array, Shape
from colsbm.errors import ColsbmError, require_integer
from colsbm.lazy import pd
from colsbm.model.blocks import BlockModel
from colsbm.model.criterion import Statistics, block_model, statistics_of
from colsbm.model.identifiability import conditions
from colsbm.model.laws import Law
from colsbm.model.simulation import Simulation
from colsbm.model.variants import model_in_words, variant_named
from colsbm.networks import Collection
from colsbm.results import shortcuts
from colsbm.results.base import BlockResult, readable
from colsbm.results.cards import role_cards
from colsbm.results.coefficients import coefficient_table
from colsbm.results.descriptions import shares_against, with_answers
from colsbm.results.dissimilarity import dissimilarity
from colsbm.results.effort import amounts
from colsbm.results.links import likely_links
from colsbm.results.memberships import (
    COLUMNS,
    ROWS,
    block_table,
    blocks_of,
    labelled,
    require_one_side,
    side_of,
)
from colsbm.results.names import block_names, roles_text
from colsbm.results.placement import Placement
from colsbm.results.prediction import Prediction
from colsbm.results.redrawing import Recipe, simulated
from colsbm.results.roles import role_table
from colsbm.results.species import one_role_table
from colsbm.search.estimate import Estimate


@dataclass(frozen=True, eq=False, repr=False)
class Fit(BlockResult):
    """The roles that one model gives to the species of a collection.

    In the names of attributes, a role is called a block. Roles are numbered from 1, by rising
    trophic level if the networks are directed and by falling number of partners otherwise. Below,
    M is the number of networks and Q the number of roles. A bipartite fit has `row_` and `column_`
    attributes in place of `memberships`, `proportions` and `support`.

    Attributes:
        networks: The networks that were fitted.
        model: The model's name, such as "iid".
        provenance: The seed, the settings, the versions and a digest of the data.

    >>> import colsbm
    >>> webs, _ = colsbm.simulate({"pond": 40}, [[0.02, 0.7], [0.02, 0.02]], [0.5, 0.5], seed=0)
    >>> colsbm.fit(webs, "iid").connectivity.round(1).tolist()
    [[0.0, 0.7], [0.0, 0.0]]
    """

    networks: Collection
    model: str
    estimate: Estimate
    provenance: dict[str, Any]

    @property
    def distribution(self) -> str:
        """The law of the links, such as "bernoulli"."""
        return self.law.name

    @property
    def degree_corrected(self) -> bool:
        """Whether each species has an activity of its own."""
        return bool(self.estimate.solution.activities)

    @property
    def dispersion(self) -> float | None:
        """The size k of the negative binomial, or phi of the Tweedie law."""
        return self.law.dispersion

    @property
    def coefficients(self) -> pd.DataFrame:
        """Each covariate's effect on the log rate, with a 95% interval and a p-value.

        Standard errors are clustered by species, or by network for a covariate of whole networks.
        Where one is missing, `note` says why.
        """
        return self._coefficients.copy()

    @cached_property
    def _coefficients(self) -> pd.DataFrame:
        return coefficient_table(self.networks.networks, self.block_model, self.estimate)

    @property
    def bicl(self) -> float:
        """The score by which models are compared. Higher is better."""
        return self.estimate.criterion.bicl

    @property
    def icl(self) -> float:
        """BIC-L, less the uncertainty of the memberships."""
        return self.estimate.criterion.icl

    @property
    def bound(self) -> float:
        """The variational lower bound of the log-likelihood."""
        return self.estimate.criterion.bound

    @property
    def converged(self) -> bool:
        """Whether the fit had stopped improving when the search ended."""
        return self.estimate.converged

    @property
    def n_starts(self) -> int:
        """How many independent starts the search made."""
        return self.estimate.n_starts

    @property
    def n_agreeing(self) -> int:
        """How many of those reached this score. With only one, a better fit may well exist."""
        return self.estimate.n_agreeing

    @property
    def n_blocks(self) -> int | Shape:
        """The number of roles, or of row roles and column roles."""
        return _public(self.shape)

    @property
    def bicl_by_n_blocks(self) -> dict[int | Shape, float]:
        """The best BIC-L found for each number of blocks that was tried."""
        return {_public(shape): bicl for shape, bicl in self.estimate.path.items()}

    @property
    def parameter_counts(self) -> dict[str, int]:
        """The number of parameters of each kind, for which BIC-L pays."""
        return self.block_model.parameter_counts(self.estimate.parameters.support)

    @property
    def connectivity(self) -> Array:
        """The mean link from each role to each other, Q x Q (alpha), at a density of 1.

        It is zero for roles that meet in no network.
        """
        rows, columns = blocks_of(self.shape, ROWS), blocks_of(self.shape, COLUMNS)
        return self.estimate.parameters.connectivity[rows, columns] * self.law.family.scale

    @property
    def density(self) -> Array:
        """Each network's factor on the connectivity (delta).

        The first network with links has 1, so a probability in `connectivity` may exceed 1.
        """
        return self.estimate.parameters.density.copy()

    @property
    def proportions(self) -> Array:
        """Each role's share of each network's species, M x Q (pi)."""
        require_one_side(self.shape, "proportions")
        return self.row_proportions

    @property
    def row_proportions(self) -> Array:
        """`proportions`, of the rows."""
        return self._on_side(self.estimate.parameters.proportions, ROWS)

    @property
    def column_proportions(self) -> Array:
        """`proportions`, of the columns."""
        return self._on_side(self.estimate.parameters.proportions, COLUMNS)

    @property
    def support(self) -> Array:
        """Whether each network has each role, M x Q."""
        require_one_side(self.shape, "support")
        return self.row_support

    @property
    def row_support(self) -> Array:
        """`support`, of the rows."""
        return self._on_side(self.estimate.parameters.support, ROWS)

    @property
    def column_support(self) -> Array:
        """`support`, of the columns."""
        return self._on_side(self.estimate.parameters.support, COLUMNS)

    @property
    def memberships(self) -> dict[str, pd.DataFrame]:
        """For each network, the probability of each species' roles, given this one fit (tau)."""
        require_one_side(self.shape, "memberships")
        return self.row_memberships

    @cached_property
    def row_memberships(self) -> dict[str, pd.DataFrame]:
        """`memberships`, of the rows."""
        return self._labelled(ROWS)

    @cached_property
    def column_memberships(self) -> dict[str, pd.DataFrame]:
        """`memberships`, of the columns."""
        return self._labelled(COLUMNS)

    @property
    def blocks(self) -> pd.DataFrame:
        """Each species' likeliest role in each network, with its probability in this one fit."""
        pairs = zip(self.networks.networks, self.estimate.memberships, strict=True)
        return pd.concat([block_table(*pair, self.shape) for pair in pairs], ignore_index=True)

    @property
    def roles(self) -> pd.DataFrame:
        """For each role: its trophic level, size, main partners, and species in each network."""
        return readable(role_table(self.blocks, self.block_model, self.statistics))

    @property
    def species_roles(self) -> pd.DataFrame:
        """Each species' one role, under the models `species` and `deltaspecies`."""
        if not self.block_model.variant.one_role:
            raise ColsbmError(
                f"The model {self.model} lets a species have another role in each network, which "
                "the table `species` shows. For one role each, fit the model 'species'."
            )
        return readable(one_role_table(self.networks, self.blocks))

    @property
    def role_cards(self) -> pd.DataFrame:
        """One row a role: a name made from its links and traits, and its typical species."""
        return readable(role_cards(self.networks, self.blocks, self.block_model, self.statistics))

    def predict(self, name: str) -> pd.DataFrame:
        """The expected link of every pair of species in one network.

        Args:
            name: The network's name.

        Returns:
            A labelled table of probabilities, or of mean weights. Its diagonal is zero.
        """
        network = self.networks[name]
        expected = self.prediction(name).of_rows(np.arange(len(network.row_labels)))
        if not self.networks.bipartite:
            np.fill_diagonal(expected, 0)
        return pd.DataFrame(expected, network.row_labels, network.column_labels)

    def likely_links(self, top: int = 20) -> pd.DataFrame:
        """The absent or unobserved links that the fit most expects.

        Args:
            top: How many to list for each network.

        Returns:
            One row for each such pair of species. `missing_links` ranks them better.
        """
        tables = [likely_links(self.prediction(name), top) for name in self.networks]
        return readable(pd.concat(tables, ignore_index=True))

    def place(
        self, network: Any, *, seed: int = 0, covariates: Mapping[str, Any] | None = None
    ) -> Placement:
        """Give the species of a new network their roles, without refitting the others.

        Args:
            network: One network, matrix or graph.
            seed: The same seed gives the same result.
            covariates: The new network's matrix for each covariate that was given as matrices.

        Returns:
            A `Placement`.
        """
        return shortcuts.placing.place(network, [self], self.model, seed, covariates)

    def simulate(self, *, seed: int = 0) -> Simulation:
        """Draw networks of the same sizes from the fitted model.

        With degree correction, covariates or one role for each species, the networks keep their
        species, each with its own traits, activity and memberships. Otherwise the species are new.

        Args:
            seed: The same seed gives the same networks.

        Returns:
            The simulated `networks`, and the true `blocks` of their species.
        """
        rng = np.random.default_rng(require_integer("seed", seed, 0))
        return simulated(list(map(self.recipe, self.networks)), self.block_model.variant, rng)

    def relate(self, column: str, *, permutations: int = 9999, seed: int = 0) -> pd.DataFrame:
        """Correlate each role's share of the species with a property of the networks.

        Every network counts as an independent replicate. For repeated surveys, use `contrast`.

        Args:
            column: A numeric column of the networks' metadata.
            permutations: How often the property is dealt out at random, for the p-values.
            seed: The same seed gives the same table.

        Returns:
            One row a role, with Spearman's `correlation`, its `p_value`, and `p_adjusted`, which
            allows for trying every role. `effort_correlation` is that of the property with the
            amount recorded. For counts, `p_rarefied` is the adjusted p-value under equal sampling.
            `answer` is "yes" if both are at most 0.05, and otherwise "cannot tell". Presences
            cannot be rarefied, so they get no "yes" for a property that goes with their size.
        """
        networks = self.networks

        def against(shares: Array, titles: list[str]) -> pd.DataFrame:
            table = pd.DataFrame(shares, networks.names, titles)
            return shares_against(table, networks.metadata, column, permutations, seed)

        titles = block_names(self.shape)
        relations = against(self.statistics.sizes / self.block_model.side_nodes, titles)
        [effort] = against(amounts(networks), ["amount"])["correlation"]
        if not networks.holds_counts:
            return with_answers(relations, effort, None)
        rarefied = against(shortcuts.rarefying.rarefied_shares(self, seed), titles)
        return with_answers(relations, effort, rarefied)

    def identifiability(self, tolerance: float = 1e-6) -> pd.DataFrame:
        """Check the paper's conditions under which the parameters are unique.

        Args:
            tolerance: Values that differ by less count as equal.

        Returns:
            One row a condition, with whether it holds. A fit that fails one may still be unique.
        """
        if self.networks.bipartite:
            raise ColsbmError(
                "The paper gives identifiability conditions for unipartite fits only."
            )
        return pd.DataFrame(conditions(self.block_model, self.estimate.parameters, tolerance))

    # What follows serves the rest of the library, and is no part of the public interface.

    @property
    def law(self) -> Law:
        return self.estimate.solution.law

    @property
    def shape(self) -> Shape:
        return self.estimate.shape

    @cached_property
    def block_model(self) -> BlockModel:
        variant = variant_named(self.model, self.networks.kind)
        return block_model(self.networks.networks, variant, self.law, self.shape)

    @cached_property
    def statistics(self) -> Statistics:
        """Of the links as they were observed. Continuous weights count as presences."""
        is_continuous = self.distribution == "tweedie"
        networks = [each.binarised() if is_continuous else each for each in self.networks.networks]
        return statistics_of(networks, self.estimate.memberships)

    def _on_side(self, by_block: Array, side: int) -> Array:
        return by_block[:, blocks_of(self.shape, side)].copy()

    def _labelled(self, side: int) -> dict[str, pd.DataFrame]:
        pairs = zip(self.networks.networks, self.estimate.memberships, strict=True)
        return {each.name: labelled(each, tau, self.shape, side) for each, tau in pairs}

    @cached_property
    def distances(self) -> Array:
        """The paper's dissimilarity between the networks, M x M."""
        return dissimilarity(self.block_model, self.estimate.solution)

    def _dissimilarity(self) -> Array:
        return self.distances

    def side_memberships(self, name: str, side: int) -> Array:
        memberships = self.estimate.memberships[self.networks.position(name)]
        return side_of(self.networks[name], memberships, self.shape, side)

    def rates(self, name: str) -> Array:
        rates = self.density[self.networks.position(name)] * self.connectivity
        return np.minimum(rates, self.law.family.max_rate)

    def recipe(self, name: str) -> Recipe:
        index = self.networks.position(name)
        return Recipe(
            network=self.networks[name],
            law=self.law,
            shape=self.shape,
            rates=self.rates(name),
            proportions=(self.row_proportions[index], self.column_proportions[index]),
            memberships=self.estimate.memberships[index],
            activities=self._activities(index),
        )

    def prediction(self, name: str) -> Prediction:
        return self._predicted(name, self._activities(self.networks.position(name)))

    def _predicted(self, name: str, activities: Array) -> Prediction:
        network, index = self.networks[name], self.networks.position(name)
        sources, targets = self.estimate.memberships[index] * activities
        left = side_of(network, sources, self.shape, ROWS) @ self.rates(name)
        return Prediction(network, self.law, left, side_of(network, targets, self.shape, COLUMNS))

    def _activities(self, index: int) -> Array:
        """Each node's as a source of links and as a target, (2, nodes, 1)."""
        activities = self.estimate.solution.activities
        if not activities:
            return np.ones((2, 1, 1))
        return activities[index][[0, -1]] * self._calibration[index] ** 0.5

    @cached_property
    def _calibration(self) -> Array:
        """Factors that make each network's expected total the observed one.

        Under a clumped law the likeliest activities lie well below their means.
        """
        factors = np.ones(len(self.networks))
        for index, network in enumerate(self.networks.networks if self.dispersion else ()):
            activities = self.estimate.solution.activities[index][[0, -1]]
            expected = self._predicted(network.name, activities).of_rows(np.s_[:])
            factors[index] = network.links.sum() / expected[network.is_observed()].sum()
        return factors

    @property
    def law_title(self) -> str:
        options = ["degree-corrected"] * self.degree_corrected
        options += ["with covariates"] * bool(self.networks.networks[0].covariates)
        return ", ".join([self.distribution.replace("_", " "), *options])

    def _figures(self) -> dict[str, Any]:
        return {
            "structure": [self],
            "matrices": self,
            "criterion": [self],
            "support": self,
            "roles": self,
            "flows": (self, None),
        }

    def _headline(self) -> str:
        return (
            f"A fit of {model_in_words(self.model)} to {len(self.networks)} "
            f"network{'s' * (len(self.networks) > 1)}, {self.law_title}: "
            f"{roles_text(self.shape)}, BIC-L {self.bicl:.1f}. Species by role, in this one fit:"
        )

    def _overview(self) -> pd.DataFrame:
        sizes = self.statistics.sizes.round().astype(int)
        table = pd.DataFrame(sizes, columns=block_names(self.shape))
        table.insert(0, "network", self.networks.names)
        return table.assign(density=self.density) if "delta" in self.model else table

    def _footnote(self) -> str:
        return f"{self._agreement_of_starts()} {super()._footnote()}".rstrip()

    def _agreement_of_starts(self) -> str:
        found = f"{self.n_agreeing} of the search's {self.n_starts} starts reached this score."
        if self.n_agreeing == 1:
            found = "Only one start of the search reached this score."
        return f"{found} A better fit may exist, and a check looks for one."


def _public(shape: Shape) -> int | Shape:
    return shape if len(shape) == 2 else shape[0]
