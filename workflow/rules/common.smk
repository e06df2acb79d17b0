# The study, where its files go, and the helpers that rules share.

import os
import re
from pathlib import Path

from snakemake.exceptions import WorkflowError

from colsbm.code_digest import (
    EXPERIMENT_CODE,
    FITTING_CODE,
    PACKAGE,
    PARTITION_CODE,
    code_digest,
)
from colsbm.errors import ColsbmError
from colsbm.io.download import file_name
from colsbm.study.config import load_study
from colsbm.study.lock import lock_results
from colsbm.study.plan import batches_of, plan_products

try:
    # Snakemake merges configs key by key, so the example is no `configfile:` default.
    STUDY = load_study(config, workflow.configfiles)
except ColsbmError as error:
    raise WorkflowError(str(error)) from None

RESULTS = f"results/{STUDY['study']}"
COLLECTIONS = STUDY["collections"]
PRODUCTS = plan_products(STUDY)
ENVIRONMENT = "../envs/colsbm.yaml"
# That environment's post-deploy script links it to the library that runs this workflow.
os.environ.update(COLSBM_LIBRARY=str(PACKAGE.parent))


wildcard_constraints:
    collection="|".join(map(re.escape, COLLECTIONS)) or "none",
    first=r"\d+",
    last=r"\d+",
    sha256="[0-9a-f]{64}",


def start_run():
    try:
        lock_results(Path(RESULTS))
    except ColsbmError as error:
        raise WorkflowError(str(error)) from None


def setting(*keys):
    """A function of the wildcards that gives one setting of the job's collection."""

    def look_up(wildcards):
        value = COLLECTIONS[wildcards.collection]
        for key in keys:
            value = value[key]
        return value

    return look_up


def fit_settings(collection):
    return {
        "distribution": COLLECTIONS[collection]["distribution"],
        "seed": STUDY["seed"],
        "effort": STUDY["effort"],
    }


def data_files(name):
    """What a collection is read from. A download is filed under its checksum."""
    collection = COLLECTIONS[name]
    if "download" in collection:
        url, sha256 = collection["download"]["url"], collection["download"]["sha256"]
        return [f"{RESULTS}/data/{sha256}/{file_name(url)}"]
    if "mangal" in collection:
        return [f"{RESULTS}/data/{name}.mangal.json"]
    return collection["files"]


def sources(wildcards):
    collection = COLLECTIONS[wildcards.collection]
    tables = (collection.get("catalogue"), collection["read"].get("nodes"))
    return data_files(wildcards.collection) + [path for path in tables if path]


def tracked_sources(wildcards):
    """Snakemake takes braces in a path for a wildcard, so such a file cannot be an input."""
    return [path for path in sources(wildcards) if "{" not in path]


def untracked_sources(wildcards):
    """Those files go into the params with their dates, to the same effect."""
    return {path: os.path.getmtime(path) for path in sources(wildcards) if "{" in path}


def download_url(wildcards):
    downloads = [
        each["download"] for each in COLLECTIONS.values() if "download" in each
    ]
    wanted = (wildcards.sha256, wildcards.name)
    return next(
        each["url"]
        for each in downloads
        if (each["sha256"], file_name(each["url"])) == wanted
    )


def downloads():
    return [
        path
        for name, collection in COLLECTIONS.items()
        if "files" not in collection
        for path in data_files(name)
    ]


def partition_start(wildcards):
    """The fit of the whole collection, if the study makes it anyway."""
    collection = COLLECTIONS[wildcards.collection]
    model = collection["partition"]["model"]
    if model in collection["models"] and collection["n_blocks"] is None:
        return f"{RESULTS}/fits/{wildcards.collection}/{model}.colsbm"
    return f"{RESULTS}/data/{wildcards.collection}.colsbm"


def prediction_design(wildcards):
    design = COLLECTIONS[wildcards.collection]["prediction"]
    return {
        key: design[key] for key in ("networks", "experiments", "fractions", "models")
    }


def prediction_batches(wildcards):
    design = COLLECTIONS[wildcards.collection]["prediction"]
    return [
        f"{RESULTS}/replicates/{wildcards.collection}/prediction_{first}-{last}.json"
        for first, last in batches_of(design["replicates"], design["batch_size"])
    ]


def simulation_design(wildcards):
    """For each scenario, its values and those of its replicates that fall in this batch."""
    first, last = int(wildcards.first), int(wildcards.last)
    return {
        name: {
            "values": scenario["values"],
            "replicates": list(range(first, min(last, scenario["replicates"]) + 1)),
        }
        for name, scenario in STUDY["simulations"]["scenarios"].items()
    }


def simulation_batches(wildcards):
    simulations = STUDY["simulations"]
    most = max(each["replicates"] for each in simulations["scenarios"].values())
    return [
        f"{RESULTS}/replicates/simulations/{first}-{last}.json"
        for first, last in batches_of(most, simulations["batch_size"])
    ]


def in_results(paths):
    return [f"{RESULTS}/{path}" for path in paths]


def products_by_rule():
    rules = {}
    for product in PRODUCTS:
        rules.setdefault(product.rule, []).append(product)
    return rules


def inputs_of(products):
    return in_results(sorted({path for each in products for path in each.inputs}))


def recipe_of(product):
    return {
        "builder": product.builder,
        "inputs": in_results(product.inputs),
        "files": in_results(product.files),
        "settings": product.settings,
    }


def product_outputs(product):
    """A product's files. The first also goes into `snakemake --report`."""
    first, *others = in_results(product.files)
    shown = report(
        first,
        caption=f"../report/{product.name}.rst",
        category=product.section,
        labels={product.form: product.title},
    )
    return [shown, *others]
