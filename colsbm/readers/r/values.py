"""The objects of an R file as plain values. rdata parses the file; no R code is ever run."""

from __future__ import annotations

import re
import struct
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from rdata.parser import DEFAULT_ALTREP_MAP, RObject, RObjectInfo, RObjectType, parse_data
from rdata.parser._xdr import ParserXDR

from colsbm.arrays import Array
from colsbm.errors import ColsbmError
from colsbm.io.limits import DECOMPRESSORS, MAX_CELLS, require_within
from colsbm.readers.decoding import decode

USUAL_OPENING = re.compile(rb"(RDX[23]\n)?X\n")
ZSTD = b"\x28\xb5\x2f\xfd"
INTEGER, STRING_HEADER = struct.Struct(">i"), struct.Struct(">Ii")
NUMBERS = (RObjectType.LGL, RObjectType.INT, RObjectType.REAL)


@dataclass
class RValue:
    """A list has `items`. A vector has `values`: floats with NaN, or text with None, for NA."""

    values: Array = field(default_factory=lambda: np.empty(0))
    items: list[RValue] = field(default_factory=list)
    attributes: dict[str, RValue] = field(default_factory=dict)
    is_logical: bool = False

    def texts(self, attribute: str) -> list[str]:
        values = self.attributes[attribute].values if attribute in self.attributes else ()
        return ["NA" if each is None else str(each) for each in values]

    def is_a(self, name: str) -> bool:
        return name in self.texts("class")

    @property
    def is_text(self) -> bool:
        return self.values.dtype == object

    @property
    def children(self) -> list[tuple[str, RValue]]:
        """The items by name, or else by number."""
        names = self.texts("names") or [""] * len(self.items)
        return [
            (name or str(n), item)
            for n, (name, item) in enumerate(zip(names, self.items, strict=False), 1)
        ]

    def __getitem__(self, name: str) -> RValue:
        """As R's `$`, which gives an empty value for a name that is not there."""
        return dict(self.children).get(name, RValue())

    def cells(self) -> list[Any]:
        if self.is_logical:
            return [None if np.isnan(each) else bool(each) for each in self.values]
        return list(self.values.tolist())


def parse_r(content: bytes, encoding: str | None) -> RValue:
    """An .rda file gives a list of its objects."""
    if content.startswith(tuple(DECOMPRESSORS)):
        raise ValueError("compressed twice")
    if content.startswith(ZSTD):
        raise ColsbmError('it is compressed with zstd. Save it again in R with compress = "gzip".')
    guarded = {name: partial(_expand, name, build) for name, build in DEFAULT_ALTREP_MAP.items()}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        if opening := USUAL_OPENING.match(content):
            parsed = _Parser(content[opening.end() :], guarded).parse_all()
        else:
            parsed = parse_data(content, altrep_constructor_dict=guarded)
    return _converted(parsed.object, encoding)


class _Parser(ParserXDR):  # type: ignore[misc]
    """Reads text a whole vector at a time, and steps over objects that hold no data."""

    def __init__(self, content: bytes, altreps: Any) -> None:
        super().__init__(content, expand_altrep=True, altrep_constructor_dict=altreps)
        self._content = content

    def parse_int(self) -> int:
        return int(INTEGER.unpack(self.file.read(4))[0])

    def _parse_vector_value(self, *lists: Any) -> Any:
        content, start = self._content, self.file.tell()
        count = int.from_bytes(content[start : start + 4], signed=True)
        if count <= 0 or content[start + 7] != RObjectType.CHAR.value:
            return super()._parse_vector_value(*lists)
        position, header = start + 4, STRING_HEADER.unpack_from
        strings: list[bytes | None] = []
        distinct: dict[bytes, bytes] = {}
        for _ in range(count):
            length = header(content, position)[1]
            position += 8
            if length < 0:
                strings.append(None)
                continue
            string = content[position : position + length]
            strings.append(distinct.setdefault(string, string))
            position += length
        self.file.seek(position)
        return strings

    def parse_R_object(self, reference_list: Any = None, *more: Any, **options: Any) -> Any:
        start = self.file.tell()
        kind = self._content[start + 3]
        if options.get("info_int") is not None or kind not in (
            RObjectType.WEAKREF.value,
            RObjectType.RAW.value,
        ):
            return super().parse_R_object(reference_list, *more, **options)
        nothing = RObject(RObjectInfo(RObjectType.NILVALUE, False, False, False, 0, 0), None, None)
        has_attributes = self.parse_int() >> 9 & 1
        if kind == RObjectType.RAW.value:
            self.file.seek(max(0, self.parse_int()), 1)
        else:
            reference_list.append(nothing)
        if has_attributes:
            self.parse_R_object(reference_list)
        return nothing


def _expand(name: bytes, build: Callable[[RObject], Any], state: RObject) -> Any:
    """R stores 1:n as three numbers."""
    if name.startswith(b"compact_"):
        require_within(int(state.value[0]), MAX_CELLS, "values in a vector")
    return build(state)


def _converted(item: RObject, encoding: str | None) -> RValue:
    """Functions, environments and the like come out empty."""
    kind, value = item.info.type, RValue(is_logical=item.info.type == RObjectType.LGL)
    if kind == RObjectType.LIST:
        pairs = list(_pairs(item, encoding))
        value.items = [each for _, each in pairs]
        value.attributes["names"] = RValue(np.array([name for name, _ in pairs], object))
        return value
    if kind in NUMBERS:
        value.values = np.ma.filled(item.value.astype(float), np.nan)
    elif kind == RObjectType.STR:
        value.values = _decoded(item.value, encoding)
    elif kind == RObjectType.VEC:
        value.items = [_converted(each, encoding) for each in item.value]
    elif kind != RObjectType.S4:
        return value
    if item.attributes:
        value.attributes = dict(_pairs(item.attributes, encoding))
    if value.is_a("factor"):
        levels = np.array([None, *value.attributes["levels"].values], object)
        value.values = levels[np.nan_to_num(value.values).astype(int)]
    elif value.is_a("integer64") and kind == RObjectType.REAL:
        # The package bit64 keeps an integer's bits in a double, and the lowest integer means NA.
        whole = np.ma.getdata(item.value).astype(float).view(np.int64)
        value.values = np.where(whole == np.iinfo(np.int64).min, np.nan, whole)
    elif value.is_a("Date") and kind in NUMBERS:
        days = np.datetime_as_string(np.floor(value.values).astype("datetime64[D]"))
        value.values = np.array([None if day == "NaT" else str(day) for day in days], object)
    return value


def _pairs(item: RObject, encoding: str | None) -> Iterator[tuple[str, RValue]]:
    while item.info.type == RObjectType.LIST:
        symbol = item.tag and (item.tag.referenced_object or item.tag)
        name = _decoded([symbol.value], encoding)[0] if symbol else ""
        yield name, _converted(item.value[0], encoding)
        item = item.value[1]


def _decoded(strings: list[Any], encoding: str | None) -> Array:
    """R's marks are often absent or wrong, so what is not UTF-8 is taken for Latin-1."""

    def text(raw: bytes) -> str:
        try:
            return raw.decode()
        except UnicodeDecodeError:
            return decode(raw, encoding)[0] if encoding else raw.decode("cp1252", "replace")

    if strings and isinstance(strings[0], RObject):
        strings = [each.value for each in strings]
    texts = {raw: None if raw is None else text(raw) for raw in set(strings)}
    return np.array([texts[raw] for raw in strings], object)
