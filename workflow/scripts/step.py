"""Run an analysis that needs only a collection as it was read."""

from pkgutil import resolve_name
from typing import TYPE_CHECKING

from colsbm.storage import load, save
from colsbm.study.running.job import job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as log:
    networks, run = load(snakemake.input[0]), resolve_name(snakemake.params.run)
    result = run(networks, progress=log, n_jobs=snakemake.threads, **snakemake.params.settings)
    save(result, snakemake.output[0], None if result else networks)
