"""What a text file holds: a matrix, a long table, or flows in the SCOR format."""

from collections.abc import Iterator
from functools import partial

from colsbm.readers.graphs import scor
from colsbm.readers.source import Found, Source
from colsbm.readers.tables.delimited import delimited_text, grid_of
from colsbm.readers.tables.large_matrix import large_matrix
from colsbm.readers.tables.layout import find_in_grid
from colsbm.readers.tables.matrix import network_from_matrix


def find(source: Source) -> Iterator[Found]:
    name, options = source.name, source.options
    if scor.is_scor(source.content):
        return scor.find(source)
    text = delimited_text(source.content, options)
    if matrix := large_matrix(text, options):
        return iter([Found(name, partial(network_from_matrix, name, matrix, options))])
    return find_in_grid(name, grid_of(text), options)
