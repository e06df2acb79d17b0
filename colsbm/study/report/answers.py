"""What a study found for one collection, as answers to an ecologist's questions."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from colsbm.model.variants import model_title
from colsbm.results.check import STABLE, Check
from colsbm.results.comparison import Comparison
from colsbm.results.fit import Fit
from colsbm.results.missing_links import MissingLinks
from colsbm.results.partition import Partition
from colsbm.study.job import load_input
from colsbm.study.plan import (
    MAX_RANKED_NODES,
    check_files,
    fit_files,
    partition_files,
    ranking_files,
)
from colsbm.study.schema import Config

HOLDS, DOUBTFUL, UNCHECKED = "holds", "in doubt", "not checked"


class Answer(NamedTuple):
    topic: str
    question: str
    status: str
    headline: str
    details: list[str]


@dataclass(frozen=True)
class Findings:
    """`checks` has that of the comparison, and then that of any partition."""

    config: Config
    comparison: Comparison
    partitions: list[Partition]
    checks: list[Check]
    ranking: MissingLinks | None

    @classmethod
    def load(cls, name: str, config: Config, results: Path) -> Findings:
        fits, partitions, checks, rankings = (
            [load_input(results / path) for path in files(name, config)]
            for files in (fit_files, partition_files, check_files, ranking_files)
        )
        return cls(config, Comparison(fits), partitions, checks, next(iter(rankings), None))

    @property
    def answers(self) -> list[Answer]:
        return [
            self._structure(),
            self._roles(),
            *map(self._groups, self.partitions[:1]),
            self._links(),
        ]

    def _structure(self) -> Answer:
        question, comparison = "Do the networks share a structure?", self.comparison
        unsettled = [model for model, fit in comparison.fits.items() if not fit.converged]
        notes = [f"Not fully converged: {', '.join(unsettled)}. Try a higher effort."] * bool(
            unsettled
        )
        if not self.checks:
            headline, _, rest = comparison.verdict.partition(" BIC-L. ")
            return Answer(
                "structure", question, UNCHECKED, headline + " BIC-L." * bool(rest), [rest, *notes]
            )
        check, joint = self.checks[0], comparison.best_joint
        details = check.findings["structure"] + notes
        if joint is None or len(comparison.networks) == 1:
            return Answer("structure", question, UNCHECKED, comparison.verdict, details)
        lead = joint.bicl - check.separate_bicl
        is_clear = abs(lead) > max(check.agreement["bicl_spread"], 3)
        n_networks = len(check.evidence)
        n_strangers = sum(not each.belongs for each in check.evidence)
        if lead < 0:
            headline = "No: they fit better one by one."
        elif max(joint.shape) == 1:
            headline = "No: they show no block structure."
        elif check.beyond_degrees is False:
            headline = "They fit together no better than similar numbers of partners explain."
            is_clear = False
        elif n_strangers:
            verb = "does" if n_strangers == 1 else "do"
            headline = f"Not all: {n_strangers} of the {n_networks} networks {verb} not belong."
        else:
            headline = f"Yes: the {n_networks} networks share a structure."
        return Answer("structure", question, HOLDS if is_clear else DOUBTFUL, headline, details)

    def _roles(self) -> Answer:
        best = self.comparison.best
        headline = "Each network has roles of its own, whose numbers mean nothing in the others."
        if isinstance(best, Fit):
            sides = ("row ", "column ") if best.networks.bipartite else ("",)
            counts = " and ".join(
                f"{count} {side}role{'s' * (count > 1)}"
                for count, side in zip(best.shape, sides, strict=True)
            )
            headline = f"The best model, {model_title(best.model)}, has {counts}."
        if not self.checks:
            return Answer(
                "roles",
                "What are the roles?",
                UNCHECKED,
                headline,
                ["A species' role is that of this one fit. Another search may move it."],
            )
        check = self.checks[0]
        status = HOLDS if np.mean(check.node_stability >= STABLE - 1e-9) >= 0.8 else DOUBTFUL
        return Answer(
            "roles",
            "What are the roles?",
            status,
            headline,
            check.findings["roles"] + check.findings["fit"],
        )

    def _groups(self, free: Partition) -> Answer:
        sizes = ", ".join(str(len(group)) for group in free.groups)
        headline = (
            f"They form {len(free.fits)} groups, of {sizes} networks."
            if free.fits[1:]
            else "They all form one group."
        )
        details, status = [free.verdict] * (len(free.fits) > 1), UNCHECKED
        details += [
            f"With {len(each.fits)} groups the score is {each.score:.1f} "
            f"({each.score - free.score:+.1f})."
            for each in self.partitions[1:]
        ]
        for check in self.checks[1:]:
            labels = np.array(list(free.labels.values()))
            agreeing = 1 - np.abs(
                check.agreement["together"].to_numpy() - (labels[:, None] == labels)
            )
            status = HOLDS if agreeing.min() >= 0.8 - 1e-9 else DOUBTFUL
            details += check.findings["groups"]
        return Answer("groups", "Which networks belong together?", status, headline, details)

    def _links(self) -> Answer:
        question = "Which links are missing?"
        if self.ranking is None:
            too_large = (
                f"A collection of over {MAX_RANKED_NODES:,} nodes gets no learnt ranking here: "
                "use colsbm missing-links."
            )
            return Answer(
                "links",
                question,
                UNCHECKED,
                "Absent links are ranked by the best fit alone.",
                [too_large] * self.config["missing_links"],
            )
        headline, _, rest = self.ranking.verdict.partition(". ")
        scores = self.ranking.validation.set_index("method")["average_precision"]
        status = (
            UNCHECKED
            if scores.empty
            else HOLDS
            if scores["ranking"] >= 0.95 * scores.max() and scores["ranking"] > 0.1
            else DOUBTFUL
        )
        return Answer("links", question, status, f"{headline}.", [rest])
