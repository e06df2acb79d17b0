"""Run a batch of replicates of the prediction experiments."""

from pathlib import Path
from typing import TYPE_CHECKING

import colsbm
from colsbm.study.batches import run_predictions
from colsbm.study.job import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]) as log:
    replicates = range(int(snakemake.wildcards.first), int(snakemake.wildcards.last) + 1)
    networks, params = colsbm.load(snakemake.input[0]), snakemake.params
    run_predictions(
        networks, params.design, replicates, params.settings, Path(snakemake.output[0]), log
    )
