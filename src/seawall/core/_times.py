"""Dates, timestamps, durations and times of day as tagged 64-bit counts, and back."""

import contextlib
import datetime as dt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seawall.core import _tags
from seawall.core._errors import InputError

Tagged = tuple[NDArray[np.uint8], NDArray[np.int64]]

FINE_TAGS = (_tags.DATETIME_NS, _tags.INSTANT_NS, _tags.DURATION_NS, _tags.TIME_NS)
NOT_A_TIME = -(2**63)

_MICROSECOND = dt.timedelta(microseconds=1)
_DAY = 86_400_000_000
_MICROSECONDS_IN = {
    "W": 7 * _DAY,
    "D": _DAY,
    "h": 3_600_000_000,
    "m": 60_000_000,
    "s": 1_000_000,
    "ms": 1_000,
    "us": 1,
}
_EPOCH = dt.datetime(1970, 1, 1)
_UTC_EPOCH = _EPOCH.replace(tzinfo=dt.UTC)
_TOO_FAR = "a time or duration beyond 292,000 years cannot be an item"


def from_python(item: dt.date | dt.time | dt.timedelta) -> tuple[int, int]:
    """The tag and count of one value. pandas' subclasses add nanoseconds."""
    if isinstance(item, dt.datetime):
        aware = item.utcoffset() is not None
        tag = _tags.INSTANT if aware else _tags.DATETIME
        # The base class's subtraction: pandas' own overflows after 292 years.
        span = dt.datetime.__sub__(item, _UTC_EPOCH if aware else _EPOCH)
        count, nanoseconds = span // _MICROSECOND, getattr(item, "nanosecond", 0)
    elif isinstance(item, dt.date):
        return _tags.DATE, (item - _EPOCH.date()).days
    elif isinstance(item, dt.timedelta):
        tag, nanoseconds = _tags.DURATION, getattr(item, "nanoseconds", 0)
        count = item.days * _DAY + item.seconds * 1_000_000 + item.microseconds
    elif item.tzinfo is not None:
        raise InputError("a datetime.time with a time zone cannot be an item")
    else:
        return _tags.TIME, (dt.datetime.combine(_EPOCH, item) - _EPOCH) // _MICROSECOND
    if nanoseconds:
        tag, count = tag + 1, count * 1000 + nanoseconds
    if abs(count) >= 2**63:
        raise InputError(_TOO_FAR)
    return tag, count


def from_numpy(values: NDArray[Any]) -> Tagged:
    """Tag a datetime64 or timedelta64 array that holds no NaT."""
    unit, step = np.datetime_data(values.dtype)
    if values.dtype.kind == "M" and unit in ("Y", "M", "W", "D"):
        return _all_tagged(_tags.DATE, values.astype("M8[D]").view(np.int64))
    if not len(values):
        return _all_tagged(_tags.DATE, np.empty(0, np.int64))
    if unit != "ns" and unit not in _MICROSECONDS_IN:
        raise InputError(f"values of type {values.dtype} cannot be items; use units from W to ns")
    tag = _tags.DATETIME if values.dtype.kind == "M" else _tags.DURATION
    return _from_counts(tag, _scaled(values.astype(np.int64), step), unit)


def from_arrow(kind: Any, counts: NDArray[Any]) -> Tagged:
    """Tag the raw counts of an Arrow array of a temporal type."""
    import pyarrow as pa

    counts = counts.astype(np.int64)
    if pa.types.is_date(kind):
        return _all_tagged(_tags.DATE, counts if kind == pa.date32() else counts // 86_400_000)
    if pa.types.is_timestamp(kind):
        tag = _tags.INSTANT if kind.tz else _tags.DATETIME
    else:
        tag = _tags.DURATION if pa.types.is_duration(kind) else _tags.TIME
    return _from_counts(tag, counts, kind.unit)


def to_python(tag: int, count: int) -> Any:
    """The value as the datetime module holds it or, where that cannot, as NumPy or Arrow does."""
    with contextlib.suppress(OverflowError):
        if tag == _tags.DATE:
            return _EPOCH.date() + dt.timedelta(days=count)
        if tag in (_tags.DATETIME, _tags.INSTANT):
            return (_EPOCH if tag == _tags.DATETIME else _UTC_EPOCH) + count * _MICROSECOND
        if tag == _tags.DURATION:
            return count * _MICROSECOND
        if tag == _tags.TIME and 0 <= count < _DAY:
            return (_EPOCH + count * _MICROSECOND).time()
    unit: Any = "D" if tag == _tags.DATE else "ns" if tag in FINE_TAGS else "us"
    if tag in (_tags.DATE, _tags.DATETIME, _tags.DATETIME_NS):
        return np.datetime64(count, unit)
    if tag == _tags.DURATION_NS:
        return np.timedelta64(count, unit)
    import pyarrow as pa

    if tag in (_tags.TIME, _tags.TIME_NS):
        return pa.scalar(count, pa.time64(unit))
    scalar = pa.scalar(count, pa.timestamp(unit, "UTC"))
    with contextlib.suppress(OverflowError, ValueError):
        return scalar.as_py()  # a pandas Timestamp, where pandas is installed
    return scalar


def _all_tagged(tag: int, counts: NDArray[np.int64]) -> Tagged:
    return np.full(len(counts), tag, np.uint8), counts


def _from_counts(tag: int, counts: NDArray[np.int64], unit: str) -> Tagged:
    if unit != "ns":
        return _all_tagged(tag, _scaled(counts, _MICROSECONDS_IN[unit]))
    microseconds = counts // 1000
    fine = microseconds * 1000 != counts
    return fine.view(np.uint8) + np.uint8(tag), np.where(fine, counts, microseconds)


def _scaled(counts: NDArray[np.int64], factor: int) -> NDArray[np.int64]:
    if len(counts) and max(-int(counts.min()), int(counts.max())) * factor >= 2**63:
        raise InputError(_TOO_FAR)
    return counts * factor
