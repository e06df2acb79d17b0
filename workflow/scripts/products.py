"""Write the tables, or draw the figures, of one stage of a study."""

from typing import TYPE_CHECKING

from colsbm.study.job import load_inputs, logged
from colsbm.study.products import WRITERS

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    loaded = dict(zip(snakemake.input, load_inputs(snakemake.input), strict=True))
    write = WRITERS[snakemake.params.form]
    for recipe in snakemake.params.recipes:
        inputs = [loaded[path] for path in recipe["inputs"]]
        write(recipe["builder"], inputs, recipe["files"], **recipe["settings"])
