"""The canonical form of one item: a tag and a payload, equal exactly when Python says so.

This is the definition. ``_keys`` computes the same for whole columns.
"""

import datetime as dt
import struct
import uuid
from decimal import Decimal
from typing import Any

import numpy as np

from seawall.core import _tags, _times
from seawall.core._columns import is_instance
from seawall.core._errors import InputError, type_name

# A word is a signed 64-bit integer.
Encoded = tuple[int, int | bytes]

MAX_NESTING = 32
_MISSING: Encoded = (_tags.MISSING, b"")
_MEMBER = struct.Struct("<BQ")  # the tag and the size of a member of a tuple
_WORD = struct.Struct("<q")
_DOUBLE = struct.Struct("<d")
_LONGEST_INT = 4000  # digits; a Decimal can stand for an int too large to build


def encode(item: Any, depth: int = 0) -> Encoded:
    """The tag and payload of an item. Anything missing has the tag ``MISSING``."""
    if isinstance(item, str):
        return _tags.TEXT, item.encode("utf-8", "surrogatepass")
    if isinstance(item, int):
        return _encode_int(int(item))
    if isinstance(item, float):
        return _encode_float(float(item))
    if item is None:
        return _MISSING
    if isinstance(item, bytes):
        return _tags.BYTES, bytes(item)
    if isinstance(item, tuple):
        return _encode_tuple(item, depth)
    if isinstance(item, dt.date | dt.time | dt.timedelta):
        return _times.from_python(item) if item == item else _MISSING
    if isinstance(item, Decimal):
        return _encode_decimal(item)
    if isinstance(item, uuid.UUID):
        return _tags.UUID, item.bytes
    return _encode_foreign(item, depth)


def decode(tag: int, payload: int | bytes, depth: int = 0) -> Any:
    """An item equal to the one encoded. Whole numbers below 2**64 come back as ints."""
    if isinstance(payload, int):
        return _decode_word(tag, payload)
    if tag == _tags.TEXT:
        return payload.decode("utf-8", "surrogatepass")
    if tag == _tags.UUID:
        return uuid.UUID(bytes=payload)
    if tag == _tags.LONG_NUMBER:
        number = Decimal(payload.decode("ascii"))
        return int(number) if b"e-" not in payload and number.adjusted() < _LONGEST_INT else number
    if tag == _tags.TUPLE:
        return _decode_tuple(payload, depth)
    return None if tag == _tags.MISSING else payload


def is_canonical(tag: int, payload: int | bytes) -> bool:
    """Whether ``encode`` could have given this pair."""
    try:
        return encode(decode(tag, payload)) == (tag, payload)
    except (ValueError, ArithmeticError, struct.error):
        return False


def _encode_int(value: int) -> Encoded:
    if -(2**63) <= value < 2**63:
        return _tags.INT, value
    if 0 < value < 2**64:
        return _tags.UINT, value - 2**64
    return _encode_decimal(Decimal(value))


def _encode_float(value: float) -> Encoded:
    if value != value:
        return _MISSING
    if value.is_integer() and -(2**63) <= value < 2**64:
        return _encode_int(int(value))
    return _tags.FLOAT, _WORD.unpack(_DOUBLE.pack(value))[0]


def _encode_decimal(value: Decimal) -> Encoded:
    if value.is_nan():
        return _MISSING
    if value == Decimal.from_float(float(value)):
        return _encode_float(float(value))
    sign, digits, exponent = value.as_tuple()
    written = "".join(map(str, digits))
    significant = "-" * sign + written.rstrip("0")
    exponent = int(exponent) + len(written) + sign - len(significant)
    if exponent >= 0 and -(2**63) <= value < 2**64:
        return _encode_int(int(value))
    if (
        0 < -exponent <= _tags.DECIMAL_PLACES_LIMIT
        and len(significant) < 20
        and abs(int(significant)) < _tags.DECIMAL_DIGITS_LIMIT
    ):
        return _tags.DECIMAL, int(significant) * 256 - exponent
    return _tags.LONG_NUMBER, f"{significant}e{exponent}".encode()


def _encode_tuple(item: tuple[Any, ...], depth: int) -> Encoded:
    _check_depth(depth)
    parts = []
    for member in item:
        tag, payload = encode(member, depth + 1)
        data = _WORD.pack(payload) if isinstance(payload, int) else payload
        parts += [_MEMBER.pack(tag, len(data)), data]
    return _tags.TUPLE, b"".join(parts)


def _encode_foreign(item: Any, depth: int) -> Encoded:
    """Scalars of NumPy, pandas and Arrow."""
    if isinstance(item, np.datetime64 | np.timedelta64):
        return _MISSING if np.isnat(item) else _first(_times.from_numpy(np.array([item])))
    if isinstance(item, np.integer | np.bool_):
        return _encode_int(int(item))
    if isinstance(item, np.floating) and (item != item or float(item) == item):
        return _encode_float(float(item))
    if type_name(item) in ("pandas.NAType", "numpy.MaskedConstant"):
        return _MISSING
    if is_instance(item, "pyarrow", "Scalar"):
        if item.is_valid and hasattr(item.type, "unit"):
            return _first(_times.from_arrow(item.type, np.array([item.value])))
        return encode(item.as_py(), depth)
    hint = "; use update_many() for a batch, or a tuple for one item" if _is_batch(item) else ""
    raise InputError(f"a value of type {type_name(item)} cannot be an item{hint}")


def _is_batch(item: object) -> bool:
    return isinstance(item, list) or bool(getattr(item, "shape", ()))


def _first(tagged: _times.Tagged) -> Encoded:
    return int(tagged[0][0]), int(tagged[1][0])


def _check_depth(depth: int) -> None:
    if depth >= MAX_NESTING:
        raise InputError(f"a tuple nested more than {MAX_NESTING} deep cannot be an item")


def _decode_word(tag: int, word: int) -> Any:
    if tag == _tags.INT:
        return word
    if tag == _tags.UINT:
        return word + 2**64
    if tag == _tags.FLOAT:
        return _DOUBLE.unpack(_WORD.pack(word))[0]
    if tag == _tags.DECIMAL:
        return Decimal(f"{word >> 8}e-{word & 255}")
    return _times.to_python(tag, word)


def _decode_tuple(payload: bytes, depth: int) -> tuple[Any, ...]:
    _check_depth(depth)
    members = []
    at = 0
    while at < len(payload):
        tag, size = _MEMBER.unpack_from(payload, at)
        data = payload[at + _MEMBER.size : at + _MEMBER.size + size]
        members.append(
            decode(tag, _WORD.unpack(data)[0] if tag < _tags.FIRST_BLOB else data, depth + 1)
        )
        at += _MEMBER.size + size
    return tuple(members)
