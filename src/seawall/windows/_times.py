"""Event times and lengths of time, as floats. Timestamps and durations become seconds."""

import datetime
import numbers
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from seawall.core._arguments import positive_number
from seawall.core._columns import Piece, pieces, take
from seawall.core._errors import InputError, type_name
from seawall.core._jit import Array
from seawall.core._ordered import ordered

LATEST = 1e100
_SECOND = np.timedelta64(1, "s")


@dataclass(frozen=True)
class Stamped:
    """A piece of a batch. Without times, each item's time is its place in the stream."""

    piece: Piece
    times: Array | None

    def __len__(self) -> int:
        return len(self.piece)


def stamped(batch: Iterable[Piece], times: Any) -> Iterator[Stamped]:
    if times is None:
        yield from (Stamped(piece, None) for piece in batch)
        return
    source, waiting = map(_seconds, pieces(times, "times")), np.empty(0)
    for piece in batch:
        while len(waiting) < len(piece):
            if (more := next(source, None)) is None:
                raise InputError("there are fewer times than items")
            waiting = np.append(waiting, more)
        yield Stamped(piece, waiting[: len(piece)])
        waiting = waiting[len(piece) :]
    if len(waiting) or next(source, None) is not None:
        raise InputError("there are more times than items")


def part_of(piece: Piece, weights: Array | None, chosen: Array) -> tuple[Piece, Array | None]:
    """The items and weights at some rising positions."""
    if len(chosen) == len(piece):
        return piece, weights
    return take(piece, chosen), None if weights is None else weights[chosen]


def one_time(time: Any) -> float:
    if (type(time) is float or type(time) is int) and abs(time) <= LATEST:
        return float(time)
    return float(_seconds([time])[0])


def length_of_time(name: str, value: Any) -> float:
    if isinstance(value, datetime.timedelta):
        value = value.total_seconds()
    elif isinstance(value, np.timedelta64):
        if np.datetime_data(value.dtype)[0] in ("Y", "M", "generic"):
            raise InputError(f"{name} must have a fixed length, which {value!r} has not")
        value = float(value / _SECOND)
    elif not isinstance(value, numbers.Real):
        raise InputError(f"{name} must be a number or a timedelta, not {type_name(value)}")
    return positive_number(name, value)


def _seconds(piece: Piece) -> Array:
    try:
        (scale, values), present = ordered(piece)
    except InputError as error:
        raise InputError(f"a time must be a number, a date or a timestamp: {error}") from None
    if present is not None:
        raise InputError("a time is missing")
    if scale.family != "number":
        values = values.view(scale.dtype.replace("M", "m")) / _SECOND
    seconds = np.array(values, np.float64)
    if not (np.abs(seconds) <= LATEST).all():
        raise InputError(f"a time must be finite, and at most {LATEST:g} in size")
    return seconds
