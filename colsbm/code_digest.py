"""Digests of the library's own source, so that stored work is redone when its code changes."""

import hashlib
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parent
SUFFIXES = (".py", ".jinja", ".css", ".js")
FITTING_CODE = (
    "networks",
    "model",
    "inference",
    "search",
    "fitting.py",
    "overdispersion.py",
    "specification.py",
    "tasks.py",
)
PARTITION_CODE = (*FITTING_CODE, "clustering")
CHECK_CODE = (*PARTITION_CODE, "checks", "study/running/checking.py")
EXPERIMENT_CODE = (*PARTITION_CODE, "paper/scenarios.py", "links/experiment.py", "results/fit.py")
_TABLE_CODE = ("study/topics", "study/running/products.py", "results", "checks", "paper")
PRODUCT_CODE = {"table": (*_TABLE_CODE, "io/tables.py"), "figure": (*_TABLE_CODE, "plots")}


@cache
def code_digest(*parts: str) -> str:
    """`parts` are files or folders of the package."""
    digest = hashlib.sha256()
    for part in parts:
        path = PACKAGE / part
        sources = (
            [each for each in path.rglob("*") if each.suffix in SUFFIXES]
            if path.is_dir()
            else [path]
        )
        for source in sorted(sources):
            digest.update(source.read_bytes())
    return digest.hexdigest()[:16]
