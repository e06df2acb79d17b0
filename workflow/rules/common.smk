# The study, where its files go, and the helpers that rules share.

import os
import re
import sys
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from snakemake.exceptions import WorkflowError

try:
    from colsbm.code_digest import (
        CHECK_CODE,
        EXPERIMENT_CODE,
        FITTING_CODE,
        PACKAGE,
        PARTITION_CODE,
        PRODUCT_CODE,
        code_digest,
    )
    from colsbm.errors import ColsbmError
    from colsbm.io.atomic import remove_partial_files
    from colsbm.io.download import file_name
    from colsbm.model.variants import SPECIES_MODELS, model_names
    from colsbm.study.definition.config import load_study, own_files, sources_of_module
    from colsbm.study.running.ledger import FINGERPRINTS, adopt_unrecorded, fingerprint
    from colsbm.study.running.lock import lock_results
    from colsbm.study.topics.base import as_fitted, law_of, reference_to, saved
    from colsbm.study.topics.plan import (
        STEPS,
        batches_of,
        best_results,
        plan_parts,
        reported_files,
        result_files,
    )
except ModuleNotFoundError as error:
    raise WorkflowError(
        f"{error.name} is missing: install colsbm beside Snakemake, with `pip install .` in its checkout."
    ) from None


@contextmanager
def without_traceback():
    try:
        yield
    except ColsbmError as error:
        raise WorkflowError(str(error)) from None


with without_traceback():
    # Snakemake merges configs key by key, so the example is no `configfile:` default.
    CONFIG_FILES = workflow.configfiles
    if workflow.modifier.is_module:
        CONFIG_FILES = sources_of_module(config, CONFIG_FILES)
    STUDY = load_study(config, CONFIG_FILES)

RESULTS = f"results/{STUDY['study']}"
COLLECTIONS = STUDY["collections"]
MODELS = sorted({*model_names("directed"), *model_names("bipartite"), *SPECIES_MODELS})
ENVIRONMENT = "../envs/colsbm.yaml"
# That environment's post-deploy script links it to the library that runs this workflow.
os.environ.update(COLSBM_LIBRARY=str(PACKAGE.parent))
# Snakemake hands this path to the shell unquoted, so a space in it would break every job.
if re.search(r"[^\w/\\:.+@-]", sys.executable):
    python_folder, sys.executable = os.path.split(sys.executable)
    os.environ.update(PATH=os.pathsep.join([python_folder, *os.get_exec_path()]))


wildcard_constraints:
    collection="|".join(map(re.escape, COLLECTIONS)) or "none",
    model="|".join(MODELS),
    check="check|check_partition",
    job=r"\d+",
    jobs=r"\d+",
    first=r"\d+",
    last=r"\d+",
    sha256="[0-9a-f]{64}",


def start_run():
    results = Path(RESULTS)
    with without_traceback():
        lock_results(results)
        remove_partial_files(results.rglob(".*.partial"))
        adopt_unrecorded(results)


def setting(*keys):
    """A function of the wildcards that gives one setting of the job's collection."""

    def look_up(wildcards):
        value = COLLECTIONS[wildcards.collection]
        for key in keys:
            value = value[key]
        return value

    return look_up


def fit_settings(collection):
    search = {"seed": STUDY["seed"], "effort": STUDY["effort"]}
    return law_of(COLLECTIONS[collection]) | search


def settings_of(step):
    return lambda wildcards: step.settings(STUDY, COLLECTIONS[wildcards.collection])


def fitted_networks(wildcards):
    return in_results([as_fitted(COLLECTIONS[wildcards.collection])])


def result_paths(name, stems):
    return in_results(saved(COLLECTIONS[name], *stems))


def downloaded(name):
    """What a collection has fetched, if anything. A file is kept under its checksum."""
    collection = COLLECTIONS[name]
    if "download" in collection:
        url, sha256 = collection["download"]["url"], collection["download"]["sha256"]
        return [f"{RESULTS}/data/{sha256}/{file_name(url)}"]
    return [f"{RESULTS}/data/{name}.mangal.json"] if "mangal" in collection else []


@cache
def fingerprint_file(name):
    with without_traceback():
        digest = fingerprint(own_files(COLLECTIONS[name]))
    return f"{RESULTS}/{FINGERPRINTS}/{name}/{digest}"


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
    return [path for name in COLLECTIONS for path in downloaded(name)]


def partition_start(wildcards):
    """The fit of the whole collection, if the study makes it anyway."""
    collection = COLLECTIONS[wildcards.collection]
    model = collection["partition"]["model"]
    if model in collection["models"] and collection["n_blocks"] is None:
        return f"{RESULTS}/fits/{wildcards.collection}/{model}.colsbm"
    return fitted_networks(wildcards)


def check_settings(name):
    design = COLLECTIONS[name]["checks"]
    return design and {"seed": STUDY["seed"], "effort": design["effort"]}


def searched(name, check):
    """The first fits, or the first partition, if the study has one."""
    collection = COLLECTIONS[name]
    if check == "check":
        return result_paths(name, collection["models"])
    return result_paths(name, ["partition_free"] if collection["partition"] else [])


def check_jobs(name, check):
    design = COLLECTIONS[name]["checks"]
    count = design["jobs"] if design and searched(name, check) else 0
    return [
        f"{RESULTS}/replicates/{name}/{check}_{job}-of-{count}.colsbm"
        for job in range(1, count + 1)
    ]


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
    """The tables of one stage share a job, and so do its figures."""
    rules = {}
    for part in plan_parts(STUDY):
        for product in part.products:
            rules.setdefault(f"{product.form}s_{part.stage}", []).append(
                (part, product)
            )
    return rules


def inputs_of(products):
    return in_results(sorted({path for _, each in products for path in each.inputs}))


def outputs_of(products):
    """The first file of each product also goes into `snakemake --report`."""
    for part, product in products:
        first, *others = in_results(product.files)
        labels = {product.form: product.title, "caption": product.caption}
        yield report(first, category=part.title, labels=labels)
        yield from others
