"""Running the command line and the workflow as a user would."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import yaml

ENVIRONMENT = os.environ | {
    "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
}
COLSBM = [sys.executable, "-m", "colsbm"]


def colsbm_command(*arguments, status=0, **options):
    """Standard output followed by standard error."""
    options.setdefault("env", ENVIRONMENT)
    done = subprocess.run(
        [*COLSBM, *map(str, arguments)], capture_output=True, text=True, check=False, **options
    )
    output = done.stdout + done.stderr
    assert done.returncode == status, output
    assert "Traceback" not in output
    return output


def write_networks(networks, folder, first_labels=()):
    folder.mkdir(parents=True, exist_ok=True)
    for network in networks.networks:
        rows = [
            *first_labels,
            *(f"species {label}" for label in network.row_labels[len(first_labels) :]),
        ]
        columns = network.column_labels if networks.bipartite else rows
        pd.DataFrame(network.to_dense(), rows, columns).to_csv(
            folder / f"{network.name}.csv", na_rep="NA"
        )


def write_config(folder, config):
    (folder / "config.yaml").write_text(
        yaml.safe_dump(config, allow_unicode=True), encoding="utf-8"
    )
    return folder / "config.yaml"


def tables_of(results):
    tables = {
        path.relative_to(results): path.read_bytes() for path in (results / "tables").rglob("*.csv")
    }
    assert tables
    return tables


def planned(config, *flags, **options):
    """The rules that a run would execute now."""
    return set(
        re.findall(
            r"(?m)^(?:local)?rule (\w+):",
            colsbm_command("run", config, "--dry-run", *flags, **options),
        )
    ) - {"all"}
