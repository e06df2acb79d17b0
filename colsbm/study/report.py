"""A study's report: one page that needs nothing else to open."""

import base64
from itertools import groupby
from pathlib import Path
from typing import Any

import jinja2

from colsbm.io.tables import cell_text, read_table
from colsbm.results.comparison import Comparison
from colsbm.results.partition import Partition
from colsbm.study.job import load_input
from colsbm.study.plan import Product, fit_files, partition_files, plan_products
from colsbm.study.schema import Config
from colsbm.study.shipped import WORKFLOW

MAX_ROWS, MAX_CHARACTERS = 400, 600


def render_report(study: Config, results: Path) -> str:
    sections = []
    for folder, grouped in groupby(plan_products(study), key=lambda product: product.folder):
        products = list(grouped)
        section = {
            "title": products[0].section,
            "shown": [_content(each, results) for each in products if not each.bulky],
            "filed": [(each, _caption(each)) for each in products if each.bulky],
        }
        if folder in study["collections"]:
            section |= _findings(folder, study["collections"][folder], results)
        elif folder == "paper":
            counts = read_table(results / products[0].files[0])["outcome"].value_counts()
            tally = ", ".join(f"{outcome}: {count}" for outcome, count in counts.items())
            section["verdicts"] = [f"Ours against {counts.sum()} numbers and claims ({tally})."]
        sections.append(section)
    pages = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return pages.get_template("report.html.jinja").render(study=study, sections=sections)


def _findings(name: str, collection: Config, results: Path) -> dict[str, Any]:
    comparison = Comparison(load_input(results / path) for path in fit_files(name, collection))
    partitions = [load_input(results / path) for path in partition_files(name, collection)]
    verdicts = [comparison.verdict, *(each.verdict for each in partitions[:1])]
    verdicts += [_cost_of(fixed, partitions[0]) for fixed in partitions[1:]]
    if unsettled := [model for model, fit in comparison.fits.items() if not fit.converged]:
        verdicts.append(f"Not fully converged: {', '.join(unsettled)}. Try a higher effort.")
    provenance = comparison.best.provenance
    source = [Path(path).name for path in collection.get("files", ())[:20]]
    source += collection.get("download", {}).values()
    source += [collection["mangal"]["base_url"]] if "mangal" in collection else []
    options = collection["read"] | {
        k: Path(v).name for k, v in collection["read"].items() if k == "nodes"
    }
    return {
        "description": collection.get("description"),
        "verdicts": verdicts,
        "provenance": {
            "Source": ", ".join(source) + ", ..." * (len(collection.get("files", ())) > 20),
            "Reading options": _listed(options, ": ") or "none",
            "Digest of the data": provenance["data_digest"],
            "Distribution": collection["distribution"],
            "Number of blocks": collection["n_blocks"] or "chosen by BIC-L",
            "Versions": _listed(provenance["versions"], " "),
        },
    }


def _cost_of(fixed: Partition, free: Partition) -> str:
    change = fixed.score - free.score
    return f"With {len(fixed.fits)} groups the score is {fixed.score:.1f} ({change:+.1f})."


def _listed(values: dict[str, Any], between: str) -> str:
    return ", ".join(f"{key}{between}{value}" for key, value in values.items())


def _caption(product: Product) -> str:
    return (WORKFLOW / "report" / f"{product.name}.rst").read_text(encoding="utf-8")


def _content(product: Product, results: Path) -> dict[str, Any]:
    path, content = results / product.files[0], {"product": product, "caption": _caption(product)}
    if product.form == "figure":
        return content | {"image": base64.b64encode(path.read_bytes()).decode()}
    table = read_table(path)
    rows = table.head(MAX_ROWS).itertuples(index=False)
    return content | {
        "header": [column.replace("_", " ") for column in table.columns],
        "is_number": [dtype.kind in "if" for dtype in table.dtypes],
        "rows": [[_shortened(cell_text(cell)) for cell in row] for row in rows],
        "n_rows": len(table),
    }


def _shortened(text: str) -> str:
    return text if len(text) <= MAX_CHARACTERS else f"{text[:MAX_CHARACTERS]}… (see the CSV file)"
