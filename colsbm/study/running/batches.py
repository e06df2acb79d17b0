"""Batches of replicates. Each replicate is kept as it finishes, so no rerun repeats it."""

import hashlib
import json
import warnings
from collections.abc import Callable, Iterable
from functools import partial
from itertools import chain, product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from colsbm.fitting import prepared
from colsbm.io.atomic import write_text
from colsbm.io.replicates import Row, remembered
from colsbm.links import experiment as prediction
from colsbm.networks import Collection
from colsbm.paper import scenarios
from colsbm.study.definition.data import with_matrices

FINISHED = "finished"


def run_predictions(
    networks: Collection,
    design: dict[str, Any],
    replicates: Iterable[int],
    settings: dict[str, Any],
    output: Path,
    log: Callable[[str], None],
) -> None:
    rows: list[Row] = []
    options = with_matrices(settings)
    with warnings.catch_warnings(action="ignore"):
        values = [
            each.covariates.values() for each in prepared(networks, options["covariates"]).networks
        ]
    data = [
        networks.digest,
        hashlib.sha256(b"".join(map(np.ndarray.tobytes, chain(*values)))).hexdigest(),
    ]
    names = networks[design["networks"] or networks.names].names
    cases = product(replicates, names, design["experiments"], design["fractions"])
    for replicate, name, experiment, fraction in cases:
        case = (name, experiment, fraction, replicate, design["models"])
        run = partial(prediction.run_replicate, networks, *case, **options)
        rows += remembered(output.parent / FINISHED, [data, case, settings], run)
        log(f"replicate {replicate}: {name}, {experiment}, {fraction}")
    write_text(output, json.dumps({"prediction": rows}))


def run_simulations(
    design: dict[str, Any], seed: int, effort: float, output: Path, log: Callable[[str], None]
) -> None:
    rows: dict[str, list[Row]] = {name: [] for name in design}
    for name, scenario in design.items():
        for replicate, value in product(scenario["replicates"], scenario["values"]):
            case = (name, value, replicate, seed, effort)
            rows[name] += remembered(
                output.parent / FINISHED, case, partial(scenarios.run_replicate, *case)
            )
            log(f"replicate {replicate}: {name}, {value}")
    write_text(output, json.dumps(rows))


def gather(batches: Iterable[str], experiment: str) -> pd.DataFrame:
    return pd.DataFrame(
        [row for batch in batches for row in json.loads(Path(batch).read_bytes())[experiment]]
    )
