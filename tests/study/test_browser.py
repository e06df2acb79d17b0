"""The report in headless Chromium, with names that hold markup."""

import shutil

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

from tests.studies import colsbm_command, write_config

NAMES = ["</script><img src=x onerror=alert(1)>", '"><b>bold', "Salmo trutta", "鮭"]


@pytest.fixture(scope="module")
def browser():
    path = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    if path is None:
        pytest.skip("needs Chromium or Chrome")
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=path)


@pytest.fixture(scope="module")
def report(browser, chains, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    rows = []
    for name, network in zip(("<i>pond", "bog", "lake"), chains.networks.networks, strict=True):
        labels = np.array([*NAMES, *(f"Baetis n{i}" for i in range(network.n_nodes - len(NAMES)))])
        rows += [(name, *pair) for pair in labels[np.array(network.links.nonzero()).T]]
    rows.append(("bog", "Import", NAMES[2]))
    pd.DataFrame(rows, columns=["network", "resource", "consumer"]).to_csv(
        folder / "a.csv", index=False
    )
    webs = {"files": "a.csv", "models": ["iid", "sep"]}
    study = {
        "study": "s",
        "title": NAMES[0],
        "effort": 0.2,
        "figures": {"dpi": 60},
        "collections": {"webs": webs},
    }
    colsbm_command("run", write_config(folder, study), "--cores", 2)
    return (folder / "results/s/report.html").as_uri()


def test_the_page_at_desktop_and_phone_widths(browser, report):
    for width in (1280, 375):
        page, faults, requests = browser.new_page(viewport={"width": width, "height": 800}), [], []
        for event in ("console", "pageerror", "dialog"):
            page.on(event, lambda fault, faults=faults: faults.append(fault))
        page.on("request", lambda request, requests=requests: requests.append(request.url))
        page.goto(report)
        assert page.title() == page.locator("h1").inner_text() == NAMES[0]
        assert "Import" in page.locator("main > :nth-child(2)").inner_text()
        check_search(page)
        check_sorting(page)
        page.locator("canvas").hover(position={"x": 30, "y": 30})
        assert "→" in page.locator(".pointed").inner_text()
        assert not page.locator("b, i, img[src=x]").count()
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert not faults
        assert [url for url in requests if not url.startswith("data:")] == [report]

    plain = browser.new_page(java_script_enabled=False)
    plain.goto(report)
    assert "share one structure" in plain.locator(".answer strong").first.inner_text()
    assert plain.locator(".card").count() == 3
    assert not plain.locator("input").is_visible()


def check_search(page):
    for query, name in (("onerror", NAMES[0]), ("salmo_TRUTTA", NAMES[2])):
        page.locator("input[type=search]").fill(query)
        assert page.locator(".matches td:nth-child(1)").all_inner_texts() == [name] * 3
        assert "<i>pond" in page.locator(".matches td:nth-child(2)").all_inner_texts()


def check_sorting(page):
    table = page.locator("h3[id$=-data] ~ .scroll table").first
    column = table.locator("th").all_inner_texts().index("links")
    for is_falling in (False, True):
        table.locator("th").nth(column).click()
        links = list(map(int, table.locator(f"td:nth-child({column + 1})").all_inner_texts()))
        assert links == sorted(links, reverse=is_falling)
        assert len(set(links)) == 3
