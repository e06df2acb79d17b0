"""Run a batch of replicates of the simulation scenarios."""

from pathlib import Path
from typing import TYPE_CHECKING

from colsbm.study.running.batches import run_simulations
from colsbm.study.running.job import job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake, is_result=False) as log:
    params = snakemake.params
    run_simulations(params.design, params.seed, params.effort, Path(snakemake.output[0]), log)
