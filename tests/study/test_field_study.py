"""From one long table of simulated counts to a report."""

import html
import re
from dataclasses import replace

import pytest

import colsbm
from colsbm.checks.checking import fits_met
from colsbm.checks.subject import Subject
from colsbm.checks.trials import run_trials, trials_of
from colsbm.results.comparison import Comparison
from colsbm.study.running.best import best_results
from tests.contrasts.test_contrast import records
from tests.studies import colsbm_command, write_config


def badges(page):
    found = re.findall(r'<strong>([^<]+) <span class="status[^>]*>([^<]+)<', page)
    return {html.unescape(question): answer for question, answer in found}


def test_the_report_leads_with_the_design_and_tells_only_what_was_run(tmp_path):
    records(8, changed=True).to_csv(tmp_path / "visits.csv", index=False)
    visits = {
        "files": "visits.csv",
        "read": {"bipartite": True, "network_column": "site", "drop_nodes": ["Nobody"]},
        "distribution": "negative_binomial",
        "models": ["species", "sep"],
        "rarefy": 100,
        "missing_links": False,
        "design": {"by": "treatment", "draws": 3},
    }
    study = {"study": "s", "effort": 0.1, "figures": {"dpi": 40}, "collections": {"v": visits}}
    colsbm_command("run", write_config(tmp_path, study))
    page = (tmp_path / "results/s/report.html").read_text(encoding="utf-8")

    first, _, *unchecked = badges(page).items()
    assert first == ("Does the structure of the networks change with the factor tested?", "yes")
    assert {answer for _, answer in unchecked} == {"cannot tell"}
    methods = page[page.index('<h2 id="methods">') :]
    assert "rarefied to a total count of 100" in methods
    assert not re.search("Nobody|shuffles|hid|repeated the search", methods.partition("<script")[0])
    fitted = colsbm.load(tmp_path / "results/s/fits/v/species.colsbm").networks
    assert set(fitted.table["total_weight"]) == {100}


def test_a_mistake_in_the_design_is_named(tmp_path):
    records(4).to_csv(tmp_path / "visits.csv", index=False)
    reading = {"bipartite": True, "network_column": "site"}
    visits = {
        "files": "visits.csv",
        "read": reading,
        "distribution": "poisson",
        "design": {"by": "mown"},
    }
    config = write_config(tmp_path, {"study": "s", "collections": {"v": visits}})
    output = colsbm_command("run", config, "results/s/fits/v/contrast.colsbm", status=1)
    assert re.search("Error: .*'mown'.*treatment", output)


def test_a_study_presents_the_best_fit_and_partitions_that_it_met(two_kinds, two_groups, tmp_path):
    webs, checking = two_kinds.networks, {"seed": 0, "effort": 0.3}
    free = colsbm.fit(webs, "iid", effort=0.1)
    spoilt = replace(free, estimate=colsbm.fit(webs, "iid", n_blocks=1).estimate)
    subject = Subject.of(Comparison([spoilt]), **checking)
    trials = run_trials(subject, [each for each in trials_of(subject) if each.kind == "search"])
    results = best_results(
        subject.result,
        two_groups,
        {"check": trials},
        n_groups=1,
        checking=None,
        checkpoint=tmp_path,
    )
    best = max(fit.bicl for fit in [two_groups.whole, *fits_met(trials)])
    assert results["comparison"].best.bicl >= best - 0.1
    assert results["partition_fixed"].score == pytest.approx(
        results["comparison"].best.bicl, abs=0.1
    )
    assert results["partition"].groups == two_groups.groups


def test_joining_the_groups_of_a_fixed_partition_can_beat_the_free_one(two_kinds, tmp_path):
    poor = colsbm.partition(two_kinds.networks, "iid", n_groups=3, refine=False, effort=0.3)
    poor.provenance["settings"]["n_groups"] = None
    results = best_results(
        Comparison([poor.whole]), poor, {}, n_groups=4, checking=None, checkpoint=tmp_path
    )
    assert results["partition_fixed"].score < poor.score
    assert results["partition"].groups == [list("abc"), list("xyz")]
