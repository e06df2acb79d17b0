"""More processes change no result."""

import os
import subprocess
import sys

import pytest

import colsbm
from colsbm.parallel import run_all

TASKS = {
    "sep": lambda networks, **options: colsbm.fit(networks, "sep", **options),
    "compare": lambda networks, **options: colsbm.compare(networks[list("abx")], **options),
    "partition": colsbm.partition,
    "exhaustive": lambda networks, **options: colsbm.partition(
        networks[list("abx")], exhaustive=True, **options
    ),
}


def assert_same_on_two_cores(task, networks, tmp_path):
    for n_jobs in (1, 2):
        task(networks, n_jobs=n_jobs).save(tmp_path / str(n_jobs))
    assert (tmp_path / "1").read_bytes() == (tmp_path / "2").read_bytes()


def test_tasks_run_in_other_processes_only_if_asked():
    assert set(run_all([os.getpid] * 3, 1)) == {os.getpid()}
    assert os.getpid() not in set(run_all([os.getpid] * 3, 2))


@pytest.mark.parametrize("task", TASKS)
def test_workers_change_no_result(task, two_kinds, tmp_path):
    assert_same_on_two_cores(TASKS[task], two_kinds.networks, tmp_path)


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "analysis.py"
    script.write_text(
        "import colsbm\n"
        "print('started')\n"
        "networks, _ = colsbm.simulate([40] * 20, [[0.5, 0.1], [0.1, 0.4]], [0.5, 0.5])\n"
        "colsbm.fit(networks, 'sep', n_jobs=2)\n"
    )
    run = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert (run.stdout, run.stderr) == ("started\n", "")


def test_workers_report_their_fits_and_warn_at_the_callers_line(chains):
    steps = []
    with pytest.warns(colsbm.BlockLimitWarning) as caught:
        colsbm.fit(chains.networks, "sep", n_blocks=(1, 2), n_jobs=2, progress=steps.append)
    assert [each.filename for each in caught] == [__file__] * 3
    assert [step.partition(":")[0] for step in steps] == list("abc")
