"""A study never shows results of data or settings that it no longer has."""

import os
import re
import shutil
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import pandas as pd
import psutil
import pytest
import yaml

import colsbm
from colsbm.study.running import ledger
from colsbm.study.running.best import unbeaten
from tests.conftest import DATA, ROOT
from tests.studies import COLSBM, ENVIRONMENT, colsbm_command, planned, write_config, write_networks

LIGHT = {"checks": False, "effort": 0.2, "figures": {"dpi": 40}}


def test_results_follow_the_content_and_the_config(chains, tmp_path):
    write_networks(chains.networks, tmp_path / "webs")
    webs = {"files": "webs", "models": ["iid", "sep"], "partition": {"model": "iid"}}
    study = LIGHT | {"study": "s", "collections": {"webs": webs}}
    config, results = write_config(tmp_path, study), tmp_path / "results/s"
    output = colsbm_command("run", config)
    assert "webs/fit_iid: done" in output
    assert output.count("\n") < 40
    assert (results / "tables/webs/groups.csv").exists()

    (tmp_path / "webs/a.csv").touch()
    assert planned(config) == set()
    webs.update(models=["iid"], partition=False)
    assert "fit" not in planned(write_config(tmp_path, study))

    shutil.copyfile(tmp_path / "webs/b.csv", tmp_path / "webs/a.csv")
    os.utime(tmp_path / "webs/a.csv", (0, 0))
    shutil.rmtree(tmp_path / ".snakemake")
    (mine := results / "tables/webs/mine.csv").write_text("mine")
    (partial := results / "fits/webs/.0123456789ab.partial").touch()
    colsbm_command("run", config)
    assert list(pd.read_csv(results / "tables/webs/networks.csv")["nodes"]) == [30, 30, 35]
    assert {path.stem for path in (results / "fits/webs").iterdir()} == {
        "iid",
        "comparison",
        "missing_links",
    }
    assert not list(results.glob("*/webs/*group*")) + list(results.glob("figures/*/partition.*"))
    assert mine.exists()
    assert not partial.exists()

    (tmp_path / "webs/a.csv").write_text(",a,b\na,0,-1\nb,0,0\n")
    output = colsbm_command("run", config, status=1).strip().splitlines()
    assert re.match(r"Error: .*a.csv: it has negative cells", output[-1])
    assert "earlier run" in output[-2]
    assert len(output) < 6


def test_files_from_before_the_ledger_are_known_by_the_report(tmp_path):
    (tmp_path / "tables/a b").mkdir(parents=True)
    for name in ("old", "kept", "mine"):
        (tmp_path / f"tables/a b/{name}.csv").touch()
    (tmp_path / "report.html").write_text(
        'href="tables/a%20b/old.csv" href="tables/a%20b/kept.csv"'
    )
    ledger.adopt_unrecorded(tmp_path)
    ledger.remove_outdated(tmp_path, ["tables/a b/kept.csv"])
    assert {path.stem for path in (tmp_path / "tables/a b").iterdir()} == {"kept", "mine"}


def test_a_second_run_changes_nothing_and_a_killed_one_leaves_no_process(tmp_path):
    config = write_config(tmp_path, {"simulations": {"replicates": 50}})
    with subprocess.Popen([*COLSBM, "run", config, "--cores", "1"], env=ENVIRONMENT) as run:
        try:
            while not any(tmp_path.glob("results/*/logs/simulations/*.log")):
                assert run.poll() is None
                time.sleep(0.1)
            copy = (tmp_path / ".config.json").read_bytes()
            write_config(tmp_path, {"simulations": True})
            assert f"process {run.pid}" in colsbm_command("run", config, status=1)
            assert (tmp_path / ".config.json").read_bytes() == copy
            children = psutil.Process(run.pid).children(recursive=True)
        finally:
            run.kill()
    assert len(children) > 1
    alive = psutil.wait_procs(children, timeout=10)[1]
    assert all(process.status() == psutil.STATUS_ZOMBIE for process in alive)


