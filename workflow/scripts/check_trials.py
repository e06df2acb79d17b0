"""Run one job's share of the searches and shuffles of a check."""

from typing import TYPE_CHECKING

import colsbm
from colsbm.storage import save
from colsbm.study.running.checking import run_share, subject_of
from colsbm.study.running.job import job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake, is_result=False) as log:
    subject = subject_of(
        list(map(colsbm.load, snakemake.input)), progress=log, **snakemake.params.settings
    )
    outcomes = run_share(subject, int(snakemake.wildcards.job), int(snakemake.wildcards.jobs))
    save(outcomes, snakemake.output[0], subject.networks)
