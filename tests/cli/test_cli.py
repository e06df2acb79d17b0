"""The command line, and the commands and code in the tutorial."""

import contextlib
import json
import os
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import colsbm
from tests.conftest import ROOT
from tests.studies import COLSBM, ENVIRONMENT, colsbm_command, write_config, write_networks


def test_inspect(tmp_path):
    (tmp_path / "é web.csv").write_text("A title\n,a,b,c\na,1,2,0\nb,0,0,0\nc,0,0,0\n")
    (summary,) = json.loads(colsbm_command("inspect", tmp_path, "--json"))
    counts = [
        summary[key]
        for key in ("name", "nodes", "links", "self_loops_dropped", "isolated", "basal")
    ]
    assert counts == ["é web", 3, 1, 1, 1, 1]
    assert "\\xe9 web" in colsbm_command(
        "inspect", tmp_path, env=ENVIRONMENT | {"PYTHONIOENCODING": "ascii"}
    )
    assert "Skipped line 1" in colsbm_command("inspect", tmp_path)
    assert "binarise" in colsbm_command("fit", tmp_path, status=1)
    assert "BIC-L" in colsbm_command("fit", tmp_path, "--binarise", "--rows", "consumers")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["inspect", "nowhere.csv"], "nowhere.csv does not exist"),
        (["fit", ROOT / "config/example", "--n-blocks", "many"], "--n-blocks is like"),
        (["inspect", ROOT / "config/example", "--align", "postion"], "Did you mean 'position'"),
        (["run", "nowhere.yaml"], "nowhere.yaml: cannot open"),
        (["init", ROOT / "config"], "exists already"),
    ],
)
def test_errors_exit_with_a_message(arguments, message):
    assert message in colsbm_command(*arguments, status=1)


def test_help_needs_no_numerical_library():
    code = (
        "import sys; from colsbm.cli import app;"
        "app(['fit', '--help'], standalone_mode=False); assert 'numpy' not in sys.modules"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert "--drop-rows" in done.stdout


def test_a_terminal_gets_a_progress_bar(chains, tmp_path):
    write_networks(chains.networks, tmp_path)
    reading, writing = os.openpty()
    with subprocess.Popen(
        [*COLSBM, "partition", tmp_path],
        stdout=subprocess.DEVNULL,
        stderr=writing,
        env=ENVIRONMENT | {"TERM": "xterm"},
    ) as process:
        os.close(writing)
        shown = b""
        with contextlib.suppress(OSError):
            while chunk := os.read(reading, 4096):
                shown += chunk
    os.close(reading)
    assert process.returncode == 0
    # Only the last step is sure to be drawn, however fast the search.
    assert b"BIC-L" in shown


def test_the_tutorial_runs(tmp_path):
    tutorial = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
    blocks = re.findall(r"```(sh|python)\n(.*?)```", tutorial, re.DOTALL)
    assert len(blocks) > 4
    for language, code in blocks:
        command = ["bash", "-ec", code] if language == "sh" else [sys.executable, "-c", code]
        done = subprocess.run(
            command, cwd=tmp_path, env=ENVIRONMENT, capture_output=True, text=True, check=False
        )
        assert done.returncode == 0, code + done.stderr
    assert colsbm.load(tmp_path / "ponds.colsbm").n_blocks == 5
    assert len(pd.read_csv(tmp_path / "groups.csv")) == 2
    assert (tmp_path / "mowing.png").exists()
    assert "# design: {by: treatment, unit: site}" in (tmp_path / "meadows/config.yaml").read_text()


def test_covariates_reach_a_fit_from_flags_and_from_a_config(chains, tmp_path):
    write_networks(chains.networks[["a"]], tmp_path / "webs")
    labels = colsbm.read(tmp_path / "webs")["a"].row_labels
    mass = pd.Series(np.random.default_rng(0).lognormal(size=40), labels, name="mass")
    mass.to_csv(tmp_path / "traits.csv", index_label="species")
    pd.DataFrame(np.log(mass.to_numpy() / mass.to_numpy()[:, None]), labels, labels)[::-1].to_csv(
        tmp_path / "ratio.csv"
    )

    flags = "--traits traits.csv --covariate ratio=log_ratio:mass --model iid --save fit.colsbm"
    colsbm_command("fit", "webs", *flags.split(), cwd=tmp_path)
    webs = {"files": "webs", "covariates": {"ratio": {"files": {"a": "ratio.csv"}}}}
    config = write_config(tmp_path, {"study": "s", "collections": {"webs": webs}})
    colsbm_command("run", config, saved := "results/s/fits/webs/iid.colsbm")
    by_flag, by_config = (colsbm.load(tmp_path / each) for each in ("fit.colsbm", saved))
    pd.testing.assert_frame_equal(by_flag.coefficients, by_config.coefficients, atol=1e-3)

    colsbm_command("export", "fit.colsbm", "graphs", cwd=tmp_path)
    exported = colsbm.read(tmp_path / "graphs")["a"].traits
    assert list(exported["block"]) == list(by_flag.blocks["block"])
    np.testing.assert_allclose(exported["mass"], mass)
