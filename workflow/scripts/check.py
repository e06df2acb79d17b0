"""Gather the trials of a check."""

from typing import TYPE_CHECKING

import colsbm
from colsbm.checks.checking import gathered
from colsbm.study.checking import subject_of
from colsbm.study.job import job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as log:
    results = list(map(colsbm.load, snakemake.input.results))
    subject = subject_of(results, progress=log, **snakemake.params.settings)
    outcomes = [each for path in snakemake.input.trials for each in colsbm.load(path)]
    gathered(subject, outcomes).save(snakemake.output[0])
