"""Rank the missing links of a collection, unless it is very large."""

from typing import TYPE_CHECKING

import colsbm
from colsbm.storage import save
from colsbm.study.job import job
from colsbm.study.plan import MAX_RANKED_NODES

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as log:
    networks, ranking = colsbm.load(snakemake.input[0]), None
    if sum(each.n_nodes for each in networks.networks) <= MAX_RANKED_NODES:
        ranking = colsbm.missing_links(networks, progress=log, **snakemake.params.settings)
    save(ranking, snakemake.output[0], networks)
