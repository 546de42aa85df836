"""UltraLogLog registers and their maximum-likelihood estimate (Ertl, 2024).

The low bits of a hash choose a register, and its leading zeros give a level from 1 up. A register
is one byte: four times the highest level seen, plus a bit for each of the two levels below it.
"""

import math
from typing import Any

import numpy as np
from numba import types

from seawall.core._jit import Array, direct_kernel, inlined, intrinsic, kernel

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
_CHANCES = 0.5 ** np.arange(64)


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

    def add_one(self, value: int) -> float:
        """Add one hash, and return ``estimate()``."""
        if self._estimate is None:
            self.estimate()
        estimate: float = _add_one.call(self.values, self._histogram, value, self._estimate)
        self._estimate = estimate
        return estimate

    def merge(self, other: "Registers") -> None:
        self._histogram = self._estimate = None
        self.values = _UNION[self.values, other.values]

    def estimate(self) -> float:
        if self._estimate is None:
            self._estimate = _likeliest_count(self._counts(), len(self.values))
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
    changed = False
    for i in range(len(hashes)):
        changed |= _followed(registers, hashes[i], after_level, histogram)
    return changed


@direct_kernel(types.uint8[::1], types.int64[::1], types.uint64, types.float64)
def _add_one(registers: Array, histogram: Array, value: Any, estimate: float) -> float:
    if _followed(registers, value, _AFTER_LEVEL, histogram):
        return _likeliest_count(histogram, len(registers))
    return estimate


@inlined
def _followed(registers: Array, value: Any, after_level: Array, histogram: Array) -> bool:
    """Whether adding the hash changed a register."""
    mask = np.uint64(len(registers) - 1)
    before = registers[value & mask]
    after = after_level[_row(value, mask) | before]
    if after != before:
        registers[value & mask] = after
        histogram[before] -= 1
        histogram[after] += 1
    return bool(after != before)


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
    histogram = np.zeros(256 + 8, np.int64)  # the estimate reads two levels past the highest
    for register in registers:
        histogram[register] += 1
    return histogram


@kernel
def _likeliest_count(histogram: Array, registers: int) -> float:
    """The number of items that best explains the registers, under a Poisson model."""
    top_level: Any = 2 + np.int64(_leading_zeros(np.uint64(registers)))
    lowest, highest = top_level, 0
    for level in range(1, top_level + 1):
        if _with_highest(histogram, level):
            lowest, highest = min(lowest, max(1, level - 2)), level
    if not highest:
        return 0.0
    seen = np.empty(64)
    all_seen = seen_chance = 0.0
    unseen_chance = float(histogram[0])
    for level in range(lowest, highest + 1):
        # Registers speak of a level if their own highest is that, or one or two above.
        own, above = _with_highest(histogram, level), 4 * level + 4
        next_up, two_up = _with_highest(histogram, level + 1), _with_highest(histogram, level + 2)
        flagged = histogram[above + 2] + histogram[above + 3]
        flagged += histogram[above + 5] + histogram[above + 7]
        chance = _CHANCES[min(level, top_level - 1)]
        seen[level] = own + flagged
        all_seen += seen[level]
        seen_chance += seen[level] * chance
        unseen_chance += (own * (level < top_level) + next_up + two_up - flagged) * chance
    if unseen_chance == 0:
        return math.inf
    # The root of a convex, falling function: Newton's method climbs to it from this lower bound.
    rate = all_seen / (unseen_chance + seen_chance / 2)
    for _ in range(200):
        value = slope = -unseen_chance * rate
        load = rate * _CHANCES[min(highest, top_level - 1)]
        grown = math.expm1(load)
        for level in range(highest, lowest - 1, -1):
            ratio = load / grown
            value += seen[level] * ratio
            slope += seen[level] * ratio * (1 - load - ratio)
            if level < top_level:
                load, grown = 2 * load, grown * (grown + 2)
        step = -value / slope
        rate += step * rate
        if step <= 1e-5:
            break
    return registers * rate


@inlined
def _with_highest(histogram: Array, level: int) -> Any:
    at = 4 * level
    return histogram[at] + histogram[at + 1] + histogram[at + 2] + histogram[at + 3]
