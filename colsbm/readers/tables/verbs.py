"""Edge lists whose direction is in a verb, such as eats or eatenBy in GloBI."""

import re
from dataclasses import replace

import numpy as np

from colsbm.errors import ColsbmError, some
from colsbm.readers.tables.column_names import columns_named
from colsbm.readers.tables.columns import Column, Table
from colsbm.readers.tables.numbers import NUMERIC

VERB_COLUMNS = {"interactiontype", "interaction", "verb"}
SOURCE_CONSUMES = re.compile(
    r"eats|preyson|grazes|kills|pollinates|visits(flowersof)?|hashost"
    r"|(endo|ecto)?(parasite|parasitoid|pathogen)of"
)
TARGET_CONSUMES = re.compile(
    r"(eaten|preyedupon|killed|pollinated|(flowers)?visited)by|hostof"
    r"|has(endo|ecto)?(parasite|parasitoid|pathogen)"
)


def oriented_by_verb(table: Table, source: int, target: int) -> Table | None:
    """The rows with resources as sources, or None if no column holds such verbs."""
    found = columns_named(table.header, VERB_COLUMNS)
    if len(found) != 1 or not len(table):
        return None
    verbs = table.columns[found[0]]
    plain = verbs.respelled(lambda verb: re.sub(r"[\W_]", "", verb).casefold())
    is_turned = plain.holds(SOURCE_CONSUMES.fullmatch)
    is_known = is_turned | plain.holds(TARGET_CONSUMES.fullmatch)
    if not is_known.any():
        if "taxon" in table.header[source].casefold() and not verbs.holds(NUMERIC.fullmatch).any():
            raise ColsbmError(
                f"its verbs ({some(verbs.texts)}) do not say who eats whom. Set the options "
                "source_column to the resources and target_column to the consumers."
            )
        return None
    columns = list(table.columns)
    for own, other in ((source, target), (target, source)):
        cells = np.where(is_turned, table.columns[other].cells, table.columns[own].cells)
        columns[own] = Column.of(table.header[own], cells)
    turned = replace(table, columns=columns).noting(
        f"The column {verbs.title!r} gives the direction."
    )
    return turned.without(~is_known, f"not of feeding, but {some(verbs.rows(~is_known).texts)}")
