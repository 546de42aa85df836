"""The first power sums of a vector over a prime field, and the sparse vector that has them."""

import functools
import math
from collections.abc import Iterable

import flint
import numpy as np

from seawall.core._jit import Array, kernel_input
from seawall.recovery._power_kernels import LIMB_BITS, add_power_sums


class Field:
    """The largest prime below ``2**(8 * width)``. Elements are rows of ``width`` bytes."""

    def __init__(self, position_bytes: int) -> None:
        self._limbs = -(-8 * position_bytes // LIMB_BITS)
        self.width = self._limbs * LIMB_BITS // 8
        self._gap = _gap_to_prime(8 * self.width)
        self.prime = (1 << 8 * self.width) - self._gap

    def integers(self, elements: Array, signed: bool = False) -> list[int]:
        data, width = elements.tobytes(), elements.shape[1]
        starts = range(0, len(data), width)
        return [int.from_bytes(data[i : i + width], "little", signed=signed) for i in starts]

    def elements(self, integers: Iterable[int]) -> Array:
        data = b"".join([(x % self.prime).to_bytes(self.width, "little") for x in integers])
        return np.frombuffer(data, np.uint8).reshape(-1, self.width)

    def power_sums(self, positions: Array, weights: Array, count: int) -> Array:
        """The sum of ``weight * position**j`` for each ``j`` below ``count``."""
        babies = math.isqrt(count - 1) + 1
        sums = np.zeros((-(-count // babies), 2 * self._limbs, babies), np.int64)
        add_power_sums(kernel_input(positions), kernel_input(weights), float(self._gap), sums)
        limbs = np.ascontiguousarray(sums.transpose(0, 2, 1), "<i8").view(np.uint8)
        limbs = limbs.reshape(-1, 2 * self._limbs, 8)[:count]
        packed = np.hstack([limbs[:, :-1, :3].reshape(count, -1), limbs[:, -1]])
        return self.elements(self.integers(packed, signed=True))

    def sparse_vector(self, sums: Array) -> dict[int, int] | None:
        """Position to count. It is certain to find a vector with up to half as many entries."""
        ring, sequence = flint.fmpz_mod_poly_ctx(self.prime), self.integers(sums)
        locator = ring.minpoly(sequence)
        degree = locator.degree()
        if 2 * degree > len(sequence):
            return None
        roots = [root for root, _ in locator.roots()] if degree else []
        if len(roots) != degree:
            return None
        # The sums are the series of Σ count / (z - position), so each count is a residue.
        numerator = (locator * ring(sequence[:degree][::-1])).right_shift(degree)
        tops = numerator.multipoint_evaluate(roots)
        bottoms = locator.derivative().multipoint_evaluate(roots)
        half = self.prime // 2
        return {
            int(root): (int(top / bottom) + half) % self.prime - half
            for root, top, bottom in zip(roots, tops, bottoms, strict=True)
        }


@functools.cache
def _gap_to_prime(bits: int) -> int:
    return next(g for g in range(1, 1 << 20, 2) if flint.fmpz(2**bits - g).is_probable_prime())
