"""A data frame that prints all its columns, also into a pipe."""

import pandas as pd

from colsbm.display import MAX_ROWS, format_number


class Table(pd.DataFrame):  # type: ignore[misc]
    """Whatever is derived from it is a plain data frame."""

    def __repr__(self) -> str:
        return str(
            self.to_string(
                max_rows=2 * MAX_ROWS, max_cols=30, max_colwidth=60, float_format=format_number
            )
        )
