"""A weighted Misra-Gries table that keeps the items themselves.

Each counter's upper bound is ``seen + unseen``. Throughout, and across merges,

    sum(upper - floor) + (keep + 1) * floor <= total weight,

since raising the floor by ``d`` takes ``d`` from at least ``keep + 1`` counters. So the floor,
which bounds every ``unseen`` and every item with no counter, is at most ``total / (keep + 1)``.
"""

from typing import Any, Self

import numpy as np

from seawall.core._fields import Fields, require
from seawall.core._jit import Array, kernel_input
from seawall.core._keys import Keys
from seawall.core._secrets import Secret
from seawall.core._siphash import hash_keys
from seawall.core._weights import Weights, scaled_weights, total_weight
from seawall.counting import _counter_kernels as kernels
from seawall.counting._counter_kernels import Table

_FIRST_ROOM = 16


class Counters:
    def __init__(self, keep: int) -> None:
        self._keep = keep
        # Only the index depends on this key, so it is never saved or shared.
        self._key = Secret.new().key
        nothing = np.empty(0, np.int64)
        self._fill(Keys.of(np.empty(0, np.uint8), nothing), nothing, nothing, 0)

    @property
    def floor(self) -> int | float:
        floor: int | float = self._table.floor[0].item()
        return floor

    @property
    def seen(self) -> Array:
        return self._table.seen[: self._table.used[0]]

    @property
    def unseen(self) -> Array:
        return self._table.unseen[: self._table.used[0]]

    @property
    def keys(self) -> Keys:
        table = self._table
        count, end = table.used
        return Keys.of(
            table.tags[:count], table.words[:count], table.sizes[:count], table.data[:end]
        )

    @property
    def nbytes(self) -> int:
        return sum(array.nbytes for array in self._table)

    def add(self, keys: Keys, weights: Weights) -> None:
        if weights is not None and weights.dtype.kind == "f" and self.seen.dtype.kind != "f":
            self._fill(self.keys, self.seen.astype(np.float64), self.unseen, self.floor)
        amounts = kernel_input([] if weights is None else weights, self.seen.dtype)
        hashes = hash_keys(self._key, keys)
        done = 0
        while True:
            done = kernels.add(self._table, self._keep, keys, hashes, amounts, done)
            if done == keys.length:
                return
            spare_bytes = max(0, keys.sizes[done]) if len(keys.sizes) else 0
            self._fill(self.keys, self.seen, self.unseen, self.floor, spare_bytes)

    def find(self, keys: Keys) -> Array:
        """The counter of each item, or -1."""
        return kernels.find(self._table, keys, hash_keys(self._key, keys))

    def merge(self, other: Self) -> None:
        dtype = np.result_type(self.seen, other.seen)
        mine = self.find(other.keys)
        shared, new = mine >= 0, mine < 0
        seen = self.seen.astype(dtype)
        seen[mine[shared]] += other.seen[shared]
        unseen_there = np.full(len(seen), other.floor, dtype)
        unseen_there[mine[shared]] = other.unseen[shared]
        self._fill(
            self.keys.followed_by(other.keys.take(new)).packed(),
            np.concatenate([seen, other.seen[new]]),
            np.concatenate([self.unseen + unseen_there, other.unseen[new] + self.floor]),
            self.floor + other.floor,
        )
        if len(self.seen) > 2 * self._keep:
            kernels.purge(self._table, self._keep)
            self._fill(self.keys, self.seen, self.unseen, self.floor)

    def scale(self, factor: float, total: float) -> None:
        parts = (self.seen, self.unseen, np.array(self.floor))
        seen, unseen, floor = (scaled_weights(part, factor, total) for part in parts)
        self._fill(self.keys, seen, unseen, floor.item())

    def _fill(
        self, keys: Keys, seen: Array, unseen: Array, floor: float, spare_bytes: int = 0
    ) -> None:
        """Start again from these packed counters, with room for about as many more."""
        count = keys.length
        room = max(count, min(2 * self._keep, max(_FIRST_ROOM, 2 * count)))

        def grown(array: Array, length: int, dtype: Any) -> Array:
            larger = np.zeros(length, dtype)
            larger[: len(array)] = array
            return larger

        table = Table(
            tags=grown(keys.tags, room, np.uint8),
            words=grown(keys.words, room, np.int64),
            sizes=grown(keys.all_sizes(), room, np.int64),
            data=grown(keys.data, 2 * len(keys.data) + spare_bytes, np.uint8),
            hashes=grown(hash_keys(self._key, keys), room, np.uint64),
            seen=grown(seen, room, seen.dtype),
            unseen=grown(unseen, room, seen.dtype),
            slots=np.empty(1 << (4 * room - 1).bit_length(), np.int32),
            used=np.array([count, len(keys.data)], np.int64),
            floor=np.array([floor], seen.dtype),
        )
        kernels.reindex(table)
        self._table = table

    def state(self) -> dict[str, Any]:
        return {
            "items": self.keys.state(),
            "seen": self.seen.copy(),
            "unseen": self.unseen.copy(),
            "floor": self.floor,
        }

    def restore(self, fields: Fields, n: int | float) -> None:
        keys = Keys.restore(fields.part("items"))
        floor = fields.weight("floor")
        dtype = "i8" if isinstance(floor, int) else "f8"
        seen = fields.array("seen", dtype, length=keys.length)
        unseen = fields.array("unseen", dtype, length=keys.length)
        require(keys.length <= 2 * self._keep, "it has too many counters")
        require(type(floor) is type(n), "its counters and its total differ in type")
        in_range = (seen > 0) & (seen <= 2.0**63) & (unseen >= 0) & (unseen <= floor)
        require(in_range.all(), "a counter is out of range")
        excess = seen - (floor - unseen)
        accounted = total_weight(np.maximum(excess, 0), keys.length) + (self._keep + 1) * floor
        if isinstance(n, int):
            require((excess > 0).all(), "a counter is below the floor")
            require(accounted <= n if floor else accounted == n, "its counters miss its total")
        else:
            require(accounted <= 1.001 * n, "its counters miss its total")
        self._fill(keys, seen, unseen, floor)
        require((self.find(keys) == np.arange(keys.length)).all(), "an item has two counters")
