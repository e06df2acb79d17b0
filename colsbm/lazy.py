"""Modules that load on first use, so that a fit or `colsbm --help` does not wait for them."""

import importlib
from typing import TYPE_CHECKING, Any

__all__ = ["OnFirstUse", "pd"]


class OnFirstUse:
    def __init__(self, module: str) -> None:
        self._module = module

    def __getattr__(self, name: str) -> Any:
        return getattr(importlib.import_module(self._module), name)


if TYPE_CHECKING:
    import pandas as pd
else:
    pd = OnFirstUse("pandas")
