"""The example study on a real scheduler: `make test-slurm`."""

import os
import subprocess
import time

import pytest

from tests.conftest import ROOT
from tests.studies import COLSBM, ENVIRONMENT, colsbm_command, tables_of

pytestmark = [
    pytest.mark.slurm,
    pytest.mark.skipif("COLSBM_TEST_SLURM" not in os.environ, reason="needs `make test-slurm`"),
]
# The test cluster has no accounting, and its jobs take seconds.
FLAGS = ["--profile", "slurm", "--slurm-no-account", "--slurm-status-command", "squeue"]
FLAGS += ["--slurm-init-seconds-before-status-checks", "3", "--seconds-between-status-checks", "2"]


def squeue(states, field):
    command = ["squeue", "--noheader", "--states", states, "--format", field]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()


def example_in(folder):
    colsbm_command("init", folder)
    return folder / "config.yaml", folder / "results/example"


def test_slurm_gives_the_same_tables_as_one_and_two_cores_even_after_scancel(tmp_path):
    config, results = example_in(tmp_path / "on slurm é")
    with (
        open(tmp_path / "log", "w") as log,
        subprocess.Popen([*COLSBM, "run", config, *FLAGS], env=ENVIRONMENT, stderr=log) as run,
    ):
        while not (results / "fits/webs/iid.colsbm").exists():
            assert run.poll() is None, (tmp_path / "log").read_text()
            time.sleep(0.02)
        subprocess.run(["scancel", *squeue("RUNNING", "%i")], check=True)
    # The profile's retries may already have made up for the cancelled job.
    colsbm_command("run", config, *FLAGS)
    assert squeue("CANCELLED", "%i")
    # A job's comment names its rule and wildcards.
    completed = squeue("COMPLETED", "%k")
    assert len(set(completed)) == len(completed), "a finished job ran again"
    assert any(job.startswith("rule_check_trials") for job in completed)
    assert (results / "report.html").exists()
    for cores in (1, 2):
        local_config, local_results = example_in(tmp_path / str(cores))
        colsbm_command("run", local_config, "--cores", cores)
        assert tables_of(local_results) == tables_of(results)


def test_an_existing_slurm_is_left_alone():
    second = subprocess.run(
        [ROOT / "tests/slurm/with-cluster.sh", "true"], capture_output=True, text=True, check=False
    )
    assert (second.returncode, "slurm.conf exists" in second.stderr) == (1, True)
    assert subprocess.run(["scontrol", "ping"], capture_output=True, check=False).returncode == 0
