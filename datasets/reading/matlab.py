"""A MATLAB file's variables as plain arrays. Nothing in the file is run.

scipy trusts the types and the sizes that a file states, and a wrong one can abort the process. So each
variable is inflated within the limits and checked here, and scipy sees only what has passed.
"""

import io
import math
import struct
import zlib
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError
from ..limits import MEGABYTE, MOST_CELLS, MOST_ROWS, MOST_UNPACKED_MEGABYTES

_HEADER, _VERSION_5, _VERSION_7_3 = 128, 0x0100, 0x0200
_ORDERS = {b"IM": "<", b"MI": ">"}
# The types of an element, and the bytes in each number of those that hold numbers or text.
_MATRIX, _COMPRESSED = 14, 15
_WIDTHS = {1: 1, 2: 1, 3: 2, 4: 2, 5: 4, 6: 4, 7: 4, 9: 8, 12: 8, 13: 8, 16: 1, 17: 2, 18: 4}
# The classes of an array.
_CELL, _STRUCT, _TEXT, _NUMBERS, _OPAQUE, _IS_COMPLEX = 1, 2, 4, range(6, 16), 17, 0x800
_NOT_PLAIN = {3: "an object", 5: "a sparse matrix", 16: "a function", _OPAQUE: "an object, such as a table"}
_DEEPEST, _HOLDS_A_NAME = 20, 1024

Element = tuple[int, memoryview]


class Unread(NamedTuple):
    """A variable that is, or that holds, more than plain arrays. `kind` is such as 'a function'."""

    kind: str


class _NotPlainError(Exception):
    pass


def is_matlab(content: bytes) -> bool:
    return content.startswith(b"MATLAB ") and content[_HEADER - 2 : _HEADER] in _ORDERS


def matlab_variables(content: bytes, names: Collection[str] | None = None) -> dict[str, Any]:
    """All of them, or those of these names, in the file's order.

    Numbers are an array of floats, with two axes or more. Text is a str, or a list of them if it has several
    rows. A struct is a dict. A cell array, or an array of structs, is an array of objects.
    """
    from scipy.io import loadmat

    order = _ORDERS.get(content[_HEADER - 2 : _HEADER])
    version = order and struct.unpack_from(f"{order}H", content, _HEADER - 4)[0]
    if not order or version != _VERSION_5:
        what = "is in MATLAB's format 7.3" if version == _VERSION_7_3 else "is not in MATLAB's formats 5 to 7"
        raise InputError(f"the file {what}. Load it in MATLAB or Octave, and save it with the option -v7.")
    checker, found = _Checker(order), {}
    try:
        for kind, stored in checker.elements(memoryview(content)[_HEADER:]):
            name = checker.name(kind, stored)
            # What has no name is MATLAB's own store for the objects.
            if not name or (names is not None and name not in names):
                continue
            body = checker.inflated(stored) if kind == _COMPRESSED else stored
            try:
                checker.check(body)
            except _NotPlainError as error:
                found[name] = Unread(str(error))
                continue
            alone = b"".join([content[:_HEADER], struct.pack(f"{order}II", _MATRIX, len(body)), body])
            found[name] = _plain(loadmat(io.BytesIO(alone))[name])
    except InputError:
        raise
    except (ValueError, TypeError, LookupError, OSError, StopIteration, struct.error, zlib.error):
        raise InputError("this MATLAB file is damaged or cut short. Save or copy it again.") from None
    return found


