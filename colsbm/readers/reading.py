"""Read networks from files, folders or data frames."""

import inspect
import warnings
from typing import Any

from colsbm.errors import DoubtWarning
from colsbm.networks import Collection
from colsbm.networks.summary import doubts_of
from colsbm.readers.assembly import collection_of
from colsbm.readers.inputs import Data
from colsbm.readers.options import ReadOptions
from colsbm.readers.survey import survey


def read(paths: Data, **options: Any) -> Collection:
    """Read networks from a long table of records, from matrices, or from graph or R files.

    Where the data may have been misread, a `DoubtWarning` names the option that settles it.

    Args:
        paths: A file, a folder, a list of them, or a pandas data frame.
        **options: How to read them. They are listed below, and none is needed for a plain matrix.

    Returns:
        A `Collection`.

    >>> import pandas as pd
    >>> records = pd.DataFrame(
    ...     [["north", "Aster", "Apis", 3], ["north", "Salvia", "Bombus", 1],
    ...      ["south", "Aster", "Apis", 5]],
    ...     columns=["site", "plant", "pollinator", "visits"],
    ... )
    >>> read(records, bipartite=True, network_column="site").table[["name", "total_weight"]]
        name  total_weight
    0  north           4.0
    1  south           5.0

    Keyword Args:
    """
    checked = ReadOptions.checked(options)
    networks = collection_of(survey(paths, checked), checked)
    warn_of_doubts(networks)
    return networks


read.__doc__ = "\n".join([inspect.getdoc(read) or "", *ReadOptions.described()])


def warn_of_doubts(networks: Collection) -> None:
    for doubt in doubts_of(networks.networks):
        warnings.warn(doubt, DoubtWarning, stacklevel=3)
