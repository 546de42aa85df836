"""Summaries of single values: missing ones are counted apart, and lone updates are queued."""

import contextlib
import struct
import threading
from abc import abstractmethod
from typing import Any, Generic, Protocol, Self, TypeVar

import numpy as np

from seawall.core import _items
from seawall.core._canonical import Present
from seawall.core._columns import Piece
from seawall.core._errors import MergeError
from seawall.core._fields import Fields, require
from seawall.core._summary import Summary
from seawall.core._weights import (
    MAX_TOTAL,
    Weights,
    checked_weight,
    total_weight,
    whole_if_possible,
)

QUEUE_LENGTH = 4096
ONE = 1  # compared by identity, which is the quickest test and fails safe

# Under these two limits no queue can take a total past MAX_TOTAL.
_QUEUED_WEIGHT_LIMIT = 2**40
_QUEUEING_TOTAL_LIMIT = 2**62


class Takeable(Protocol):
    def take(self, chosen: Any) -> Any: ...


Values = TypeVar("Values", bound=Takeable)


class _Weighted:
    __slots__ = ("item", "weight")

    def __init__(self, item: Any, weight: float) -> None:
        self.item = item
        self.weight = weight


class ItemSummary(Summary, Generic[Values]):
    """A summary whose ``update`` costs little more than appending to a list.

    An item that is sure to be accepted waits in a queue, which is applied as one batch when it
    is full or when anything reads the state. The result is the same as with no queue.
    """

    def __init__(self) -> None:
        super().__init__()
        self._missing: int | float = 0
        self._arrivals = 0  # items added, whatever their weights
        self._queue: list[Any] = []
        self._queue_has_weights = False
        self._quick_room = QUEUE_LENGTH  # 0 while update() must check each item

    @property
    def missing(self) -> int | float:
        """The total weight of missing values (None, NaN, NaT, nulls). It is no part of ``n``."""
        with self._settled():
            return self._missing

    def update(self, item: Any, weight: float = ONE) -> None:
        """Add one item. A weight counts as that many repeats."""
        kind = type(item)
        if (kind is int or kind is str or kind is float) and weight is ONE:
            queue = self._queue
            if len(queue) < self._quick_room:
                queue.append(item)
                return
        self._update_with_checks(item, weight)

    @abstractmethod
    def _prepare(self, piece: Piece) -> tuple[Values, Present]:
        """The canonical values of the entries that are not missing, and which those are."""

    @abstractmethod
    def _fold(self, values: Values, weights: Weights) -> None:
        """Add at least one value, with positive weights, or raise with nothing changed."""

    def _will_accept(self, item: Any) -> bool:
        """Whether the item is sure to be accepted later. Raises if it never can be."""
        _items.encode(item)
        return True

    def _accepts_plain_items(self) -> bool:
        """Whether the quick path of ``update`` may queue without asking ``_will_accept``."""
        return True

    def _from_queue(self, items: list[Any]) -> Piece:
        """Items that have passed their checks, as an array if they are many and all integers."""
        if len(items) > 16 and type(items[0]) is int:
            with contextlib.suppress(struct.error, TypeError):
                return np.frombuffer(struct.pack(f"{len(items)}q", *items), np.int64)
        return items

    def _update_with_checks(self, item: Any, weight: Any) -> None:
        if type(weight) is not int or not 0 <= weight <= MAX_TOTAL:
            weight = checked_weight(weight)
        if isinstance(item, np.integer | np.float64 | np.float32) and item.dtype.kind != "m":
            item = item.item()
        with self._lock:
            if len(self._queue) >= QUEUE_LENGTH:
                self._settled()
            if weight > _QUEUED_WEIGHT_LIMIT or self._near_limit() or not self._will_accept(item):
                self.update_many([item], [weight])
            elif weight == 1:
                self._queue.append(item)
            else:
                self._queue_has_weights = True
                self._queue.append(_Weighted(item, weight))

    def _near_limit(self) -> bool:
        return self._n + self._missing > _QUEUEING_TOTAL_LIMIT

    def _settled(self) -> threading.RLock:
        with self._lock:
            if self._queue:
                # Other threads append without the lock, so take only what was there.
                items = self._queue[:]
                weights = None
                if self._queue_has_weights:
                    weights = np.array([e.weight if type(e) is _Weighted else 1 for e in items])
                    items = [e.item if type(e) is _Weighted else e for e in items]
                self._add(self._from_queue(items), weights)
                del self._queue[: len(items)]
                self._queue_has_weights = False
        return self._lock

    def _add(self, piece: Piece, weights: Weights) -> None:
        self._add_prepared(*self._prepare(piece), len(piece), weights)

    def _add_prepared(
        self, values: Values, present: Present, length: int, weights: Weights
    ) -> None:
        count = length
        missing: int | float = 0
        if present is not None:
            count = int(np.count_nonzero(present))
            gaps = None if weights is None else whole_if_possible(weights[~present])
            missing = total_weight(gaps, length - count)
            weights = None if weights is None else whole_if_possible(weights[present])
        if weights is not None and not weights.all():
            values, weights = values.take(weights > 0), weights[weights > 0]
            count = len(weights)
        total = total_weight(weights, count)
        self._check_total(self._n + self._missing + total + missing)
        if count:
            self._fold(values, weights)
        self._n += total
        self._missing += missing
        self._arrivals += count
        self._review_queueing()

    def _review_queueing(self) -> None:
        quick = self._accepts_plain_items() and not self._near_limit()
        self._quick_room = QUEUE_LENGTH if quick else 0

    def _check_merge(self, other: Self) -> None:
        super()._check_merge(other)
        if self._n + self._missing + other._n + other._missing > MAX_TOTAL:
            raise MergeError("the merged total weight would pass 2**63 - 1")
        if self._arrivals + other._arrivals > MAX_TOTAL:
            raise MergeError("the merged number of items would pass 2**63 - 1")

    def _absorb(self, other: Self) -> None:
        super()._absorb(other)
        self._missing += other._missing
        self._arrivals += other._arrivals
        self._review_queueing()

    def _record(self) -> dict[str, Any]:
        with self._lock:
            return super()._record() | {"missing": self._missing, "arrivals": self._arrivals}

    def _load_record(self, record: Fields) -> None:
        self._missing = record.weight("missing")
        self._arrivals = record.count("arrivals")
        n = record.weight("n")
        require(n + self._missing <= MAX_TOTAL, "its total weight is too large")
        require(bool(n) == bool(self._arrivals), "its weight and its number of items disagree")
        require(isinstance(n, float) or self._arrivals <= n, "it has more items than weight")
        super()._load_record(record)
        self._review_queueing()
