"""A pandas data frame as cells, so that it is read as a file of the same table would be."""

import pandas as pd

from colsbm.readers.tables.grid import Grid, cell_from


def frame_grid(frame: pd.DataFrame) -> Grid:
    """The index comes first, unless it only numbers the rows."""
    index = frame.index
    is_numbering = index.nlevels == 1 and index.name is None and index.dtype.kind in "iu"
    levels = () if is_numbering else range(index.nlevels)
    columns = [(_title(index.names[level]), index.get_level_values(level)) for level in levels]
    return Grid.of_columns(columns + [(_title(title), cells) for title, cells in frame.items()])


def _title(label: object) -> str:
    parts = label if isinstance(label, tuple) else (label,)
    return " ".join(cell_from(part) for part in parts if part is not None)
