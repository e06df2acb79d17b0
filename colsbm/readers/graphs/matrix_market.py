"""Matrix Market files, through SciPy."""

import io
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import scipy.io

from colsbm.io.limits import MAX_CELLS, MAX_NODES, require_within
from colsbm.readers.decoding import decode
from colsbm.readers.options import ReadOptions
from colsbm.readers.source import Found, Source, parsing
from colsbm.readers.tables.grid import clean
from colsbm.readers.tables.matrix import Matrix, network_from_matrix

HEAD_BYTES = 2**20


def find(source: Source) -> Iterator[Found]:
    options = source.options
    is_plain = source.content[:HEAD_BYTES].isascii()
    with parsing("Matrix Market"):
        # The header is checked before the rest is even decoded.
        head = (
            _strict(source.content[:HEAD_BYTES], options)
            if is_plain
            else _strict(source.content, options)
        )
        n_rows, n_columns, n_entries, _, field, symmetry = scipy.io.mminfo(io.BytesIO(head))
        require_within(max(n_rows, n_columns), MAX_NODES, "nodes")
        require_within(n_entries, MAX_CELLS, "entries")
        require_within(source.content.count(b"\n"), MAX_CELLS, "lines")
        content = _strict(source.content, options)
        if n_entries > len(content) or not n_rows * n_columns:
            raise ValueError(f"it cannot hold the {n_entries:,} entries that it declares")
        if field == "complex":
            raise ValueError("its values are complex")
        values = scipy.io.mmread(io.BytesIO(content), spmatrix=False)
    if options.directed is None and symmetry == "symmetric":
        options = replace(options, directed=False)
    matrix = Matrix(values, None, None, [])
    yield Found(source.name, partial(network_from_matrix, source.name, matrix, options))


def _strict(content: bytes, options: ReadOptions) -> bytes:
    """SciPy would cut 1e+05 in a file of integers, or Fortran's 1.5D+02, at the letter."""
    text = decode(content, options.encoding)[0]
    if not text.isascii():
        text = "\n".join(map(clean, text.splitlines()))
    text = re.sub(r"\s*[\r\n]\s+|[ \t]+\n|\r", "\n", text.strip())
    text = re.sub(r"(?<=[\d.])[dD](?=[+-]?\d)", "e", text)
    banner, _, body = text.partition("\n")
    return f"{re.sub('(?i)integer', 'real', banner)}\n{body}\n".encode()
