"""The types that a profile gives its columns, and what a mix of two is."""

import numbers
from decimal import Decimal
from functools import reduce
from itertools import compress
from typing import Any

import numpy as np

from seawall.core import _tags
from seawall.core._canonical import Present
from seawall.core._columns import Piece
from seawall.core._keys import Keys

EMPTY, TEXT, MIXED, NESTED = "empty", "text", "mixed", "nested"
NUMBERS = ("integer", "decimal", "float")  # a mix is of the later type
ZONED = "zoned timestamp"

# The family of the scale on which each type with an order is ranked.
FAMILIES = dict.fromkeys(NUMBERS, "number") | {
    "date": "date",
    "timestamp": "timestamp",
    ZONED: ZONED,
    "time": "time of day",
    "duration": "duration",
}
TYPES = (EMPTY, "boolean", *FAMILIES, TEXT, "binary", "uuid", NESTED, MIXED)

_TYPE_OF_TAG = {
    _tags.DATE: "date",
    _tags.DATETIME: "timestamp",
    _tags.DATETIME_NS: "timestamp",
    _tags.INSTANT: ZONED,
    _tags.INSTANT_NS: ZONED,
    _tags.DURATION: "duration",
    _tags.DURATION_NS: "duration",
    _tags.TIME: "time",
    _tags.TIME_NS: "time",
    _tags.TEXT: TEXT,
    _tags.BYTES: "binary",
    _tags.UUID: "uuid",
    _tags.TUPLE: NESTED,
}


def joined(first: str, second: str) -> str:
    if EMPTY in (first, second) or first == second:
        return second if first == EMPTY else first
    if first in NUMBERS and second in NUMBERS:
        return max(first, second, key=NUMBERS.index)
    return MIXED


def type_of(piece: Piece, keys: Keys, present: Present) -> str:
    """The type of a piece's values. Keys alone cannot tell, since ``True``, 1 and 1.0 are one."""
    tags = np.flatnonzero(np.bincount(keys.tags)).tolist()
    types = {_TYPE_OF_TAG.get(tag) or _number_type(piece, present) for tag in tags}
    return reduce(joined, types, EMPTY)


def _number_type(piece: Piece, present: Present) -> str:
    if isinstance(piece, list):
        classes = set(map(type, piece if present is None else compress(piece, present)))
        return reduce(joined, map(_class_type, classes))
    if isinstance(piece, np.ndarray):
        return _class_type(piece.dtype.type)
    import pyarrow as pa

    if pa.types.is_boolean(piece.type):
        return "boolean"
    if pa.types.is_integer(piece.type):
        return "integer"
    return "decimal" if pa.types.is_decimal(piece.type) else "float"


def _class_type(kind: type[Any]) -> str:
    if issubclass(kind, bool | np.bool_):
        return "boolean"
    if issubclass(kind, numbers.Integral):
        return "integer"
    return "decimal" if issubclass(kind, Decimal) else "float"
