"""Write the tables, or draw the figures, of one stage of a study."""

from functools import cache
from typing import TYPE_CHECKING

from colsbm.study.job import job, load_input, results_folder
from colsbm.study.products import WRITERS

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    results, write = results_folder(snakemake), WRITERS[snakemake.params.form]
    load = cache(lambda path: load_input(results / path))
    for recipe in snakemake.params.recipes:
        inputs, files = (
            list(map(load, recipe["inputs"])),
            [results / each for each in recipe["files"]],
        )
        write(recipe["builder"], inputs, files, **recipe["settings"])
