"""A study's checks, cut into jobs that a cluster can spread."""

from collections.abc import Sequence
from typing import Any

from colsbm.checks.subject import Subject
from colsbm.checks.trials import Outcome, run_trials, trials_of
from colsbm.results.comparison import Comparison
from colsbm.results.partition import Partition


def subject_of(results: Sequence[Any], **settings: Any) -> Subject:
    """`results` is one partition, or the fits of a comparison."""
    is_partition = isinstance(results[0], Partition)
    return Subject.of(results[0] if is_partition else Comparison(results), **settings)


def run_share(subject: Subject, job: int, n_jobs: int) -> list[Outcome]:
    """A partition's tests of degrees and of species would repeat those of the comparison."""
    trials = trials_of(subject)
    if isinstance(subject.result, Partition):
        trials = [each for each in trials if each.kind in ("search", "rival")]
    return run_trials(subject, trials[job - 1 :: n_jobs])
