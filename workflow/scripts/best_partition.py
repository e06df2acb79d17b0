"""Choose the partition that the study presents."""

from typing import TYPE_CHECKING

import colsbm
from colsbm.study.job import job
from colsbm.study.partitions import unbeaten

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    free, *rivals = map(colsbm.load, snakemake.input)
    unbeaten(free, rivals).save(snakemake.output[0])
