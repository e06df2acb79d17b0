"""Fit one model to a collection."""

from typing import TYPE_CHECKING

import colsbm
from colsbm.study.definition.data import with_matrices
from colsbm.study.running.job import job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as log:
    params, networks = snakemake.params, colsbm.load(snakemake.input[0])
    settings = with_matrices(params.settings) | {
        "n_blocks": params.n_blocks,
        "n_jobs": snakemake.threads,
    }
    model = snakemake.wildcards.model
    colsbm.fit(networks, model, progress=log, **settings).save(snakemake.output[0])
