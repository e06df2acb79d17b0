"""Put the page together from a study's results."""

import base64
import hashlib
import re
import struct
from collections import defaultdict
from itertools import groupby
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
import pandas as pd

from colsbm.io.tables import cell_text, read_table
from colsbm.networks.summary import doubts_of
from colsbm.readers.options import with_paths
from colsbm.results.species import matching_text
from colsbm.study.plan import Product, plan_products
from colsbm.study.report.answers import Findings
from colsbm.study.report.methods import METHOD, methods_paragraph, works_to_cite
from colsbm.study.report.roles import role_parts
from colsbm.study.schema import Config
from colsbm.study.shipped import WORKFLOW

HERE = Path(__file__).parent
MAX_ROWS, MAX_COLUMNS, MAX_CHARACTERS = 400, 24, 600
# Longer tables start folded.
OPEN_ROWS = 30
# On a screen, figures show a little larger than on paper.
PIXELS_PER_INCH = 130
SHOWN_APART = ["assumed", "doubts", "orientation"]


def render_report(study: Config, results: Path) -> str:
    sections: list[dict[str, Any]] = []
    for folder, grouped in groupby(plan_products(study), key=lambda product: product.folder):
        products, topics = list(grouped), defaultdict(list)
        section: dict[str, Any] = {"title": products[0].section, "id": f"part-{len(sections) + 1}"}
        is_food_web = False
        if folder in study["collections"]:
            findings = Findings.load(folder, study["collections"][folder], results)
            section |= _of_collection(findings)
            is_food_web = findings.comparison.networks.directed
        elif folder == "paper":
            counts = read_table(results / products[0].files[0])["outcome"].value_counts()
            tally = ", ".join(f"{outcome}: {count}" for outcome, count in counts.items())
            section["summary"] = f"Ours against {counts.sum()} numbers and claims ({tally})."
        for product in products:
            item = {"product": product, "caption": _caption(product, is_food_web)}
            if product.bulky:
                topics["filed"].append(item)
            elif content := _content(product, results, study["figures"]["dpi"]):
                topics[product.topic].append(item | content)
        topics["" if topics["links"] else "links"] += topics.pop("plain links", [])
        sections.append(section | {"topics": topics})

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


def _of_collection(findings: Findings) -> dict[str, Any]:
    comparison, config = findings.comparison, findings.config
    networks, provenance = comparison.networks, comparison.best.provenance
    doubts = doubts_of(networks.networks)
    doubts += [f"Skipped {Path(place).name}: {why}" for place, why in networks.skipped.items()]
    source = [Path(path).name for path in config.get("files", ())]
    source += [
        *config.get("download", {}).values(),
        *([config["mangal"]["base_url"]] if "mangal" in config else []),
    ]
    return role_parts(findings) | {
        "description": config.get("description"),
        "n_networks": len(networks),
        "doubts": [*doubts, *networks.notes],
        "answers": findings.answers,
        "matching": matching_text(comparison.species, networks),
        "notes": {each.name: each.notes for each in networks.networks[:MAX_ROWS] if each.notes},
        "methods": methods_paragraph(findings),
        "works": works_to_cite(findings),
        "provenance": {
            "Source": _shortened(", ".join(source)),
            "Reading options": _listed(
                with_paths(config["read"], lambda path: Path(path).name), ": "
            )
            or "none",
            "Digest of the data": provenance["data_digest"],
            "Versions": _listed(provenance["versions"], " "),
        },
    }


def _listed(values: dict[str, Any], between: str) -> str:
    return ", ".join(f"{key}{between}{value}" for key, value in values.items())


def _caption(product: Product, is_food_web: bool) -> str:
    text = " ".join(
        (WORKFLOW / "report" / f"{product.name}.rst").read_text(encoding="utf-8").split()
    )
    return text if is_food_web else re.sub(r" In a food web,[^.]*\.", "", text)


def _content(product: Product, results: Path, dpi: int) -> dict[str, Any] | None:
    """Nothing for an empty table."""
    path = results / product.files[0]
    if product.form == "figure":
        image = path.read_bytes()
        width, height = (
            round(pixels * PIXELS_PER_INCH / dpi) for pixels in struct.unpack(">II", image[16:24])
        )
        return {"image": base64.b64encode(image).decode(), "width": width, "height": height}
    if (table := read_table(path)).empty:
        return None
    shown = _for_reading(product.name, table).iloc[:MAX_ROWS, :MAX_COLUMNS]
    columns = [_cells(shown.iloc[:, index]) for index in range(shown.shape[1])]
    return {
        "header": [
            str(column).replace("_", " ").replace("bicl", "BIC-L")
            if product.name != "species" or index < 3
            else column
            for index, column in enumerate(shown.columns)
        ],
        "is_number": [dtype.kind in "if" for dtype in shown.dtypes],
        "rows": list(zip(*columns, strict=True)),
        "is_cut": len(shown) < len(table) or len(table.columns) > MAX_COLUMNS,
        "is_long": len(shown) > OPEN_ROWS,
    }


def _for_reading(name: str, table: pd.DataFrame) -> pd.DataFrame:
    if name == "networks":
        table = table.drop(columns=SHOWN_APART, errors="ignore")
        is_plain = (table["total_weight"] == table["links"]).all()
        return table.drop(
            columns=["total_weight"] * int(is_plain)
            + [each for each in ("unobserved", "self_loops_dropped") if not table[each].any()]
        )
    if name in ("missing_links", "likely_links"):
        each = max(1, min(10, OPEN_ROWS // table["network"].nunique()))
        table = table.groupby("network", sort=False).head(each)
        return table.drop(columns=["recorded_as"] * int((table["recorded_as"] == "absent").all()))
    if name == "evidence" and not table["note"].fillna("").any():
        return table.drop(columns="note")
    return table


def _cells(column: pd.Series) -> list[str]:
    """A column of large numbers has one decimal throughout, so that they line up."""
    sizes = column.abs() if column.dtype.kind == "f" else None
    if sizes is not None and sizes.min() >= 1 and sizes.max() >= 10 and (sizes % 1 > 0).any():
        return ["" if np.isnan(value) else f"{value:.1f}" for value in column]
    return [_shortened(_cell(value)) for value in column]


def _cell(value: Any) -> str:
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    return (
        str(int(value))
        if isinstance(value, float) and value.is_integer() and abs(value) < 1e15
        else cell_text(value)
    )


def _shortened(text: str) -> str:
    return text if len(text) <= MAX_CHARACTERS else f"{text[:MAX_CHARACTERS]}…"
