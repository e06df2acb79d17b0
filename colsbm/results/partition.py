"""A collection divided into groups of networks that share a structure."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from colsbm.arrays import Array
from colsbm.lazy import pd
from colsbm.networks import Collection
from colsbm.results import shortcuts
from colsbm.results.answers import Answer, answer_table, sentences, unchecked
from colsbm.results.base import BlockResult, readable
from colsbm.results.descriptions import summary_by
from colsbm.results.fit import Fit
from colsbm.results.names import blocks_text, group_label
from colsbm.results.placement import Placement
from colsbm.results.questions.groups import Grouping


@dataclass(frozen=True)
class Tree:
    """A part of a collection, and how it divides.

    Attributes:
        names: Its networks.
        bicl: Their BIC-L as one group.
        children: Its two halves, if the split was kept.
    """

    names: list[str]
    bicl: float
    children: tuple[Tree, ...] = ()

    @property
    def gain(self) -> float:
        """What this split added to the score."""
        return sum(child.bicl for child in self.children) - self.bicl if self.children else 0.0

    @property
    def leaves(self) -> list[Tree]:
        """The parts that are not divided further."""
        return [leaf for child in self.children for leaf in child.leaves] or [self]


@dataclass(frozen=True, eq=False, repr=False)
class Partition(BlockResult):
    """Groups of networks, each with a structure of its own.

    Attributes:
        fits: One fit for each group, the largest group first.
        whole: The fit of all networks as one group.
        tree: The paper's recursive splits. Refinement may leave its leaves for better groups.
        dendrogram: The tree whose leaves are the final groups.
        provenance: The seed, the settings, the versions and a digest of the data.
    """

    fits: list[Fit]
    whole: Fit
    tree: Tree
    dendrogram: Tree
    provenance: dict[str, Any]

    @property
    def networks(self) -> Collection:
        """All the networks."""
        return self.whole.networks

    @property
    def model(self) -> str:
        """The model of each group."""
        return str(self.provenance["settings"]["model"])

    @property
    def score(self) -> float:
        """The sum of the groups' BIC-L."""
        return sum(fit.bicl for fit in self.fits)

    @property
    def unrefined_score(self) -> float:
        """The score of the paper's algorithm, before any refinement."""
        return sum(leaf.bicl for leaf in self.tree.leaves)

    @property
    def groups(self) -> list[list[str]]:
        """The names of each group's networks, the largest group first."""
        return [fit.networks.names for fit in self.fits]

    @property
    def labels(self) -> dict[str, str]:
        """Each network's group, as the letter that tables and figures use."""
        found = {name: index for index, names in enumerate(self.groups) for name in names}
        return {name: group_label(found[name]) for name in self.networks}

    @property
    def dissimilarity(self) -> pd.DataFrame:
        """The paper's dissimilarity between networks, under the fit of the whole collection."""
        return pd.DataFrame(self.whole.distances, self.networks.names, self.networks.names)

    @property
    def table(self) -> pd.DataFrame:
        """One row a group."""
        return pd.DataFrame(
            {
                "group": group_label(index),
                "n_networks": len(fit.networks),
                "n_blocks": blocks_text(fit.shape),
                "bicl": fit.bicl,
                "networks": "; ".join(fit.networks),
            }
            for index, fit in enumerate(self.fits)
        )

    @property
    def datasets(self) -> pd.DataFrame | None:
        """Groups by data sets, as counts of networks; None if no network names its data set."""
        sources = [dict(each.metadata).get("dataset_id", "") for each in self.networks.networks]
        if not any(sources):
            return None
        crossed = pd.crosstab(pd.Series(self.labels.values(), name="group"), pd.Series(sources))
        return crossed[sorted(crossed, key=lambda each: (len(each), each))].rename_axis(
            columns=None
        )

    @property
    def blocks(self) -> pd.DataFrame:
        """Each species' role within its group's fit."""
        return self._by_group([fit.blocks for fit in self.fits])

    @property
    def roles(self) -> pd.DataFrame:
        """The `roles` of each group's fit."""
        return self._by_group([fit.roles for fit in self.fits])

    def likely_links(self, top: int = 20) -> pd.DataFrame:
        """As for a fit: the `top` absent links of each network that its group most expects."""
        return self._by_group([fit.likely_links(top) for fit in self.fits])

    def place(
        self, network: Any, *, seed: int = 0, covariates: Mapping[str, Any] | None = None
    ) -> Placement:
        """As for a fit, in the group that suits the new `network` best."""
        return shortcuts.placing.place(network, self.fits, self.model, seed, covariates)

    @property
    def metadata_by_group(self) -> pd.DataFrame:
        """For each group and column of metadata: its quartiles, or its commonest value."""
        return summary_by(
            self.networks.metadata, pd.DataFrame({"group": self.labels.values()}), "property"
        )

    def _dissimilarity(self) -> Array:
        return self.whole.distances

    def _block_scope(self) -> list[str]:
        return ["group"]

    def _by_group(self, tables: list[pd.DataFrame]) -> pd.DataFrame:
        keyed = {group_label(index): table for index, table in enumerate(tables)}
        return readable(
            pd.concat(keyed, names=["group"]).reset_index(level=0).reset_index(drop=True)
        )

    def _figures(self) -> dict[str, Any]:
        return {"partition": self, "dissimilarity": self, "support": self.whole}

    def _headline(self) -> str:
        return self.verdict

    @property
    def grouping(self) -> Grouping:
        return Grouping(self.fits, self.whole, self.provenance["settings"]["n_groups"])

    @property
    def answers(self) -> pd.DataFrame:
        """As for a check. One search does not settle the question, so it is "cannot tell"."""
        return answer_table([self._answer])

    @property
    def verdict(self) -> str:
        """What this one search found, in words."""
        return self._answer.text

    @property
    def _answer(self) -> Answer:
        grouping = self.grouping
        return unchecked("groups", sentences(grouping.outcome, grouping.sampling))

    def _overview(self) -> pd.DataFrame:
        return self.table
