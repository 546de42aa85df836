"""Writes any value with only what JSON has: text, finite numbers, booleans, lists and objects."""

import datetime
import json
import math
import uuid
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from seawall.core._columns import is_instance
from seawall.core._errors import InputError, type_name

_LONGEST_INT_BITS = 4096  # Python refuses to print much longer ones


def plain(value: Any) -> Any:
    if isinstance(value, np.datetime64 | np.timedelta64):
        return _from_numpy_time(value)
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, int | float | Decimal):
        return _from_number(value)
    if isinstance(value, Mapping):
        return {str(key): plain(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [plain(inner) for inner in value]
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat().replace("+00:00", "Z")
    if isinstance(value, datetime.timedelta):
        return _duration(value // datetime.timedelta(microseconds=1) * 1000)
    if isinstance(value, bytes | bytearray):
        return "0x" + value.hex()
    if isinstance(value, uuid.UUID):
        return str(value)
    if is_instance(value, "pyarrow", "Time64Scalar", "TimestampScalar"):
        return value.cast("string").as_py().replace(" ", "T")
    raise InputError(f"a value of type {type_name(value)} cannot be written as JSON")


def as_text(value: Any, sort_keys: bool = False) -> str:
    """A value as a cell of CSV."""
    if value is None:
        return ""
    if isinstance(value, str | int | float) and not isinstance(value, bool):
        return str(value)
    if isinstance(value, Decimal):
        return f"{value:f}"
    written = plain(value)
    if written is None or isinstance(written, str):
        return written or ""
    return json.dumps(written, ensure_ascii=False, sort_keys=sort_keys)


def _from_number(value: int | float | Decimal) -> Any:
    if isinstance(value, int):
        return value if value.bit_length() <= _LONGEST_INT_BITS else str(Decimal(value))
    if isinstance(value, Decimal) and value.is_finite():
        return float(value) if Decimal(repr(float(value))) == value else str(value)
    if math.isnan(value):
        return None
    if math.isinf(value):
        return "Infinity" if value > 0 else "-Infinity"
    return int(value) if float(value).is_integer() and abs(float(value)) < 2**53 else value


def _from_numpy_time(value: Any) -> str | None:
    if np.isnat(value):
        return None
    if isinstance(value, np.datetime64):
        return str(value)
    is_fine = np.datetime_data(value.dtype)[0] in ("ns", "ps", "fs", "as")
    count = int(value.astype("m8[ns]" if is_fine else "m8[us]").astype(np.int64))
    return _duration(count if is_fine else count * 1000)


def _duration(nanoseconds: int) -> str:
    """In ISO 8601, as seconds."""
    seconds, fraction = divmod(abs(nanoseconds), 10**9)
    digits = f"{seconds}.{fraction:09}".rstrip("0").rstrip(".")
    return f"{'-' * (nanoseconds < 0)}PT{digits}S"
