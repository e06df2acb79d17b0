"""Read a collection, and say how it was read."""

from pathlib import Path
from typing import TYPE_CHECKING

from colsbm.model.laws import law_named
from colsbm.networks.summary import describe_all, doubts_of
from colsbm.storage import save
from colsbm.study.definition.data import read_collection
from colsbm.study.running.job import job
from colsbm.study.running.ledger import forget_other_fingerprints

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as log:
    params = snakemake.params
    forget_other_fingerprints(Path(snakemake.input.fingerprint))
    networks = read_collection(
        params.files or list(snakemake.input.downloads), params.options, params.catalogue
    )
    for doubt in doubts_of(networks.networks):
        log.tell(f"Doubt about {doubt}")
    log.tell("\n".join(describe_all(networks.networks)))
    for network in networks.networks:
        law_named(params.distribution).check(network)
    save(networks, snakemake.output[0])
