"""Recovery summaries with a numerical decoder, which read random signed sums of the cells."""

import math
from typing import Any

import numpy as np
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

from seawall.core._errors import InputError
from seawall.core._jit import Array
from seawall.recovery._indices import Shape
from seawall.recovery._on_cells import OnArray
from seawall.recovery._sis_check import public_key
from seawall.recovery._verified import Value

MOST_CELLS = 2**21
_MOST_SUMS = 8192  # the decoders solve dense systems of this size
_BANDS = 8


class Measured(OnArray[Value]):
    """The sums lie in eight bands. AES gives each cell one place and one sign in each band."""

    def _start(self, shape: Shape, wanted_sums: float) -> None:
        self._shape, self._cell_count = shape, math.prod(shape)
        # So small an array is its own shortest summary.
        count = min(_BANDS * math.ceil(wanted_sums / _BANDS), self._cell_count)
        if count > _MOST_SUMS:
            raise InputError(
                f"decoding would need {count:,} sums, past the limit of {_MOST_SUMS:,}; try a "
                "smaller shape or rank"
            )
        self._sums = np.zeros(count, np.int64)

    def _places_and_signs(self, cells: Array) -> tuple[Array, Array]:
        if len(self._sums) == self._cell_count:
            return cells[:, None], np.ones((len(cells), 1), np.int64)
        blocks = np.zeros((len(cells), 2, 2), "<u8")
        blocks[:, :, 0], blocks[:, 1, 1] = cells[:, None], 1
        key = public_key("measurements", self._public_seed)[:16]
        stream = Cipher(algorithms.AES(key), modes.ECB()).encryptor().update(blocks.tobytes())
        draws = np.frombuffer(stream, "<u4").reshape(-1, _BANDS).astype(np.int64)
        band = len(self._sums) // _BANDS
        return (draws >> 1) % band + band * np.arange(_BANDS), 1 - 2 * (draws & 1)

    def _sums_of(self, cells: Array, weights: Array) -> Array:
        sums = np.zeros_like(self._sums)
        for start in range(0, len(cells), 4096):
            places, signs = self._places_and_signs(cells[start : start + 4096])
            np.add.at(sums, places.ravel(), (signs * weights[start : start + 4096, None]).ravel())
        return sums

    def _combined(self, first: Array, second: Array, sign: int) -> Array:
        total: Array = first + sign * second
        return total

    def _are_possible(self, sums: Array) -> bool:
        return bool(-self._mass <= sums.min() and sums.max() <= self._mass)

    def _system(self) -> tuple[Any, Array]:
        """The sparse matrix from cells to sums, and the sums, scaled so that lengths are kept."""
        from scipy import sparse

        places, signs = self._places_and_signs(np.arange(self._cell_count))
        scale, starts = places.shape[1] ** -0.5, np.arange(0, places.size + 1, places.shape[1])
        shape = len(self._sums), self._cell_count
        operator = sparse.csc_array((scale * signs.ravel(), places.ravel(), starts), shape)
        return operator, scale * self._sums

    def _rounded(self, estimate: Array) -> Array | None:
        """The nearest integers, if they are within the mass."""
        return np.rint(estimate).astype(np.int64) if np.abs(estimate).max() <= 2.0**60 else None

    def _is_whole_input(self, array: Array) -> bool:
        cells = np.flatnonzero(array)
        counts = array.ravel()[cells]
        has_the_sums = np.array_equal(self._sums_of(cells, counts), self._sums)
        return has_the_sums and self._is_input(cells, counts)
