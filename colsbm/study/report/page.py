"""Put the page together from a study's results."""

import base64
import hashlib
from pathlib import Path
from typing import Any

import jinja2

from colsbm.io.tables import read_table
from colsbm.readers.options import with_paths
from colsbm.results.answers import sentences
from colsbm.study.definition.schema import Config
from colsbm.study.report.items import MAX_ROWS, item_of, shortened
from colsbm.study.report.roles import role_parts
from colsbm.study.topics.findings import Findings
from colsbm.study.topics.plan import Part, plan_parts, reported_files
from colsbm.study.topics.structure import METHOD

HERE = Path(__file__).parent
# A methods paragraph begins with the data, and the report ends with them.
FIRST_IN_METHODS = ("data", "design")


def render_report(study: Config, results: Path) -> str:
    folders: dict[str, list[Part]] = {}
    for part in plan_parts(study):
        folders.setdefault(part.folder, []).append(part)
    sections = [
        {"id": f"part-{number}", "title": parts[0].title} | _section(parts, study, results)
        for number, parts in enumerate(folders.values(), start=1)
    ]

    script = (HERE / "page.js").read_text(encoding="utf-8")
    pages = jinja2.Environment(
        loader=jinja2.FileSystemLoader(HERE), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    pages.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return pages.get_template("page.html.jinja").render(
        study=study,
        sections=sections,
        works=dict.fromkeys(work for section in sections for work in section.get("works", ())),
        style=(HERE / "page.css").read_text(encoding="utf-8"),
        method=METHOD,
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _section(parts: list[Part], study: Config, results: Path) -> dict[str, Any]:
    folder, dpi = parts[0].folder, study["figures"]["dpi"]
    if folder not in study["collections"]:
        items = [item_of(product, results, dpi) for product in parts[0].products]
        summary = _tally(results / parts[0].products[0].files[0]) if folder == "paper" else ""
        return {"items": list(filter(None, items)), "summary": summary}

    findings = Findings(study["collections"][folder], results, reported_files(study))
    is_food_web, chapters = findings.comparison.networks.directed, {}
    for part in parts:
        assert part.topic
        items = [item_of(product, results, dpi, is_food_web) for product in part.products]
        chapters[part.topic.name] = vars(part.topic.chapter(findings)) | {
            "name": part.topic.name,
            "heading": part.topic.heading,
            "items": list(filter(None, items)),
        }
    in_methods = [
        chapters[name] for name in dict.fromkeys([*FIRST_IN_METHODS, *chapters]) if name in chapters
    ]
    return (
        role_parts(findings)
        | _of_reading(findings)
        | {
            "chapters": [each for each in chapters.values() if each["items"] or each["answers"]],
            "doubts": [doubt for each in in_methods for doubt in each["doubts"]],
            "methods": [text for each in in_methods if (text := sentences(*each["methods"]))],
            "works": [work for each in chapters.values() for work in each["works"]],
        }
    )


def _tally(reproduction: Path) -> str:
    counts = read_table(reproduction)["outcome"].value_counts()
    tally = ", ".join(f"{outcome}: {count}" for outcome, count in counts.items())
    return f"Ours against {counts.sum()} numbers and claims ({tally})."


def _of_reading(findings: Findings) -> dict[str, Any]:
    config, networks = findings.config, findings.comparison.networks
    provenance = findings.comparison.best.provenance
    source = [Path(path).name for path in config.get("files", ())]
    source += config.get("download", {}).values()
    source += [config["mangal"]["base_url"]] if "mangal" in config else []
    reading = with_paths(config["read"], lambda path: Path(path).name)
    return {
        "description": config.get("description"),
        "n_networks": len(networks),
        "notes": {each.name: each.notes for each in networks.networks[:MAX_ROWS] if each.notes},
        "provenance": {
            "Source": shortened(", ".join(source)),
            "Reading options": _listed(reading, ": ") or "none",
            "Digest of the data": provenance["data_digest"],
            "Versions": _listed(provenance["versions"], " "),
        },
    }


def _listed(values: dict[str, Any], between: str) -> str:
    return ", ".join(f"{key}{between}{value}" for key, value in values.items())
