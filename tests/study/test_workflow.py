"""Whole studies, run through Snakemake."""

import hashlib
import os
import re
import shutil
import signal
import subprocess
import sys
import time
import zipfile
from contextlib import suppress

import pytest
import yaml

import colsbm
from colsbm.study.running.lock import lock_results
from tests.cases import small_collection
from tests.conftest import ROOT
from tests.servers import a_file, serving
from tests.studies import (
    COLSBM,
    ENVIRONMENT,
    colsbm_command,
    planned,
    tables_of,
    write_config,
    write_networks,
)

AWKWARD = ["<b>", "$x$", "=1+1", "<script>alert(1)</script>"]


def test_a_study_runs_once_and_reruns_only_what_changed(chains, tmp_path):
    folder = tmp_path / "étude no 1"
    webs = colsbm.Collection(
        dict(zip(["río a", "$b$ {x}", "=c"], chains.networks.networks, strict=True))
    )
    write_networks(webs, folder / "my webs", AWKWARD)
    write_networks(small_collection("bipartite", "poisson", True), folder / "visits")
    prediction = {"networks": ["río a"], "fractions": [0.3], "replicates": 2, "batch_size": 1}
    study = {
        "study": "é 1",
        "title": "<i>Title</i>",
        "effort": 0.2,
        "figures": {"dpi": 40},
        "collections": {
            "a webs": {"files": "my webs", "models": ["iid", "sep"], "prediction": prediction},
            "b": {
                "files": "visits",
                "read": {"bipartite": True},
                "distribution": "poisson",
                "models": ["pirho"],
                "partition": {"model": "pirho"},
                "missing_links": False,
            },
        },
    }
    config, results = write_config(folder, study), folder / "results/é 1"
    assert "río a: 40 nodes" in colsbm_command("run", config, "--cores", 2)

    page = (results / "report.html").read_text(encoding="utf-8")
    assert page.index("share one structure") < page.index("What was read") < page.index("to cite")
    assert "&lt;script&gt;alert(1)" in page
    assert not re.search(r"""<script>alert|<b>|<i>Title|src="(?!data:)|https?://""", page)
    assert ",'=1+1," in (results / "tables/a webs/blocks.csv").read_text(encoding="utf-8")
    assert (
        colsbm.load(results / "fits/a webs/iid.colsbm").bicl
        == colsbm.fit(colsbm.read(folder / "my webs"), "iid", effort=0.2).bicl
    )
    assert planned(config) == set()

    restyled = planned(write_config(folder, study | {"figures": {"colormap": "Blues"}}))
    assert {rule.split("_")[0] for rule in restyled} == {"figures", "report"}
    prediction["replicates"] = 3
    assert re.search(
        r"(?m)^predict +1\b", colsbm_command("run", write_config(folder, study), "--dry-run")
    )
    prediction["replicates"] = 2
    write_config(folder, study)

    library = tmp_path / "library"
    for part in ("colsbm", "workflow"):
        shutil.copytree(ROOT / part, library / part)
    edited = {"env": ENVIRONMENT | {"PYTHONPATH": str(library)}, "cwd": tmp_path}
    with open(library / "colsbm/plots/style.py", "a") as file:
        file.write("# edited\n")
    assert not {"fit", "partition", "predict"} & planned(config, **edited)
    with open(library / "colsbm/inference/em.py", "a") as file:
        file.write("# edited\n")
    assert {"fit", "partition", "predict"} <= planned(config, **edited)

    with open(folder / "my webs/$b$ {x}.csv", "a") as file:
        file.write("\n")
    changed = planned(config)
    assert {"read", "fit", "predict"} <= changed
    assert not any(rule.endswith("_2") or rule == "partition" for rule in changed)


