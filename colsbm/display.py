"""How results print in a terminal and in a notebook."""

from __future__ import annotations

import html
from abc import ABC, abstractmethod
from collections.abc import Mapping

from colsbm.errors import some
from colsbm.lazy import pd

MAX_ROWS = 40


class Displayed(ABC):
    """Shows itself as one sentence above one table."""

    @abstractmethod
    def _headline(self) -> str: ...

    @abstractmethod
    def _overview(self) -> pd.DataFrame: ...

    def _skipped(self) -> Mapping[str, str]:
        """The files that a reader left out."""
        return {}

    def _footnote(self) -> str:
        return f"Skipped as unreadable: {some(skipped)}." if (skipped := self._skipped()) else ""

    def __repr__(self) -> str:
        return f"{self._headline()}\n{text_table(self._overview())}\n{self._footnote()}".rstrip()

    def _repr_html_(self) -> str:
        table = self._overview().to_html(
            index=False, max_rows=MAX_ROWS, float_format=format_number, classes="tex2jax_ignore"
        )
        above, below = (
            f'<p class="tex2jax_ignore">{html.escape(text)}</p>'
            for text in (self._headline(), self._footnote())
        )
        return above + table + below


def text_table(table: pd.DataFrame) -> str:
    return table.to_string(
        index=False, max_rows=MAX_ROWS, max_colwidth=70, float_format=format_number
    )


def format_number(value: float) -> str:
    """One decimal for criteria and sizes, three for probabilities, two digits for tiny values."""
    if 1e-12 < abs(value) < 0.001:
        return f"{value:.2g}"
    return f"{value:.1f}" if abs(value) >= 10 else f"{round(value, 3) + 0:g}"
