"""Recovery summaries that decode a matrix of low rank exactly."""

import numpy as np

from seawall.core._errors import InputError
from seawall.core._jit import Array
from seawall.recovery._diagonals import PRIME, diagonal_sums, low_rank_entries
from seawall.recovery._indices import Shape
from seawall.recovery._on_cells import OnCells
from seawall.recovery._verified import Value

_MOST_WORDS = 2**26


class OnDiagonals(OnCells[Value]):
    def _start(self, shape: Shape, rank: int) -> None:
        self._shape = shape
        size = sum(shape) - 1, 2 * min(rank, *shape)
        if (words := size[0] * size[1]) > _MOST_WORDS:
            raise InputError(
                f"the summary would take {words:,} words, past the limit of {_MOST_WORDS:,}"
            )
        self._sums = np.zeros(size, np.int64)

    def _sums_of(self, cells: Array, weights: Array) -> Array:
        return diagonal_sums(self._shape, self._sums.shape[1] // 2, cells, weights)

    def _combined(self, first: Array, second: Array, sign: int) -> Array:
        total: Array = first + second if sign > 0 else first + (PRIME - second)
        np.subtract(total, PRIME, out=total, where=total >= PRIME)
        return total

    def _are_possible(self, sums: Array) -> bool:
        return bool(sums.min() >= 0 and sums.max() < PRIME)

    def _verified_entries(self) -> tuple[Array, Array] | None:
        """The input's cells and values, or None if its rank is certainly too high."""
        entries = low_rank_entries(self._shape, self._sums, self._mass)
        return entries if entries is not None and self._is_input(*entries) else None
