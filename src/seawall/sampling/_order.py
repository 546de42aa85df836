"""The values of a sample in order, for quantiles, ranks and intervals."""

import math
import numbers
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np

from seawall.core._answers import Estimate
from seawall.core._errors import InputError, type_name
from seawall.core._jit import Array
from seawall.core._ordered import ordered
from seawall.sampling._chunks import Chunk, from_values, taken, values_of
from seawall.sampling._intake import gaps_in
from seawall.sampling._values import is_missing, own_copy


class Order:
    """Missing values are left out. The rest compare as Python compares them."""

    def __init__(self, column: Chunk, weights: Array) -> None:
        gaps = gaps_in(column)
        places = np.arange(len(column)) if gaps is None else np.flatnonzero(~gaps)
        self._length = len(column)
        self._places = places[_sorting(taken(column, places))]
        self._values = values_of(taken(column, self._places))
        self._cumulative = np.cumsum(weights[self._places])
        self.share_present = float(self._cumulative[-1] / weights.sum()) if len(places) else 0.0

    @cached_property
    def fits_64_bits(self) -> bool:
        try:
            ordered(self._values)
        except InputError:
            return False
        return True

    def quantile(self, shares: Array) -> Any:
        return _shaped([self._values[step] for step in self._steps(shares)], shares.shape)

    def quantile_bounds(self, shares: Array, error: float) -> Estimate[Any]:
        value = self.quantile(shares)
        if not error:
            return Estimate(value, value, value)
        is_number = isinstance(self._values[0], numbers.Real | Decimal)
        bounds = []
        for sign in (-1, 1):
            moved, unbounded = shares + sign * error, sign * math.inf if is_number else None
            pairs = zip(self._steps(moved), moved.ravel(), strict=True)
            found = [self._values[step] if 0 < q <= 1 else unbounded for step, q in pairs]
            bounds.append(_shaped(found, shares.shape))
        return Estimate(value, *bounds)

    def rank(self, x: Any, error: float) -> Estimate[Any]:
        is_one = isinstance(x, str | bytes | tuple) or not hasattr(x, "__iter__")
        shape = () if is_one else x.shape if isinstance(x, np.ndarray) else (-1,)
        asked = [x] if is_one else x.ravel() if isinstance(x, np.ndarray) else x
        steps = np.array([self._position(bisect_right, value) for value in asked], np.intp)
        shares = np.append(0, self._cumulative)[steps] / self._cumulative[-1]
        answers = (np.clip(shares + shift, 0, 1).reshape(shape) for shift in (0, -error, error))
        return Estimate(*(answer if shape else answer.item() for answer in answers))

    def between(self, low: Any, high: Any) -> Array:
        """Which entries lie from ``low`` to ``high``."""
        start, end = self._position(bisect_left, low), self._position(bisect_right, high)
        if self._values and own_copy(low) > own_copy(high):
            raise InputError(f"low must not be above high, and {low!r} is above {high!r}")
        inside = np.zeros(self._length, bool)
        inside[self._places[start:end]] = True
        return inside

    def _steps(self, shares: Array) -> list[int]:
        found = np.searchsorted(self._cumulative, shares.ravel() * float(self._cumulative[-1]))
        last = len(self._values) - 1
        return list(np.where(shares.ravel() >= 1, last, np.minimum(found, last)).tolist())

    def _position(self, search: Callable[..., int], value: Any) -> int:
        if is_missing(value := own_copy(value)):
            raise InputError("a missing value has no rank")
        try:
            return search(self._values, value)
        except TypeError:
            kinds = type_name(value), type_name(self._values[0])
            raise InputError(f"a {kinds[0]} has no rank among values of type {kinds[1]}") from None


def _sorting(column: Chunk) -> Array:
    if isinstance(column, np.ndarray) and column.ndim == 1:
        return np.argsort(column, kind="stable")
    values = values_of(column)
    try:
        return np.array(sorted(range(len(values)), key=values.__getitem__), np.intp)
    except TypeError as error:
        raise InputError(f"the sample's values cannot be ranked: {error}") from None


def _shaped(values: list[Any], shape: tuple[int, ...]) -> Any:
    if not shape:
        return values[0]
    chunk = from_values(values)
    return (np.fromiter(chunk, object) if isinstance(chunk, list) else chunk).reshape(shape)
