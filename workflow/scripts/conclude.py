"""Choose the fits and partitions that the study presents, and finish their checks."""

from pathlib import Path
from typing import TYPE_CHECKING

from colsbm.results.comparison import Comparison
from colsbm.storage import load
from colsbm.study.running.best import best_results
from colsbm.study.running.job import checkpoint_folder, job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as log, checkpoint_folder(Path(snakemake.output[0])) as checkpoint:
    given, params = snakemake.input, snakemake.params
    results = best_results(
        Comparison(map(load, given.fits)),
        next(map(load, given.partition), None),
        {
            check: [outcome for path in given[check] for outcome in load(path)]
            for check in ("check", "check_partition")
        },
        n_groups=params.n_groups,
        checking=params.checking
        and params.checking | {"n_jobs": snakemake.threads, "progress": log},
        checkpoint=checkpoint,
    )
    for path in map(Path, snakemake.output):
        results[path.stem].save(path)
