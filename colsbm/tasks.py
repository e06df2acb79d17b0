"""A fit that is wanted, and the one place where such tasks become fits."""

from __future__ import annotations

import platform
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import scipy

from colsbm import __version__
from colsbm.inference.assignment import Assignment
from colsbm.model.variants import variant_named
from colsbm.networks import Collection
from colsbm.parallel import run_all
from colsbm.results.fit import Fit
from colsbm.search.estimate import estimate
from colsbm.search.options import SearchOptions
from colsbm.search.problem import Problem
from colsbm.specification import Specification


@dataclass(frozen=True)
class Task:
    """The search takes up any `starts`, and also makes its own if `from_scratch`."""

    networks: Collection
    model: str
    specification: Specification
    search: SearchOptions
    starts: Sequence[Assignment] = ()
    from_scratch: bool = True

    def problem(self) -> Problem:
        networks = self.networks.networks
        return Problem(
            networks,
            variant_named(self.model, self.networks.kind),
            self.specification.law(networks),
            self.specification.limits(networks),
            self.search.seed,
            self.search.effort,
            self.starts,
            self.from_scratch,
        )

    @property
    def provenance(self) -> dict[str, Any]:
        wanted = self.specification
        spans = wanted.spans or (None,) * (1 + self.networks.bipartite)
        return {
            "versions": {
                "colsbm": __version__,
                "numpy": np.__version__,
                "scipy": scipy.__version__,
                "python": platform.python_version(),
            },
            "seed": self.search.seed,
            "settings": {
                "model": self.model,
                "distribution": wanted.distribution,
                "n_blocks": [span and list(span) for span in spans],
                "effort": self.search.effort,
                "degree_corrected": wanted.degree_corrected,
                "covariates": wanted.covariates,
            },
            "data_digest": self.networks.digest,
        }

    def fit(self) -> Fit:
        [found] = fit_all([self])
        return found


def fit_all(tasks: Sequence[Task]) -> Iterator[Fit]:
    """The tasks share the cores, and the progress report, of the first."""
    search = tasks[0].search if tasks else SearchOptions()
    problems = [task.problem() for task in tasks]
    work = [partial(estimate, problem) for problem in problems]
    estimates = run_all(work, search.n_jobs, report=search.progress)
    for task, problem, found in zip(tasks, problems, estimates, strict=True):
        search.progress(f"{problem.title}: BIC-L {found.criterion.bicl:.1f}")
        yield Fit(task.networks, task.model, found, task.provenance)
