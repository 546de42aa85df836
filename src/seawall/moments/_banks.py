"""What one kind of copy does, for copies that are the rows of one array."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from typing import ClassVar

import numpy as np

from seawall.core._jit import Array
from seawall.counting import _distinct_sizing
from seawall.counting._registers import Registers
from seawall.moments._buckets import DEPTHS, WIDTHS, Buckets, row_chance
from seawall.moments._plan import log_errors

# A bank, and the logarithms of the most by which a copy overstates and understates.
Option = tuple["Bank", float, float]


class Bank(ABC):
    dtype: ClassVar[str]
    is_linear: ClassVar[bool] = True

    size: int  # of a copy
    blocks: int  # of draws, for a key in a copy
    work: int  # for a key in a copy, in counters touched

    @abstractmethod
    def add(self, copy: Array, drawn: Array, fingerprints: Array, weights: Array) -> None:
        """The fingerprints differ and, for a bank that is not linear, rise."""

    def add_to_each(self, copies: Array, drawn: Array, fingerprints: Array, weights: Array) -> None:
        for copy, its_draws in zip(copies, drawn, strict=True):
            self.add(copy, its_draws, fingerprints, weights)

    @abstractmethod
    def estimate(self, copy: Array) -> float: ...

    def merged(self, mine: Array, theirs: Array) -> Array:
        return np.asarray(mine + theirs)

    def are_possible(self, copies: Array) -> bool:
        return True

    def residue(self, mass: int) -> float:
        """The most that rounding can leave in an estimate when weights cancel."""
        return 0.0


class SquareBank(Bank):
    """The second moment, as the median over rows of the sum of the squared buckets."""

    dtype = "i8"

    def __init__(self, buckets: Buckets) -> None:
        self._buckets = buckets
        self.size, self.blocks, self.work = buckets.size, buckets.blocks, buckets.depth

    @classmethod
    def options(cls, chance: float) -> Iterator[Option]:
        """A row's relative variance is at most ``2 / width``, and Cantelli bounds each tail."""
        for depth in DEPTHS:
            for width in WIDTHS:
                error = math.sqrt(2 / width * (1 / row_chance(depth, chance / 2) - 1))
                yield cls(Buckets(depth, width)), *log_errors(error)

    def add(self, copy: Array, drawn: Array, fingerprints: Array, weights: Array) -> None:
        self._buckets.add(copy, drawn, weights)

    def add_to_each(self, copies: Array, drawn: Array, fingerprints: Array, weights: Array) -> None:
        self._buckets.add_to_each(copies, drawn, weights)

    def estimate(self, copy: Array) -> float:
        return self._buckets.second_moment(copy)


class RegisterBank(Bank):
    """The distinct count, from the registers that ``Distinct`` uses."""

    dtype = "u1"
    blocks = work = 1

    def __init__(self, size: int) -> None:
        self.size = size

    @classmethod
    def options(cls, chance: float) -> Iterable[Option]:
        spread = _distinct_sizing.deviations_for(chance) * _distinct_sizing.DEVIATION
        sizes = (size for size in WIDTHS if size >= _distinct_sizing.FEWEST_REGISTERS)
        return ((cls(size), spread / math.sqrt(size), spread / math.sqrt(size)) for size in sizes)

    def add(self, copy: Array, drawn: Array, fingerprints: Array, weights: Array) -> None:
        Registers(copy).add(drawn.view("<u8")[:, 0].copy())

    def estimate(self, copy: Array) -> float:
        return min(Registers(copy).estimate(), 2.0**70)

    def merged(self, mine: Array, theirs: Array) -> Array:
        union = Registers(mine)
        union.merge(Registers(theirs))
        return union.values

    def are_possible(self, copies: Array) -> bool:
        return all(Registers(np.asarray(copy)).are_possible() for copy in copies)
