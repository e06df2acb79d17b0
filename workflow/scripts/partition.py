"""Partition a collection, building on a fit if given one."""

from pathlib import Path
from typing import TYPE_CHECKING

import colsbm
from colsbm.study.definition.data import with_matrices
from colsbm.study.running.job import checkpoint_folder, job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as log, checkpoint_folder(Path(snakemake.output[0])) as checkpoint:
    params, given = snakemake.params, colsbm.load(snakemake.input[0])
    start = None if isinstance(given, colsbm.Collection) else given
    result = colsbm.partition(
        start.networks if start else given,
        params.model,
        refine=params.refine,
        exhaustive=params.exhaustive,
        start=start,
        checkpoint=checkpoint,
        n_jobs=snakemake.threads,
        progress=log,
        **with_matrices(params.settings),
    )
    result.save(snakemake.output[0])
