"""Edge lists whose direction is in a verb, such as eats or eatenBy in GloBI."""

import re
from dataclasses import replace

import numpy as np

from colsbm.errors import ColsbmError, some
from colsbm.readers.column_names import columns_named
from colsbm.readers.grid import Grid

VERB_COLUMNS = {"interactiontype", "interaction", "verb"}
SOURCE_CONSUMES = re.compile(
    r"eats|preyson|grazes|kills|pollinates|visits(flowersof)?|hashost"
    r"|(endo|ecto)?(parasite|parasitoid|pathogen)of"
)
TARGET_CONSUMES = re.compile(
    r"(eaten|preyedupon|killed|pollinated|(flowers)?visited)by|hostof"
    r"|has(endo|ecto)?(parasite|parasitoid|pathogen)"
)


def oriented_by_verb(grid: Grid, header: list[str], source: int, target: int) -> Grid | None:
    """The rows with resources as sources, or None if no column holds such verbs."""
    found = columns_named(header, VERB_COLUMNS)
    if len(found) != 1 or not len(grid.cells):
        return None
    verbs, codes = np.unique(grid.cells[:, found[0]].astype(str), return_inverse=True)
    plain = [re.sub(r"[\W_]", "", verb).casefold() for verb in verbs]
    is_reversed = np.array([bool(SOURCE_CONSUMES.fullmatch(verb)) for verb in plain])
    is_known = is_reversed | [bool(TARGET_CONSUMES.fullmatch(verb)) for verb in plain]
    if not is_known.any():
        if "taxon" in header[source].casefold():
            raise ColsbmError(
                f"its verbs ({some(verbs)}) do not say who eats whom. Set the options "
                "source_column to the resources and target_column to the consumers."
            )
        return None
    cells, turned, kept = grid.cells.copy(), is_reversed[codes], is_known[codes]
    cells[turned, source], cells[turned, target] = cells[turned, target], cells[turned, source]
    notes = [*grid.notes, f"The column {header[found[0]]!r} gives the direction."]
    if not kept.all():
        notes.append(
            f"Left out {(~kept).sum()} rows that are not of feeding: {some(verbs[~is_known])}."
        )
    return replace(
        grid, cells=cells[kept], lines=grid.lines[kept], lengths=grid.lengths[kept], notes=notes
    )
