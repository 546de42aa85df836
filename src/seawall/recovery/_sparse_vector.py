"""Recovers the keys whose counts are not zero."""

from typing import Any, Self

import numpy as np

from seawall.core import _items
from seawall.core._answers import Recovery
from seawall.core._arguments import whole_number
from seawall.core._canonical import Present, canonical
from seawall.core._columns import Piece
from seawall.core._fields import Fields
from seawall.core._jit import Array
from seawall.core._signed_summary import added_up
from seawall.recovery import _positions
from seawall.recovery._power_sums import Field
from seawall.recovery._sis_sizing import USUAL_MAX_MASS, USUAL_SECURITY_BITS
from seawall.recovery._verified import Verified

LARGEST_CAPACITY = 1_000_000
_MOST_KEY_BYTES = 256


class SparseVector(Verified[dict[Any, int]]):
    """The exact count of every key, whenever at most ``capacity`` counts are not zero.

    Any number of keys may come and go in between. ``recover()`` gives a dict of key to count, or
    the status ``"exceeds"``. Neither can be forged, even by someone who sees the whole state.

    Args:
        capacity: The most keys to recover. The summary takes about ``2 * key_bytes`` bytes for
            each, and 10 KiB for the check.
        key_bytes: The longest key. Numbers and times take 8 bytes, a UUID 16, and text its
            length in UTF-8. A longer key is refused.
        security_bits: The strength of the check; see ``sis_rows``.
        max_mass: The most weight, with deletions counted as positive. More raises ``BudgetError``.
        public_seed: Chooses the check. It is no secret, and summaries that merge must share it.

    >>> import seawall as sw
    >>> open_orders = sw.SparseVector(capacity=2)
    >>> open_orders.update_many(range(1000))
    >>> open_orders.recover().status
    'exceeds'
    >>> open_orders.update_many(range(998), [-1] * 998)
    >>> open_orders.recover().value
    {998: 1, 999: 1}

    Reference: Y. Feng and D. P. Woodruff, "Improved Algorithms for White-Box Adversarial
    Streams", ICML 2023.
    """

    _kind = "SparseVector"
    _sums_dtype = "u1"

    def __init__(
        self,
        capacity: int,
        key_bytes: int = 8,
        *,
        security_bits: int = USUAL_SECURITY_BITS,
        max_mass: int = USUAL_MAX_MASS,
        public_seed: int = 0,
    ) -> None:
        super().__init__(security_bits, max_mass, public_seed)
        self._capacity = whole_number("capacity", capacity, 1, LARGEST_CAPACITY)
        self._key_bytes = whole_number(
            "key_bytes", key_bytes, _positions.WORD_BYTES, _MOST_KEY_BYTES
        )
        self._field = Field(self._key_bytes + 1)
        self._sums = np.zeros((2 * self._capacity, self._field.width), np.uint8)

    @property
    def capacity(self) -> int:
        """The most keys that can be recovered."""
        return self._capacity

    def _promise(self) -> str:
        return (
            f"The counts are recovered exactly if at most {self._capacity:,} of them are not zero, "
            "and are otherwise said to exceed that"
        )

    def _own_parameters(self) -> dict[str, Any]:
        return {"capacity": self._capacity, "key_bytes": self._key_bytes}

    def _checked_item(self, item: Any) -> Any:
        payload = _items.encode(item)[1]
        if isinstance(payload, bytes):
            _positions.check_length(len(payload), self._key_bytes)
        return item

    def _prepare(self, piece: Piece) -> tuple[Array, Present]:
        keys, present = canonical(piece)
        return _positions.positions_of(keys, self._key_bytes), present

    def _fold(self, values: Array, weights: Array) -> None:
        positions, weights = _added_up(values, weights)
        sums = self._field.power_sums(positions, weights, len(self._sums))
        self._include(sums, self._matrix.times(positions, weights))

    def _combined(self, first: Array, second: Array, sign: int) -> Array:
        pairs = zip(self._field.integers(first), self._field.integers(second), strict=True)
        return self._field.elements([a + sign * b for a, b in pairs])

    def _are_possible(self, sums: Array) -> bool:
        return max(self._field.integers(sums)) < self._field.prime

    def _decode(self) -> Recovery[dict[Any, int]]:
        found = self._field.sparse_vector(self._sums)
        if found is None or sum(map(abs, found.values())) > self._mass:
            return Recovery("exceeds")
        found = dict(sorted(found.items()))
        positions = self._field.elements(found)
        if not self._matches(positions, np.array(list(found.values()), np.int64)):
            return Recovery("exceeds")
        try:
            keys = [_positions.key_at(position.tobytes()) for position in positions]
        except ValueError:  # only in saved bytes that were made by hand
            return Recovery("exceeds")
        return Recovery("recovered", dict(zip(keys, found.values(), strict=True)))

    def _narrowed(self, capacity: int) -> Self:
        """What a smaller capacity would have given: its sums are the first of these."""
        record = self._record()
        record["parameters"]["capacity"] = capacity
        record["state"]["sums"] = record["state"]["sums"][: 2 * capacity * self._field.width]
        return self._from_record(Fields(record, trusted=True))


def _added_up(positions: Array, weights: Array) -> tuple[Array, Array]:
    """Words of one type, which are the usual keys, sort several times faster as integers."""
    word, width = _positions.WORD_BYTES, positions.shape[1]
    if (positions[:, word:] == positions[0, word:]).all():
        words, weights = added_up(positions[:, :word].copy().view(np.int64).ravel(), weights)
        positions = positions[: len(words)].copy()
        positions[:, :word] = words.view(np.uint8).reshape(-1, word)
        return positions, weights
    rows, weights = added_up(positions.view(f"V{width}").ravel(), weights)
    return rows.view(np.uint8).reshape(-1, width), weights
