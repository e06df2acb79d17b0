"""Stochastic block models for collections of networks."""

import importlib
from typing import TYPE_CHECKING, Any

__version__ = "0.2.0"

if TYPE_CHECKING:
    from colsbm.checks.checking import check
    from colsbm.clustering.partitioning import partition
    from colsbm.contrasts.contrasting import contrast
    from colsbm.errors import (
        BlockLimitWarning,
        ColsbmError,
        ConvergenceWarning,
        DoubtWarning,
        OverdispersionWarning,
    )
    from colsbm.fitting import compare, fit
    from colsbm.links.ranking import missing_links
    from colsbm.model.simulation import simulate
    from colsbm.networks import Collection
    from colsbm.readers.reading import read
    from colsbm.results.indices import indices
    from colsbm.storage import load

__all__ = [
    "BlockLimitWarning",
    "Collection",
    "ColsbmError",
    "ConvergenceWarning",
    "DoubtWarning",
    "OverdispersionWarning",
    "check",
    "compare",
    "contrast",
    "fit",
    "indices",
    "load",
    "missing_links",
    "partition",
    "read",
    "simulate",
]

# Imported on first use, so that `import colsbm` and `colsbm --help` answer at once.
_MODULES = {
    "BlockLimitWarning": "errors",
    "Collection": "networks",
    "ColsbmError": "errors",
    "ConvergenceWarning": "errors",
    "DoubtWarning": "errors",
    "OverdispersionWarning": "errors",
    "check": "checks.checking",
    "compare": "fitting",
    "contrast": "contrasts.contrasting",
    "fit": "fitting",
    "indices": "results.indices",
    "load": "storage",
    "missing_links": "links.ranking",
    "partition": "clustering.partitioning",
    "read": "readers.reading",
    "simulate": "model.simulation",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'colsbm' has no attribute {name!r}")
    return getattr(importlib.import_module(f"colsbm.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
