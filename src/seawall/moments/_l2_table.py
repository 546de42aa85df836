"""The items that ``L2HeavyHitters`` counts one by one."""

from typing import Any, Self

import numpy as np

from seawall.core._fields import Fields, require
from seawall.core._jit import Array
from seawall.core._keys import Keys
from seawall.counting._counters import Counters
from seawall.moments._lookout import Watched

_NEVER_FULL = 2**40


class L2Table(Counters):
    """Counters whose owner chooses what to drop. ``credit`` is a sketch's guess at ``unseen``."""

    def __init__(self) -> None:
        super().__init__(_NEVER_FULL)
        self._credit: Array = np.empty(0, np.int64)

    @property
    def credit(self) -> Array:
        return np.pad(self._credit, (0, len(self.seen) - len(self._credit)))

    def all_but_the_largest(self, count: int) -> Array:
        return np.argsort(-(self.seen + self.credit.astype(np.float64)), kind="stable")[count:]

    def drop(self, entries: Array, floor: int) -> None:
        kept = np.delete(np.arange(len(self.seen)), entries)
        self._credit = self.credit[kept]
        self._fill(self.keys.take(kept).packed(), self.seen[kept], self.unseen[kept], floor)

    def take_back(self, watched: Watched) -> None:
        self.add(watched.keys, np.zeros(watched.keys.length, np.int64))
        self._credit, entries = self.credit, self.find(watched.keys)
        self._credit[entries] = np.minimum(watched.weights, self.unseen[entries])

    def merge(self, other: Self) -> None:
        super().merge(other)
        entries, self._credit = self.find(other.keys), self.credit
        self._credit[entries] += other.credit

    def state(self) -> dict[str, Any]:
        return super().state() | {"credit": self.credit}

    def restore(self, fields: Fields, n: int | float) -> None:
        keys, floor = Keys.restore(fields.part("items")), fields.count("floor", int(n))
        seen, unseen, credit = (
            fields.array(name, "i8", length=keys.length) for name in ("seen", "unseen", "credit")
        )
        in_range = (seen >= 0) & (credit >= 0) & (credit <= unseen) & (unseen <= floor)
        require(in_range.all(), "a counter is out of range")
        total = sum(seen.tolist())
        require(total <= n if floor else total == n, "its counters miss its total")
        self._fill(keys, seen, unseen, floor)
        self._credit = credit
        require((self.find(keys) == np.arange(keys.length)).all(), "an item has two counters")