def test_a_run_killed_at_any_stage_ends_with_the_same_results(two_kinds, tmp_path):
    edges = "network,resource,consumer\n" + "".join(
        f"{web.name},s{i},s{j}\n"
        for web in two_kinds.networks.networks
        for i, j in zip(*web.links.nonzero(), strict=True)
    )
    prediction = {"networks": ["a"], "fractions": [0.2, 0.4], "replicates": 3}
    targets = [
        f"results/s/tables/webs/{name}.csv"
        for name in ("comparison", "group_blocks", "prediction_replicates")
    ]

    def study(name, server, batch_size):
        download = {
            "url": f"{server.url}/webs.csv",
            "sha256": hashlib.sha256(edges.encode()).hexdigest(),
        }
        webs = {
            "download": download,
            "models": ["iid"],
            "partition": True,
            "prediction": prediction | {"batch_size": batch_size, "models": ["pi"]},
        }
        (tmp_path / name).mkdir()
        return write_config(
            tmp_path / name, {"study": "s", "effort": 0.4, "collections": {"webs": webs}}
        )

    def kill_when(has_begun, target):
        command = [*COLSBM, "run", config, target, "--cores", "1"]
        with subprocess.Popen(
            command, env=ENVIRONMENT, start_new_session=True, stderr=subprocess.DEVNULL
        ) as run:
            try:
                while not has_begun():
                    assert run.poll() is None
                    time.sleep(0.01)
            finally:
                with suppress(ProcessLookupError):
                    os.killpg(run.pid, signal.SIGKILL)
        assert not (config.parent / target).exists()

    with serving(a_file(edges.encode()), ["stall"]) as server:
        config = study("killed", server, 3)
        results = config.parent / "results/s"
        kill_when(server.stalling.is_set, targets[0])
        assert not list(results.glob("data/*/*.csv"))
        kill_when((results / "logs/webs/fit_iid.log").exists, "results/s/fits/webs/iid.colsbm")
        kill_when(lambda: any(results.glob("fits/webs/.*.checkpoint/*.colsbm")), targets[1])
        kill_when(lambda: any(results.glob("replicates/webs/finished/*.json")), targets[2])
        colsbm_command("run", config, *targets, "--cores", 1)
        undisturbed = study("undisturbed", server, 2)
        colsbm_command("run", undisturbed, *targets, "--cores", 2)
    assert tables_of(results) == tables_of(undisturbed.parent / "results/s")


def test_a_second_run_at_once_and_a_bad_file_are_refused(tmp_path):
    (tmp_path / "web.csv").write_text(",a,b\na,0,2\nb,0,0\n")
    assert "distribution: poisson" in colsbm_command("init", tmp_path / "s", tmp_path / "web.csv")
    (tmp_path / "web.csv").write_text(",a,b\na,0,2.5\nb,0,0\n")
    assert yaml.safe_load((tmp_path / "s/config.yaml").read_text())["collections"]["networks"][
        "files"
    ] == ["../web.csv"]
    assert "Error: Network 'web' has fractions" in colsbm_command(
        "run", tmp_path / "s/config.yaml", status=1
    )
    lock_results(tmp_path / "s/results/s")
    assert "Another run" in colsbm_command("run", tmp_path / "s/config.yaml", status=1)


def test_a_failed_download_stops_the_run_before_the_simulations(tmp_path):
    with serving(a_file(b""), [404]) as server:
        download = {"url": f"{server.url}/webs.csv", "sha256": hashlib.sha256(b"").hexdigest()}
        study = {"collections": {"webs": {"download": download}}, "simulations": {"replicates": 1}}
        output = colsbm_command("run", write_config(tmp_path, study), "--cores", 2, status=1)
    assert "Get webs.csv from that address" in output
    assert not list(tmp_path.glob("results/*/logs/simulations/*.log"))


@pytest.mark.parametrize(
    ("configs", "expected"),
    [([], "results/example/"), (["paper", "quick"], "results/paper-quick/")],
)
def test_plain_snakemake_plans_one_study(tmp_path, configs, expected):
    flags = ["--configfile", *(ROOT / f"config/{name}.yaml" for name in configs)] if configs else []
    command = [
        "snakemake",
        "--dry-run",
        "--snakefile",
        ROOT / "Snakefile",
        "--directory",
        tmp_path,
        *flags,
    ]
    plan = subprocess.run(
        command, env=ENVIRONMENT, capture_output=True, text=True, check=True
    ).stdout
    assert set(re.findall(r"results/[\w-]+/", plan)) == {expected}
    assert ("data/webs.colsbm" in plan) == (not configs)


def test_the_wheel_runs_a_study_outside_the_checkout(tmp_path):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT]
    subprocess.run(build, capture_output=True, check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    installed = {"env": ENVIRONMENT | {"PYTHONPATH": str(tmp_path / "site")}, "cwd": tmp_path}
    colsbm_command("init", "s", **installed)
    example = yaml.safe_load((tmp_path / "s/config.yaml").read_text(encoding="utf-8"))
    del example["collections"]["webs"]["prediction"]
    example["collections"]["webs"] |= {"models": ["pi", "sep"], "missing_links": False}
    write_config(tmp_path / "s", example | {"checks": False, "effort": 0.2, "figures": {"dpi": 40}})
    colsbm_command("run", "s/config.yaml", **installed)
    output = (tmp_path / "s/results/example/logs/snakemake.txt").read_text()
    assert str(tmp_path / "site/colsbm/workflow") in output
    assert "2 groups" in (tmp_path / "s/results/example/report.html").read_text(encoding="utf-8")