def test_a_module_with_a_prefix_an_inline_config_and_a_space_in_pythons_path(chains, tmp_path):
    write_networks(chains.networks, tmp_path / "webs")
    inline = LIGHT | {"collections": {"webs": {"files": "webs", "models": ["iid"]}}}
    (tmp_path / "Snakefile").write_text(
        f"module blocks:\n    snakefile: {str(ROOT / 'workflow/Snakefile')!r}\n"
        f"    config: {inline!r}\n    prefix: 'inner'\n\nuse rule * from blocks as blocks_*\n"
    )
    (tmp_path / "My Drive").symlink_to(sys.prefix)
    python = tmp_path / "My Drive" / Path(sys.executable).relative_to(sys.prefix)
    command = [python, "-m", "snakemake", "--cores", "2", "blocks_all"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "inner/results/study/report.html").exists()


def test_snakemake_alone_says_what_to_install(tmp_path):
    hiding = "import sys; sys.modules['filelock'] = None"
    (tmp_path / "sitecustomize.py").write_text(hiding)
    command = ["snakemake", "--lint", "--snakefile", ROOT / "Snakefile"]
    done = subprocess.run(
        command,
        cwd=tmp_path,
        env=ENVIRONMENT | {"PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
        check=False,
    )
    assert "filelock is missing: install colsbm beside Snakemake" in done.stderr + done.stdout


def test_init_writes_a_config_that_reads_and_lists_what_is_open(tmp_path):
    shutil.copytree(DATA / "cases/folders/three_bad", tmp_path / "webs")
    shutil.copy(DATA / "cases/tables/import_row.csv", tmp_path / "webs")
    assert "Chose distribution" in colsbm_command("init", tmp_path / "s", tmp_path / "webs")
    text = (tmp_path / "s/config.yaml").read_text()
    settled = re.sub(r"# (negative|repeated|drop_nodes): ", r"\1: ", text)

    def read(config):
        with pytest.warns(UserWarning, match="Skipped|bookkeeping"):
            return colsbm.read(
                tmp_path / "webs", **yaml.safe_load(config)["collections"]["networks"]["read"]
            )

    assert (len(read(text)), len(read(settled))) == (2, 4)
    assert not read(settled)["import_row"].doubts
    colsbm_command("run", tmp_path / "s/config.yaml", "results/s/fits/networks/iid.colsbm")


def test_a_partition_that_was_seen_beaten_is_replaced(two_kinds, two_groups):
    def one_group(networks, **options):
        result = colsbm.partition(networks, "iid", n_groups=1, **options)
        result.provenance["settings"]["n_groups"] = None
        return result

    poor = one_group(two_kinds.networks, refine=False)
    assert unbeaten(poor, [two_groups]).groups == two_groups.groups
    assert unbeaten(two_groups, [poor]) is two_groups
    pair = two_kinds.networks[["a", "x"]]
    apart = unbeaten(one_group(pair), [colsbm.fit(pair, "sep")])
    assert [leaf.names for leaf in apart.dendrogram.leaves] == apart.groups == [["a"], ["x"]]


def test_a_partition_is_set_against_the_best_single_group_that_a_check_met(two_kinds, two_groups):
    spoilt = replace(two_groups, whole=colsbm.fit(two_kinds.networks, "iid", n_blocks=1))
    other_model = colsbm.fit(two_kinds.networks, "pi")
    assert other_model.bicl > two_groups.whole.bicl
    trials = [
        {"kind": "search", "fits": [fit], "whole": None} for fit in (two_groups.whole, other_model)
    ]
    mended = unbeaten(spoilt, [[*trials, {"kind": "statistics"}]])
    assert (mended.groups, mended.whole) == (two_groups.groups, two_groups.whole)
    assert mended.dendrogram.bicl == two_groups.whole.bicl
