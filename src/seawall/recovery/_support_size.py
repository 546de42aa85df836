"""Counts the keys whose counts are not zero."""

from typing import Any

from seawall.core import _tags
from seawall.core._answers import Estimate
from seawall.core._arguments import whole_number
from seawall.core._canonical import Present, canonical
from seawall.core._columns import Piece
from seawall.core._errors import InputError
from seawall.core._jit import Array
from seawall.core._weights import MAX_TOTAL
from seawall.recovery._sis_sizing import USUAL_MAX_MASS, USUAL_SECURITY_BITS
from seawall.recovery._sparse_vector import SparseVector


class SupportSize(SparseVector):
    """The number of keys whose counts are not zero (the L0 norm), under deletions.

    It is exact up to ``capacity``. Beyond that the estimate is ``capacity + 1``, which is within
    a factor ``universe_size / capacity``. Without deletions, ``Distinct`` is far more precise.

    Args:
        capacity: The largest number to give exactly.
        key_bytes: The longest key, as in ``SparseVector``, which also has the other arguments.
        universe_size: If given, keys must be whole numbers below it, and it limits the upper bound.

    >>> import seawall as sw
    >>> active = sw.SupportSize(capacity=10, universe_size=1000)
    >>> active.update_many(range(500), [3] * 500)
    >>> active.estimate()
    Estimate(value=11, lower=11, upper=1000)
    >>> active.update_many(range(495), [-3] * 495)
    >>> active.estimate()
    Estimate(value=5, lower=5, upper=5)

    Reference: Algorithm 3 of Y. Feng and D. P. Woodruff, "Improved Algorithms for White-Box
    Adversarial Streams", ICML 2023.
    """

    _kind = "SupportSize"

    def __init__(
        self,
        capacity: int,
        key_bytes: int = 8,
        *,
        universe_size: int | None = None,
        security_bits: int = USUAL_SECURITY_BITS,
        max_mass: int = USUAL_MAX_MASS,
        public_seed: int = 0,
    ) -> None:
        super().__init__(
            capacity,
            key_bytes,
            security_bits=security_bits,
            max_mass=max_mass,
            public_seed=public_seed,
        )
        self._universe_size = None
        if universe_size is not None:
            self._universe_size = whole_number("universe_size", universe_size, 1, MAX_TOTAL + 1)

    def estimate(self) -> Estimate[int]:
        """The number of keys, with bounds that cannot be forged."""
        with self._settled():
            counts = self._recovered().value
            if counts is not None:
                return Estimate(len(counts), len(counts), len(counts))
            least = self._capacity + 1
            return Estimate(least, least, min(self._mass, self._universe_size or self._mass))

    def _promise(self) -> str:
        return (
            f"The number of keys whose counts are not zero is exact up to {self._capacity:,}, and "
            "beyond that lies within the bounds given"
        )

    def _own_parameters(self) -> dict[str, Any]:
        return super()._own_parameters() | {"universe_size": self._universe_size}

    def _checked_item(self, item: Any) -> Any:
        size = self._universe_size
        if size is not None and not (type(item) is int and 0 <= item < size):
            self._prepare([item])
        return super()._checked_item(item)

    def _prepare(self, piece: Piece) -> tuple[Array, Present]:
        if (size := self._universe_size) is not None:
            keys = canonical(piece)[0]
            is_outside = (keys.tags != _tags.INT) | (keys.words < 0) | (keys.words > size - 1)
            if is_outside.any():
                raise InputError(
                    f"the key {keys.item(int(is_outside.argmax()))!r} is not a whole number from 0 "
                    f"to {size - 1:,}, as universe_size requires"
                )
        return super()._prepare(piece)
