"""Gather the batches of one experiment into a tidy table."""

from typing import TYPE_CHECKING

from colsbm.io.tables import write_table
from colsbm.study.running.batches import gather
from colsbm.study.running.job import job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    write_table(gather(snakemake.input, snakemake.params.experiment), snakemake.output[0])
