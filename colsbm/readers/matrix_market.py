"""Matrix Market files, through SciPy."""

import io
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import scipy.io

from colsbm.io.limits import MAX_NODES, require_within
from colsbm.readers.decoding import decode
from colsbm.readers.grid import clean
from colsbm.readers.matrix import Matrix, network_from_matrix
from colsbm.readers.source import Found, Source, parsing


def find(source: Source) -> Iterator[Found]:
    options = source.options
    lines = map(clean, decode(source.content, options.encoding)[0].splitlines())
    content = "".join(f"{line}\n" for line in lines if line).encode()
    with parsing("Matrix Market"):
        n_rows, n_columns, n_entries, _, field, symmetry = scipy.io.mminfo(io.BytesIO(content))
        require_within(max(n_rows, n_columns), MAX_NODES, "nodes")
        if n_entries > len(content) or not n_rows * n_columns:
            raise ValueError(f"it cannot hold the {n_entries:,} entries that it declares")
        if field == "complex":
            raise ValueError("its values are complex")
        values = scipy.io.mmread(io.BytesIO(content), spmatrix=False)
    if options.directed is None and symmetry == "symmetric":
        options = replace(options, directed=False)
    matrix = Matrix(values, None, None, [])
    yield Found(source.name, partial(network_from_matrix, source.name, matrix, options))
