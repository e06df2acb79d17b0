"""The classes of R's Matrix package, whose names spell their form: dgCMatrix, dsyMatrix, ..."""

import numpy as np
from scipy import sparse

from colsbm.arrays import Array
from colsbm.errors import ColsbmError
from colsbm.io.limits import MAX_CELLS, MAX_NODES, require_within
from colsbm.readers.r.values import RValue


def matrix_class_values(table: RValue) -> sparse.csr_array:
    slots = {name: each.values for name, each in table.attributes.items()}
    name = table.texts("class")[0]
    require_within(int(slots["Dim"].max()), MAX_NODES, "nodes")
    is_upper = table.texts("uplo") == ["U"]
    if name[2:] in ("CMatrix", "RMatrix", "TMatrix"):
        values = _sparse(name[2], slots)
    elif name[1:] == "diMatrix":
        values = sparse.csr_array(tuple(slots["Dim"].astype(int)))
        values.setdiag(slots["x"])
    elif name[1:3] in ("ge", "sy", "tr", "po", "sp", "tp", "pp") and "x" in slots:
        values = _dense(slots, is_packed=name[2] == "p", is_upper=is_upper)
    else:
        raise ColsbmError(f"its class {name} cannot be read. Convert it in R with as.matrix.")
    if "uplo" in slots:
        # Only one triangle is stored, and the other may hold anything.
        values = sparse.triu(values) if is_upper else sparse.tril(values)
        if name[1] != "t":
            values = values + (sparse.triu(values, 1) + sparse.tril(values, -1)).T
    if table.texts("diag") == ["U"]:
        values = sparse.lil_array(values)
        values.setdiag(1)
    return sparse.csr_array(values)


def _sparse(form: str, slots: dict[str, Array]) -> sparse.csr_array:
    shape = tuple(slots["Dim"].astype(int))
    index = slots["j" if form == "R" else "i"].astype(int)
    cells = slots.get("x", np.ones(len(index)))
    if form == "T":
        return sparse.csr_array((cells, (index, slots["j"].astype(int))), shape)
    compressed = sparse.csr_array if form == "R" else sparse.csc_array
    values = compressed((cells, index, slots["p"].astype(int)), shape)
    values.check_format()
    return sparse.csr_array(values)


def _dense(slots: dict[str, Array], *, is_packed: bool, is_upper: bool) -> sparse.csr_array:
    shape = tuple(slots["Dim"].astype(int))
    require_within(shape[0] * shape[1], MAX_CELLS, "cells")
    if not is_packed:
        return sparse.csr_array(slots["x"].reshape(shape, order="F"))
    columns, rows = (np.tril_indices if is_upper else np.triu_indices)(shape[0])
    return sparse.csr_array((slots["x"], (rows, columns)), shape)
