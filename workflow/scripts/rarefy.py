"""Thin a collection's counts to equal sampling."""

from typing import TYPE_CHECKING

from colsbm.storage import load, save
from colsbm.study.running.job import job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    save(load(snakemake.input[0]).rarefy(**snakemake.params.target), snakemake.output[0])
