"""What every result can do."""

from __future__ import annotations

import os
from abc import abstractmethod
from typing import TYPE_CHECKING, Any

from colsbm.display import Displayed
from colsbm.errors import unknown
from colsbm.results import shortcuts

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Result(Displayed):
    """Prints readably, plots and saves."""

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the result, with its networks, for `colsbm.load`."""
        shortcuts.storage.save(self, path)

    def plot(self, kind: str | None = None) -> Figure:
        """Draw one of this result's figures, by default the first."""
        subjects = self._figures()
        kind = kind or next(iter(subjects))
        if kind not in subjects:
            raise unknown("figure", kind, subjects)
        return shortcuts.plots.draw(kind, subjects[kind])

    @abstractmethod
    def _figures(self) -> dict[str, Any]:
        """The figures on offer, each with what it is drawn from."""
