"""Write one table or draw one figure."""

from typing import TYPE_CHECKING

from colsbm.study.job import load_inputs, logged
from colsbm.study.products import WRITERS

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    params, inputs = snakemake.params, load_inputs(snakemake.input)
    WRITERS[params.form](params.builder, inputs, snakemake.output, **params.settings)
