"""Write the study's self-contained page."""

from pathlib import Path
from typing import TYPE_CHECKING

from colsbm.io.atomic import write_text
from colsbm.study.job import logged
from colsbm.study.report import render_report

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    page = Path(snakemake.output[0])
    write_text(page, render_report(snakemake.params.study, page.parent))
