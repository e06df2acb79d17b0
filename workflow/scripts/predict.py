"""Run a batch of replicates of the prediction experiments."""

from pathlib import Path
from typing import TYPE_CHECKING

import colsbm
from colsbm.study.running.batches import run_predictions
from colsbm.study.running.job import job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake, is_result=False) as log:
    replicates = range(int(snakemake.wildcards.first), int(snakemake.wildcards.last) + 1)
    networks, params = colsbm.load(snakemake.input[0]), snakemake.params
    run_predictions(
        networks, params.design, replicates, params.settings, Path(snakemake.output[0]), log
    )
