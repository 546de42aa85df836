"""Summaries that take deletions: weights are whole numbers of either sign."""

import threading
from abc import abstractmethod
from typing import Any, Generic, Self, TypeVar

import numpy as np

from seawall.core._canonical import Present
from seawall.core._columns import Piece
from seawall.core._errors import MergeError
from seawall.core._fields import Fields, require
from seawall.core._item_summary import QUEUE_LENGTH
from seawall.core._jit import Array
from seawall.core._summary import Summary
from seawall.core._weights import MAX_TOTAL, Weights, signed_weight, total_weight

Values = TypeVar("Values")


class SignedSummary(Summary, Generic[Values]):
    """``n`` is the net weight, and ``mass`` the total with every weight counted as positive.

    Single updates are checked at once, and then wait in a queue until anything reads the state.
    """

    _most_mass = MAX_TOTAL

    def __init__(self) -> None:
        super().__init__()
        self._mass = self._missing = self._queued_mass = 0
        self._queue: list[tuple[Any, int]] = []

    @property
    def mass(self) -> int:
        """The total of all weights, with deletions counted as positive."""
        with self._settled():
            return self._mass

    @property
    def missing(self) -> int:
        """The net weight of missing values (None, NaN, NaT, nulls). It is no part of ``n``."""
        with self._settled():
            return self._missing

    def update(self, item: Any, weight: float = 1) -> None:
        """Add one item. A weight counts as that many repeats, and a negative one deletes."""
        if type(weight) is not int or not 0 <= weight <= MAX_TOTAL:
            weight = self._checked_weight(weight)
        item = self._checked_item(item)
        with self._lock:
            self._check_mass(self._mass + self._queued_mass + abs(weight))
            self._queue.append((item, weight))
            self._queued_mass += abs(weight)
            if len(self._queue) >= QUEUE_LENGTH:
                self._settled()

    @abstractmethod
    def _checked_item(self, item: Any) -> Any:
        """A value that cannot change and that ``_prepare`` is sure to accept."""

    @abstractmethod
    def _prepare(self, piece: Piece) -> tuple[Values, Present]:
        """The canonical values of the entries that are not missing, and which those are."""

    @abstractmethod
    def _fold(self, values: Values, weights: Array) -> None:
        """Add at least one value, with int64 weights."""

    def _from_queue(self, items: list[Any]) -> Piece:
        return items

    def _checked_weight(self, weight: Any) -> int:
        return signed_weight(weight)

    def _check_mass(self, mass: int) -> None:
        self._check_total(mass)

    def _settled(self) -> threading.RLock:
        with self._lock:
            if self._queue:
                items, weights = zip(*self._queue, strict=True)
                self._add(self._from_queue(list(items)), np.array(weights, np.int64))
                self._queue, self._queued_mass = [], 0
        return self._lock

    def _add(self, piece: Piece, weights: Weights) -> None:
        self._add_prepared(*self._prepare(piece), len(piece), weights)

    def _add_prepared(
        self, values: Values, present: Present, length: int, weights: Weights
    ) -> None:
        if weights is None:
            weights = np.ones(length, np.int64)
        mass = _total(np.abs(weights))
        self._check_mass(self._mass + mass)
        kept = weights if present is None else weights[present]
        if len(kept):
            self._fold(values, kept)
        net = _total(kept)
        self._n += net
        self._missing += 0 if present is None else _total(weights) - net
        self._mass += mass

    def _check_merge(self, other: Self) -> None:
        super()._check_merge(other)
        if self._mass + other._mass > MAX_TOTAL:
            raise MergeError("the merged total weight would pass 2**63 - 1")
        self._check_mass(self._mass + other._mass)

    def _absorb(self, other: Self) -> None:
        super()._absorb(other)
        self._missing += other._missing
        self._mass += other._mass

    def _record(self) -> dict[str, Any]:
        with self._lock:
            return super()._record() | {"missing": self._missing, "mass": self._mass}

    def _load_record(self, record: Fields) -> None:
        self._mass = record.count("mass", self._most_mass)
        self._n = record.signed("n", self._mass)
        self._missing = record.signed("missing", self._mass)
        require(abs(self._n) + abs(self._missing) <= self._mass, "its weights pass its mass")
        self._restore(record.part("state"))


class LinearSummary(SignedSummary[Values]):
    """A summary whose state is a linear function of the counts, and so can be subtracted."""

    def subtract(self, other: Self) -> Self:
        """Delete what ``other`` has seen from this summary, and return it. The masses add."""
        theirs = self._copy_to_merge(other)
        theirs._negate()
        theirs._n, theirs._missing = -theirs._n, -theirs._missing
        with self._settled():
            self._check_merge(theirs)
            self._absorb(theirs)
        return self

    @abstractmethod
    def _negate(self) -> None: ...


def added_up(values: Array, weights: Array) -> tuple[Array, Array]:
    """Each different value with its total weight, leaving out those whose weights cancel."""
    order = np.argsort(values)
    values = values[order]
    starts = np.flatnonzero(np.append(True, values[1:] != values[:-1]))
    totals = np.add.reduceat(weights[order], starts)
    return values[starts[totals != 0]], totals[totals != 0]


def _total(weights: Array) -> int:
    return int(total_weight(weights, len(weights)))
