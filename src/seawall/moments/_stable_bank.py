"""A moment below the second, by Indyk's median of p-stable projections."""

import functools
import math
from collections.abc import Iterator

import numpy as np

from seawall.core._errors import BudgetError
from seawall.core._jit import Array, kernel, kernel_input, read_only
from seawall.moments._banks import Bank, Option
from seawall.moments._buckets import row_chance
from seawall.moments._stable_law import stable_law

SMALLEST_ORDER = 0.05

# A copy is watched while the moment grows a little, so it strays more often than at one moment.
WATCHING_FACTOR = 30

_MANTISSA_BITS = 7
_FIRST_CELL = 1023 << _MANTISSA_BITS  # the top bits of the float 1.0
_CELLS = 63 << _MANTISSA_BITS
_LARGEST_VALUE = 1e250


class StableBank(Bank):
    dtype = "f8"

    def __init__(self, p: float, size: int) -> None:
        self._p, self.size, self.work = p, size, size
        self.blocks = size // 4 + 1

    @classmethod
    def options(cls, p: float, chance: float) -> Iterator[Option]:
        """Each counter is the norm times a stable variable, so the median's law is known."""
        law = stable_law(p)
        for step in range(20, 96):
            size = 4 * round(2 ** (step / 4) / 4) + 3
            rare = row_chance(size, chance / (2 * WATCHING_FACTOR))
            high, middle, low = law.size_passed_with(np.array([rare, 0.5, 1 - rare])).tolist()
            yield cls(p, size), high - middle, middle - low

    def add(self, copy: Array, drawn: Array, fingerprints: Array, weights: Array) -> None:
        _add(copy, drawn.view("<u4"), kernel_input(weights, np.float64), _values(self._p))

    def estimate(self, copy: Array) -> float:
        median = float(np.partition(np.abs(copy), self.size // 2)[self.size // 2])
        if median > _LARGEST_VALUE / 1e10:
            raise BudgetError(f"at p={self._p:g} the counters cannot hold so large a moment")
        return float(median**self._p / math.exp(stable_law(self._p).size_passed_with(0.5)))

    def are_possible(self, copies: Array) -> bool:
        return bool((np.abs(copies) <= _LARGEST_VALUE * 2.0**64).all())

    def residue(self, mass: int) -> float:
        """There are at most ``mass`` roundings, each of a sum with at most the norm of them all."""
        return float((2.0**-52 * math.sqrt(mass)) ** self._p * mass ** max(1.0, self._p))


@functools.lru_cache(maxsize=16)
def _values(p: float) -> Array:
    """Both signs for each cell of a uniform 63-bit number, by the top bits of its float."""
    middles = (2 * (_FIRST_CELL + np.arange(_CELLS + 1)) + 1 << 51 - _MANTISSA_BITS).view("f8")
    sizes = stable_law(p).size_passed_with(np.minimum(middles * 2.0**-63, 0.999))
    values = np.exp(np.minimum(sizes / p, math.log(_LARGEST_VALUE)))
    return read_only(np.outer(values, [1, -1]).ravel())


@kernel
def _add(counters: Array, drawn: Array, weights: Array, values: Array) -> None:
    """A counter's own draw gives a sign and 31 bits. The next adds bits for the far tail."""
    places = np.empty(len(counters), np.uint32)
    for i in range(len(weights)):
        words, weight = drawn[i], weights[i]
        for j in range(len(counters)):
            uniform = np.float64(np.int64(words[j] >> 1) << 32 | np.int64(words[j + 1]) | 1)
            cell = (np.float64(uniform).view(np.int64) >> 52 - _MANTISSA_BITS) - _FIRST_CELL
            places[j] = 2 * cell + (words[j] & 1)
        for j in range(len(counters)):
            counters[j] += weight * values[places[j]]
