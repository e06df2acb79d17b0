"""A matrix or an edge list in a text file."""

from collections.abc import Iterator

from colsbm.readers.delimited import text_grid
from colsbm.readers.source import Found, Source
from colsbm.readers.table import find_in_grid


def find(source: Source) -> Iterator[Found]:

    return find_in_grid(source.name, text_grid(source.content, source.options), source.options)