class _Checker:
    """It raises ValueError where the file breaks the format, and keeps count against the limits."""

    def __init__(self, order: str) -> None:
        self._order, self._bytes, self._values, self._arrays = order, 0, 0, 0

    def elements(self, data: memoryview, *, whole: bool = True) -> Iterator[Element]:
        place = 0
        while place < len(data):
            kind, size = struct.unpack_from(f"{self._order}II", data, place)
            if kind >> 16:  # up to four bytes, within the tag
                kind, size, start, after = kind & 0xFFFF, kind >> 16, place + 4, place + 8
            else:
                start, after = place + 8, place + 8 + size + (0 if kind == _COMPRESSED else -size % 8)
            _require(start + size <= (min(after, len(data)) if whole else after))
            yield kind, data[start : start + size]
            place = after

    def name(self, kind: int, stored: memoryview) -> str:
        if kind == _COMPRESSED:
            start = memoryview(zlib.decompressobj().decompress(stored, _HOLDS_A_NAME))
            kind, stored = next(self.elements(start, whole=False))
        _require(kind == _MATRIX)
        return self._heading(self.elements(stored))[2]

    def inflated(self, stored: memoryview) -> memoryview:
        stream = zlib.decompressobj()
        size = struct.unpack(f"{self._order}II", stream.decompress(stored, 8))[1]
        self._bytes += size
        _within(self._bytes // MEGABYTE, MOST_UNPACKED_MEGABYTES, "MB when unpacked")
        body = stream.decompress(stream.unconsumed_tail, size + 1)
        _require(len(body) == size and stream.eof)
        return memoryview(body)

    def check(self, body: memoryview, depth: int = 0) -> None:
        """That an array has just the parts that scipy will look for."""
        if not body:
            return
        parts = self.elements(body)
        flags, count, _ = self._heading(parts)
        if (of := flags & 0xFF) in _NOT_PLAIN or flags & _IS_COMPLEX:
            raise _NotPlainError(_NOT_PLAIN.get(of, "complex numbers"))
        self._values += count
        _within(self._values, MOST_CELLS, "values")
        if of == _TEXT or of in _NUMBERS:
            kind, data = next(parts)
            _require(kind in _WIDTHS and (of == _TEXT or len(data) == count * _WIDTHS[kind]))
        else:
            _require(of in (_CELL, _STRUCT) and depth < _DEEPEST)
            fields = 1
            if of == _STRUCT:
                (longest,) = struct.unpack(f"{self._order}i", next(parts)[1])
                _require(longest > 0)
                fields = len(next(parts)[1]) // longest
            self._arrays += count * max(fields, 1)
            _within(self._arrays, MOST_ROWS, "cells and fields")
            for _ in range(count * fields):
                kind, inner = next(parts)
                _require(kind == _MATRIX)
                self.check(inner, depth + 1)
        _require(next(parts, None) is None)

    def _heading(self, parts: Iterator[Element]) -> tuple[int, int, str]:
        """An array's flags, its count of values and its name."""
        flags = struct.unpack(f"{self._order}II", next(parts)[1])[0]
        shape = (
            [0, 0] if flags & 0xFF == _OPAQUE else np.frombuffer(next(parts)[1], f"{self._order}i4").tolist()
        )
        _require(2 <= len(shape) <= 32 and min(shape) >= 0)
        _require(all(shape) or math.prod(filter(None, shape)) <= MOST_ROWS)
        return flags, math.prod(shape), bytes(next(parts)[1]).decode("latin1")


def _require(holds: object) -> None:
    if not holds:
        raise ValueError


def _within(count: int, most: int, what: str) -> None:
    if count > most:
        raise InputError(
            f"{count:,} {what} are over the limit of {most:,}.", advice="Save only what is needed."
        )


def _plain(value: Any) -> Any:
    if value is None:  # a struct with no fields
        return {}
    if value.dtype.kind == "U":
        rows = [str(row).rstrip() for row in value.ravel()]
        return rows if len(rows) > 1 else "".join(rows)
    if value.dtype.kind not in "OV":
        return np.atleast_2d(value).astype(float)
    cells, fields = np.empty(value.shape, dtype=object), value.dtype.names
    for place, one in np.ndenumerate(value):
        cells[place] = {field: _plain(one[field]) for field in fields} if fields else _plain(one)
    return cells.item() if fields and cells.size == 1 else cells
