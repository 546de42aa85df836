"""Rows of counters. In each row a key has one bucket and one sign."""

import functools
import math
from typing import Any, NamedTuple

import numpy as np
from scipy.special import betaincinv

from seawall.core._errors import InputError
from seawall.core._jit import Array, fused_kernel, inlined, kernel, kernel_input
from seawall.moments._draws import BLOCK_BYTES

MOST_BYTES = 2**31
DEPTHS = range(1, 40, 2)
WIDTHS = [2**bits for bits in range(4, 31)]


class Buckets(NamedTuple):
    depth: int
    width: int  # a power of two

    @property
    def size(self) -> int:
        return self.depth * self.width

    @property
    def blocks(self) -> int:
        return -(-self.depth * self._draw_type.itemsize // BLOCK_BYTES)

    @property
    def _draw_type(self) -> np.dtype[np.unsignedinteger]:
        """The low bits of a draw choose the bucket, and the next one the sign."""
        return np.dtype("<u2" if self.width < 2**16 else "<u4")

    def add(self, counters: Array, drawn: Array, weights: Array, signed: bool = True) -> None:
        """``counters`` and ``drawn`` are those of one copy."""
        _add(counters, drawn.view(self._draw_type), kernel_input(weights), *self, signed)

    def add_to_each(self, copies: Array, drawn: Array, weights: Array) -> None:
        _add_to_each(copies, drawn.view(self._draw_type), kernel_input(weights), *self)

    def read(self, counters: Array, drawn: Array, signed: bool = True) -> Array:
        """What each row says of each key."""
        values = np.empty((len(drawn), self.depth), counters.dtype)
        _read(counters, drawn.view(self._draw_type), self.width, signed, values)
        return values

    def medians(self, counters: Array, drawn: Array) -> Array:
        return _medians(self.read(counters, drawn))

    def second_moment(self, counters: Array) -> float:
        return float(np.sort(_squares(counters.reshape(self)))[self.depth // 2])


@functools.lru_cache(maxsize=1024)
def row_chance(depth: int, chance: float) -> float:
    """How often each row may be wrong, if most are to be wrong only with this chance."""
    most = depth // 2 + 1
    return float(betaincinv(most, most, chance))


def fewest_buckets(variance: float, chance: float) -> Buckets:
    """For a median of rows that, by Chebyshev, are each wrong with chance ``variance / width``."""
    shapes = (Buckets(depth, width_for(variance / row_chance(depth, chance))) for depth in DEPTHS)
    return min(shapes, key=lambda shape: shape.size * math.sqrt(shape.depth))


def width_for(least: float) -> int:
    return max(WIDTHS[0], 1 << math.ceil(math.log2(least)))


def check_bytes(size: int) -> None:
    if size > MOST_BYTES:
        raise InputError(
            f"the summary would take {size / 2**20:,.0f} MiB, past the limit of "
            f"{MOST_BYTES // 2**30} GiB; give a larger epsilon"
        )


@kernel
def _add(
    counters: Array, drawn: Array, weights: Array, depth: int, width: int, signed: bool
) -> None:
    mask, sign_bit = np.uint64(width - 1), np.uint64(width * signed)
    # Two rows share each pass over the keys. More would not fit in the first cache.
    for row in range(0, depth, 2):
        upper, lower = counters[row * width :], counters[(row + 1) * width :]
        is_pair, column = row + 1 < depth, np.uint64(row)
        for i in range(len(weights)):
            weight = weights[i]
            _add_signed(upper, np.uint64(drawn[i, column]), mask, sign_bit, weight)
            if is_pair:
                _add_signed(
                    lower, np.uint64(drawn[i, column + np.uint64(1)]), mask, sign_bit, weight
                )


@inlined
def _add_signed(buckets: Array, draw: Any, mask: Any, sign_bit: Any, weight: Any) -> None:
    buckets[draw & mask] += weight * (1 - 2 * np.int64(draw & sign_bit != 0))


@kernel
def _add_to_each(copies: Array, drawn: Array, weights: Array, depth: int, width: int) -> None:
    for copy in range(len(copies)):
        _add(copies[copy], drawn[copy], weights, depth, width, True)


@kernel
def _read(counters: Array, drawn: Array, width: int, signed: bool, values: Array) -> None:
    mask, sign_bit = np.uint64(width - 1), np.uint64(width * signed)
    for row in range(values.shape[1]):
        buckets = counters[row * width :]
        for i in range(len(values)):
            draw = np.uint64(drawn[i, row])
            values[i, row] = buckets[draw & mask] * (1 - 2 * np.int64(draw & sign_bit != 0))


@kernel
def _medians(values: Array) -> Array:
    depth = values.shape[1]
    for i in range(len(values)):
        for end in range(depth - 1, depth // 2 - 1, -1):
            for j in range(end):
                a, b = values[i, j], values[i, j + 1]
                values[i, j], values[i, j + 1] = min(a, b), max(a, b)
    return values[:, depth // 2].copy()


@fused_kernel
def _squares(rows: Array) -> Array:
    sums = np.empty(len(rows))
    for row in range(len(rows)):
        total = 0.0
        for value in rows[row]:
            total += float(value) * float(value)
        sums[row] = total
    return sums
