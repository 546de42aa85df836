"""UltraLogLog registers and their maximum-likelihood estimate (Ertl, 2024).

The low bits of a hash choose a register, and its leading zeros give a level from 1 up. A register
is one byte: four times the highest level seen, plus a bit for each of the two levels below it.
"""

import math
from typing import Any

import numpy as np
from numba import types

from seawall.core._jit import Array, inlined, intrinsic, kernel

# Past this many hashes, counting the registers afresh is cheaper than following each change.
_FOLLOWED_BATCH = 4096


def _union_table() -> Array:
    """Row ``a``, column ``b`` is the register that has seen what both ``a`` and ``b`` have."""
    a, b = np.meshgrid(np.arange(256), np.arange(256))
    high, low = np.maximum(a, b), np.minimum(a, b)
    carried = np.where(low > 0, (4 | low & 3) >> ((high >> 2) - (low >> 2)), 0)
    table: Array = (high | carried & 3).astype(np.uint8)
    return table


_UNION = _union_table()
_AFTER_LEVEL = np.ascontiguousarray(_UNION[4::4]).ravel()  # by leading zeros, then by register


class Registers:
    def __init__(self, values: Array) -> None:
        self.values = values
        self._top_level = 65 - (len(values).bit_length() - 1)
        self._histogram: Array | None = None
        self._estimate: float | None = None

    def add(self, hashes: Array) -> None:
        if self._histogram is not None and len(hashes) <= _FOLLOWED_BATCH:
            if _add_and_follow(self.values, hashes, _AFTER_LEVEL, self._histogram):
                self._estimate = None
        else:
            self._histogram = self._estimate = None
            _add(self.values, hashes, _AFTER_LEVEL)

    def add_one(self, value: int) -> None:
        """Most hashes change nothing, which Python can tell sooner than a kernel can be called."""
        mask = len(self.values) - 1
        level = 65 - (value | mask).bit_length()
        if level + 2 >= self.values.item(value & mask) >> 2:
            self.add(np.array([value], np.uint64))

    def merge(self, other: "Registers") -> None:
        self._histogram = self._estimate = None
        self.values = _UNION[self.values, other.values]

    def estimate(self) -> float:
        if self._estimate is None:
            self._estimate = len(self.values) * _likeliest_rate(self._counts(), self._top_level)
        return self._estimate

    def are_possible(self) -> bool:
        counts = self._counts()
        below_level_one = counts[[1, 2, 3, 5, 6, 7, 9, 11]]
        return not below_level_one.any() and not counts[4 * self._top_level + 4 :].any()

    def _counts(self) -> Array:
        if self._histogram is None:
            self._histogram = _count(self.values)
        return self._histogram


@kernel
def _add(registers: Array, hashes: Array, after_level: Array) -> None:
    mask = np.uint64(len(registers) - 1)
    for i in range(len(hashes)):
        index = hashes[i] & mask
        registers[index] = after_level[_row(hashes[i], mask) | registers[index]]


@kernel
def _add_and_follow(registers: Array, hashes: Array, after_level: Array, histogram: Array) -> bool:
    mask = np.uint64(len(registers) - 1)
    changed = False
    for i in range(len(hashes)):
        index = hashes[i] & mask
        before = registers[index]
        after = after_level[_row(hashes[i], mask) | before]
        if after != before:
            registers[index] = after
            histogram[before] -= 1
            histogram[after] += 1
            changed = True
    return changed


@inlined
def _row(value: Any, mask: Any) -> Any:
    return _leading_zeros(value | mask) << np.uint64(8)


@intrinsic
def _leading_zeros(_: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctlz(arguments[0], context.get_constant(types.boolean, False))

    return types.uint64(types.uint64), emit


@kernel
def _count(registers: Array) -> Array:
    histogram = np.zeros(256, np.int64)
    for register in registers:
        histogram[register] += 1
    return histogram


@kernel
def _likeliest_rate(histogram: Array, top_level: int) -> float:
    """The mean number of items per register that best explains them, under a Poisson model."""
    chance = np.empty(top_level + 1)
    chance[0] = 1.0
    for level in range(1, top_level + 1):
        chance[level] = chance[level - 1] * (0.5 if level < top_level else 1.0)
    seen = np.zeros(top_level + 1)
    unseen_chance = float(histogram[0])
    for register in range(4, 4 * top_level + 4):
        count, level = histogram[register], register >> 2
        if count == 0:
            continue
        seen[level] += count
        if level < top_level:
            unseen_chance += count * chance[level]
        for below in range(1, min(3, level)):
            if register & (4 >> below):
                seen[level - below] += count
            else:
                unseen_chance += count * chance[level - below]
    if unseen_chance == 0:
        return math.inf
    # The root of a convex, falling function: Newton's method climbs to it from this lower bound.
    all_seen = seen_chance = 0.0
    for level in range(1, top_level + 1):
        all_seen += seen[level]
        seen_chance += seen[level] * chance[level]
    rate = all_seen / (unseen_chance + seen_chance / 2)
    for _ in range(200):
        value, slope = -unseen_chance * rate, -unseen_chance
        for level in range(1, top_level + 1):
            load = rate * chance[level]
            if seen[level] and load < 700:
                ratio = load / math.expm1(load)
                value += seen[level] * ratio
                slope += seen[level] * ratio * (1 - load - ratio) / rate
        step = -value / slope
        rate += step
        if step <= 1e-7 * rate:
            break
    return rate
