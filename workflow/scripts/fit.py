"""Fit each model to a collection."""

from typing import TYPE_CHECKING

import colsbm
from colsbm.study.job import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]) as log:
    params, networks = snakemake.params, colsbm.load(snakemake.input[0])
    settings = params.settings | {"n_blocks": params.n_blocks, "n_jobs": snakemake.threads}
    for model, path in zip(params.models, snakemake.output, strict=True):
        colsbm.fit(networks, model, progress=log, **settings).save(path)
