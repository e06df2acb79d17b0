"""Fetch a published file and check its sha256."""

from pathlib import Path
from typing import TYPE_CHECKING

from colsbm.io.download import fetch
from colsbm.study.running.job import job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake, is_result=False):
    fetch(snakemake.params.url, snakemake.wildcards.sha256, Path(snakemake.output[0]))
