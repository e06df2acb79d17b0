"""Fetch whole networks from Mangal."""

import json
from pathlib import Path
from typing import TYPE_CHECKING

from colsbm.io.atomic import write_text
from colsbm.io.mangal import Mangal
from colsbm.study.running.job import job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake, is_result=False):
    query = dict(snakemake.params.query)
    client = Mangal(Path(snakemake.params.cache), query.pop("base_url"))
    write_text(snakemake.output[0], json.dumps(client.networks(**query)))
