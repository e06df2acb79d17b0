"""Write the tables, or draw the figures, of one stage of a study."""

from typing import TYPE_CHECKING

from colsbm.study.running.job import job, results_folder
from colsbm.study.running.products import make_products

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    make_products(snakemake.params.recipes, results_folder(snakemake), snakemake.params.style)
