"""Read a collection, and say how it was read."""

import sys
from typing import TYPE_CHECKING

from colsbm.model.emissions import emission_named
from colsbm.networks.summary import describe
from colsbm.storage import save
from colsbm.study.data import read_collection
from colsbm.study.job import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]) as log:
    params = snakemake.params
    networks = read_collection(params.files, params.options, params.catalogue)
    for network in networks.networks:
        log(describe(network))
        print(describe(network), file=sys.stderr)
        emission_named(params.distribution).check(network)
    save(networks, snakemake.output[0])
