"""Write the study's self-contained page."""

from pathlib import Path
from typing import TYPE_CHECKING

from colsbm.io.atomic import write_text
from colsbm.study.report.page import render_report
from colsbm.study.running.job import job
from colsbm.study.running.ledger import remove_outdated

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake, is_result=False):
    page = Path(snakemake.output[0])
    remove_outdated(page.parent, snakemake.params.wanted)
    write_text(page, render_report(snakemake.params.study, page.parent))
