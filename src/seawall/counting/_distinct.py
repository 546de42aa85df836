"""Counts distinct items."""

import functools
import math
from collections.abc import Callable, Iterable
from typing import Any, Self

import numpy as np

from seawall.core._answers import Estimate, Guarantee
from seawall.core._arguments import small_share
from seawall.core._canonical import Present, canonical
from seawall.core._columns import Piece
from seawall.core._fields import Fields, require
from seawall.core._item_summary import ItemSummary
from seawall.core._jit import Array
from seawall.core._keys import Keys
from seawall.core._secrets import Secret
from seawall.core._siphash import hash_integer, hash_keys, hash_text
from seawall.core._weights import Weights
from seawall.counting._distinct_sizing import SMALLEST_DELTA, SMALLEST_EPSILON, sizing
from seawall.counting._hash_set import HashSet
from seawall.counting._registers import Registers

_LARGEST = 2.0**70
_estimate: Callable[[Iterable[int]], Estimate[int]] = functools.partial(tuple.__new__, Estimate)


class Distinct(ItemSummary[Keys]):
    """The number of distinct items, even when the input reacts to the answers.

    Items pass through a hash with a secret key. A repeat changes nothing and a new item is a
    fresh random draw, so no answer tells anyone what to send next. At the defaults the count is
    exact up to 12,288 items, and the summary stays near 128 KiB.

    The key is good for one stream. ``spawn()``, copies and saved bytes all carry it, so keep
    those private. The merge of all siblings keeps the guarantee; the answer of only some does
    not, if their input reacted to the answers of the others.

    Args:
        epsilon: The largest relative error.
        delta: The chance that the error passes ``epsilon`` at any moment of the stream.
        seed: Makes runs repeatable, and lowers the guarantee to input fixed in advance.

    >>> import seawall as sw
    >>> visitors = sw.Distinct()
    >>> visitors.update("alice")
    >>> visitors.update_many(["bob", "alice", None])
    >>> visitors.estimate(), visitors.missing
    (Estimate(value=2, lower=2, upper=2), 1)

    Reference: O. Ertl, "UltraLogLog: A Practical and More Space-Efficient Alternative to
    HyperLogLog for Approximate Distinct Counting", VLDB 2024.
    """

    _kind = "Distinct"
    _holds_secret = True
    _moment_order = 0.0

    def __init__(
        self, epsilon: float = 0.01, delta: float = 0.01, *, seed: int | None = None
    ) -> None:
        super().__init__()
        self._epsilon = small_share("epsilon", epsilon, SMALLEST_EPSILON)
        self._delta = small_share("delta", delta, SMALLEST_DELTA)
        self._secret = Secret.new(seed)
        self._sizing = sizing(self._epsilon, self._delta)
        empty = self._empty_set()
        self._exact_limit = empty.limit
        self._store: HashSet | Registers = empty
        self._raw, self._answer = 0.0, Estimate(0, 0, 0)

    @classmethod
    def _keyed(cls, epsilon: float, secret: Secret) -> Self:
        summary = cls(epsilon)
        summary._secret = secret
        return summary

    @property
    def guarantee(self) -> Guarantee:
        return Guarantee(
            epsilon=self._epsilon,
            delta=self._delta,
            adversary=self._secret.adversary,
            basis="calibrated",
            statement=(
                f"With probability at least 1 - {self._delta:g}, the estimate is within a share "
                f"{self._epsilon:g} of the number of distinct items at every moment up to 2**60 "
                f"of them, if {self._secret.condition} and SipHash-1-3 is pseudorandom."
            ),
        )

    def estimate(self) -> Estimate[int]:
        """The number of distinct items so far. It is never more than the items seen."""
        # A loop may ask after every update, so each call and attribute here is counted.
        with self._lock:
            raw = self._add_lone_item() if len(self._queue) == 1 and self._quick_room else None
            if raw is None:
                if self._queue:
                    self._settled()
                store = self._store
                raw = store.estimate() if isinstance(store, Registers) else store.size
            if type(raw) is int:
                return _estimate((raw, raw, raw))
            if raw != self._raw:
                self._raw, self._answer = raw, self._with_bounds(raw)
            answer, most = self._answer, self._arrivals
        if answer[2] <= most:
            return answer
        value, lower, _ = answer
        return _estimate((value if value < most else most, lower if lower < most else most, most))

    def _with_bounds(self, raw: float) -> Estimate[int]:
        value, stretch = raw if raw < _LARGEST else _LARGEST, self._sizing.stretch
        answer = round(value), math.ceil(value / stretch), math.floor(value * stretch)
        if answer[1] > self._exact_limit:
            return _estimate(answer)
        return _estimate(max(part, self._exact_limit + 1) for part in answer)

    def _add_lone_item(self) -> float | None:
        """Gives the raw estimate, or None where it leaves the item in the queue."""
        item, store = self._queue[0], self._store
        if type(item) is int and -(2**63) <= item < 2**63:
            value = hash_integer.call(self._secret.key, item)
        elif type(item) is str:
            value = hash_text.call(self._secret.key, item.encode("utf-8", "surrogatepass"))
        else:
            return None
        if isinstance(store, Registers):
            raw = store.add_one(value)
        elif store.add_one(value):
            raw = store.size
        else:
            return None
        del self._queue[0]
        self._n += 1
        self._arrivals += 1
        return raw

    def _empty_set(self) -> HashSet:
        return HashSet(most_slots=self._sizing.registers // 8)

    def _parameters(self) -> dict[str, Any]:
        return {"epsilon": self._epsilon, "delta": self._delta}

    def _inherit(self, parent: Self) -> None:
        self._secret = parent._secret

    def _prepare(self, piece: Piece) -> tuple[Keys, Present]:
        return canonical(piece)

    def _fold(self, values: Keys, weights: Weights) -> None:
        self._add_hashes(hash_keys(self._secret.key, values))

    def _add_hashes(self, hashes: Array) -> None:
        if isinstance(self._store, Registers) or self._store.add(hashes) < len(hashes):
            self._as_registers().add(hashes)

    def _as_registers(self) -> Registers:
        if isinstance(self._store, HashSet):
            registers = Registers(np.zeros(self._sizing.registers, np.uint8))
            registers.add(self._store.members())
            self._store = registers
        return self._store

    def _check_merge(self, other: Self) -> None:
        super()._check_merge(other)
        self._secret.check_shared(other._secret)

    def _merge(self, other: Self) -> None:
        if isinstance(other._store, HashSet):
            self._add_hashes(other._store.members())
        else:
            self._as_registers().merge(other._store)

    def _nbytes(self) -> int:
        store = self._store
        array = store.slots if isinstance(store, HashSet) else store.values
        return int(array.nbytes) + len(self._secret.key)

    def _state(self) -> dict[str, Any]:
        store = self._store
        return {
            "secret": self._secret.state(),
            "hashes": np.sort(store.members()) if isinstance(store, HashSet) else None,
            "registers": store.values.copy() if isinstance(store, Registers) else None,
        }

    def _restore(self, state: Fields) -> None:
        self._secret = Secret.restore(state.part("secret"))
        require(state.has("hashes") != state.has("registers"), "it is both exact and not")
        if state.has("registers"):
            self._store = Registers(state.array("registers", "u1", length=self._sizing.registers))
            require(self._store.are_possible(), "a register has an impossible value")
            require(self._store.values.any(), "its registers are empty")
            require(self._arrivals > self._exact_limit, "it has too few items for registers")
            return
        hashes = state.array("hashes", "u8")
        most = min(self._exact_limit, self._arrivals)
        require(bool(most) <= len(hashes) <= most, "it has the wrong number of hashes")
        require(hashes.all() and (hashes[1:] > hashes[:-1]).all(), "its hashes are out of order")
        self._store = self._empty_set()
        self._store.add(hashes)
