"""What the wrappers share: a template of the wrapped summary, a clock, and safe updates."""

import contextlib
import copy
import dataclasses
import math
import threading
from abc import abstractmethod
from collections.abc import Iterator
from typing import Any, Self

import numpy as np

from seawall.core import _catalog
from seawall.core._answers import Guarantee
from seawall.core._columns import Piece, known_length
from seawall.core._errors import InputError, MergeError, type_name
from seawall.core._fields import Fields, require
from seawall.core._item_summary import QUEUE_LENGTH, ItemSummary
from seawall.core._jit import Array
from seawall.core._nesting import blank, described, restored_like
from seawall.core._ordered import LARGEST_EXACT_INT
from seawall.core._secrets import Secret
from seawall.core._summary import Summary
from seawall.core._weights import Weights, checked_weight, total_weight
from seawall.windows._inners import check_follows
from seawall.windows._times import LATEST, Stamped, one_time, stamped

_WRAPPERS = ("Decayed", "History", "SmoothHistogram", "Window")
_WRAPPED = tuple(kind for kind in _catalog.KINDS if kind not in _WRAPPERS)
_QUEUEING_TOTAL_LIMIT = 2**62


class Timed(Summary):
    """The clock is the latest time so far or, where no times are given, the count of items.

    A checkpoint shares the inner summaries, and ``_writable`` copies one before it is changed.
    """

    def __init__(self, summary: Any) -> None:
        super().__init__()
        self._template: Summary = _template_of(summary, type(self).__name__)
        self._holds_secret = self._template._holds_secret
        self._item_form = self._template._item_form
        self._is_counting: bool | None = None  # until the first item says
        self._now = -math.inf
        self._shared: frozenset[int] = frozenset()
        self._queue: list[tuple[Any, float | None]] = []
        self._accepted: tuple[type, bool] | None = None  # a kind of item, and if it had no time

    @property
    def now(self) -> float | None:
        """The latest time, in seconds if they were timestamps, or else the number of items."""
        with self._settled():
            return None if self._now == -math.inf else self._now

    def update(self, item: Any, weight: float = 1, *, time: Any = None) -> None:
        """Add one item. A weight counts as that many repeats, all at one time."""
        time = None if time is None else one_time(time)
        kind = _plain_kind(item) if type(weight) is int and weight == 1 else None
        with self._lock:
            if kind and self._accepted == (kind, time is None) and self._can_wait(time):
                self._queue.append((item, time))
                if len(self._queue) >= QUEUE_LENGTH:
                    self._settled()
                return
            self.update_many([item], [weight], times=None if time is None else [time])
            template = self._template
            if kind and (isinstance(template, ItemSummary) or template._moment_order is not None):
                self._accepted = kind, time is None

    def update_many(self, items: Any, weights: Any = None, *, times: Any = None) -> None:
        """Add a batch, as the wrapped summary takes it.

        ``times`` has a number, date or timestamp for each item. Give them always or never.
        """
        self._add_batch(stamped(self._pieces(items), times), known_length(items), weights)

    def advance(self, time: Any) -> None:
        """Move the clock on without an item. An earlier time changes nothing."""
        time = one_time(time)
        with self._settled():
            self._check_clock(is_counting=False)
            self._check_times(time, time)
            self._is_counting = False
            if time > self._now:
                self._now = time
                self._moved()

    @abstractmethod
    def _settings(self) -> dict[str, Any]:
        """The constructor's arguments, less the summary."""

    @abstractmethod
    def _fold(self, piece: Piece, weights: Weights, times: Array, clock: Array) -> None:
        """``clock`` is what ``_now`` became as each item arrived."""

    def _moved(self) -> None:
        """Let go of what the clock has left behind."""

    def _check_times(self, earliest: float, latest: float) -> None:
        """Refuse times that are beyond the wrapper's precision."""

    @abstractmethod
    def _inners(self) -> list[Summary]: ...

    @abstractmethod
    def _own_state(self) -> dict[str, Any]: ...

    @abstractmethod
    def _restore_own(self, state: Fields) -> None: ...

    def _promise(self, inner: Guarantee, scope: str, **changes: Any) -> Guarantee:
        statement = f"{scope}: {inner.statement[0].lower()}{inner.statement[1:]}"
        return dataclasses.replace(inner, statement=statement, **changes)

    def _spawned(self) -> Any:
        self._template = self._writable(self._template)  # a seeded source of coins moves on
        return self._template.spawn()

    def _writable(self, inner: Any) -> Any:
        return copy.copy(inner) if id(inner) in self._shared else inner

    def _can_wait(self, time: float | None) -> bool:
        if time is not None:
            self._check_times(time, time)
        return self._n < _QUEUEING_TOTAL_LIMIT

    def _settled(self) -> threading.RLock:
        with self._lock:
            if self._queue:
                waiting, self._queue, accepted = self._queue, [], self._accepted
                items, times = map(list, zip(*waiting, strict=True))
                self.update_many(items, times=None if times[0] is None else times)
                self._accepted = accepted
        return self._lock

    def _pieces(self, items: Any) -> Iterator[Piece]:
        return self._template._pieces(items)

    def _checked_weight(self, weight: Any) -> int | float:
        return self._template._checked_weight(checked_weight(weight))

    def _check_clock(self, is_counting: bool) -> None:
        if self._is_counting not in (None, is_counting):
            if self._is_counting:
                raise InputError(f"this {self._kind} counts items, so it takes no times")
            raise InputError(f"this {self._kind} goes by event time, so each item needs a time")

    def _add(self, piece: Stamped, weights: Weights) -> None:
        self._check_clock(is_counting := piece.times is None)
        total = total_weight(weights, len(piece))
        self._check_total(self._n + total)
        if not len(piece):
            return
        times = piece.times
        if times is None:
            times = max(0.0, self._now) + np.arange(1.0, len(piece) + 1)
        self._check_times(float(times.min()), float(times.max()))
        clock = np.maximum.accumulate(np.maximum(times, self._now))
        self._accepted = None
        self._fold(piece.piece, weights, times, clock)
        self._n, self._is_counting = self._n + total, is_counting

    def _add_whole(self, parts: Iterator[tuple[Piece, Weights]]) -> None:
        with self._lock:
            try:
                super()._add_whole(parts)
            finally:
                self._shared = frozenset()

    @contextlib.contextmanager
    def _undoable(self, is_needed: bool = True) -> Iterator[None]:
        """For a change of several steps, of which a later one may be refused."""
        shared, before = self._shared, self._checkpoint() if is_needed else self._attributes()
        try:
            yield
        except BaseException:
            self._roll_back(before)
            raise
        finally:
            self._shared = shared

    def _attributes(self) -> dict[str, Any]:
        return {
            name: value.copy() if isinstance(value, list | dict) else value
            for name, value in vars(self).items()
        }

    def _checkpoint(self) -> dict[str, Any]:
        before = self._attributes()
        self._shared |= {id(inner) for inner in (self._template, *self._inners())}
        return before

    def _roll_back(self, checkpoint: dict[str, Any]) -> None:
        vars(self).update(checkpoint)

    def _parameters(self) -> dict[str, Any]:
        return {"summary": self._template, **self._settings()}

    def _shown_parameters(self) -> dict[str, Any]:
        return {name: value for name, value in self._settings().items() if value is not None}

    def __repr__(self) -> str:
        return super().__repr__().replace("(", f"({self._template._kind}, ", 1)

    def _saved_parameters(self) -> dict[str, Any]:
        return {"summary": described(self._template), **self._settings()}

    def _compared_parameters(self) -> dict[str, Any]:
        return self._settings() | {"summary": self._template._kind}

    @classmethod
    def _from_parameters(cls, saved: Fields) -> Self:
        summary = blank(saved.part("summary"), _WRAPPED) if saved.has("summary") else None
        return cls(**saved.mapping | {"summary": summary})

    def _inherit(self, parent: Self) -> None:
        self._template = parent._spawned()

    @property
    def _key(self) -> Secret:
        return self._template._secret

    def _under_key(self, secret: Secret) -> Self:
        stranger = self.spawn()
        stranger._template = self._template._under_key(secret)
        return stranger

    def _branch(self, label: bytes) -> None:
        for inner in (self._template, *self._inners()):
            inner._branch(label)

    def _check_mergeable(self) -> None:
        if self._is_counting:
            raise MergeError(
                f"a {self._kind} that goes by the count of items cannot merge, since the order of "
                "the two streams is unknown; give it times"
            )
        self._template._check_mergeable()

    def _check_merge(self, other: Self) -> None:
        super()._check_merge(other)
        self._template._check_merge(other._template)
        if None not in (self.now, other.now):
            for wrapper in (self, other):
                wrapper._check_mergeable()

    def _absorb(self, other: Self) -> None:
        if other.now is None:
            return
        self._accepted = None
        if self.now is None:
            vars(self).update({k: v for k, v in vars(other).items() if k != "_lock"})
            return
        with self._undoable():
            super()._absorb(other)

    def _nbytes(self) -> int:
        return sum(inner.nbytes for inner in self._inners())

    def _state(self) -> dict[str, Any]:
        return {
            "template": self._template._record(),
            "counting": self._is_counting,
            "now": None if self._now == -math.inf else self._now,
            **self._own_state(),
        }

    def _restore(self, state: Fields) -> None:
        template = type(self._template)._from_record(state.part("template"))
        require(described(template) == described(self._template), "its parts do not agree")
        require(not template._n, "its template is not empty")
        is_counting = state.flag("counting") if state.has("counting") else None
        require(self._is_counting in (None, is_counting), "its clock is of the wrong kind")
        self._template, self._is_counting = template, is_counting
        if state.has("now"):
            self._now = state.number("now", LATEST)
            is_count = self._now.is_integer() and 0 < self._now <= LARGEST_EXACT_INT
            require(is_counting is False or (is_counting and is_count), "its clock is impossible")
            with _as_impossible():
                self._check_times(self._now, self._now)
        require(state.has("now") or not self._n, "it has weight and no clock")
        self._restore_own(state)
        require(state.has("now") or not any(i._n for i in self._inners()), "it has no clock")

    def _restored(self, record: Fields, model: Any = None) -> Any:
        inner = restored_like(model or self._template, record)
        require(0 <= inner._n <= self._n * 1.001, "a part outweighs the whole")
        return inner

    def _check_fit(self, inners: list[Summary]) -> None:
        """Saved parts that a query will merge must be able to."""
        largest = max(inners, key=lambda inner: inner._n, default=None)
        with _as_impossible():
            for inner in inners:
                check_follows(largest, inner)


@contextlib.contextmanager
def _as_impossible() -> Iterator[None]:
    try:
        yield
    except (InputError, MergeError) as error:
        require(False, str(error))


def _template_of(summary: Any, wrapper: str) -> Any:
    """One with a hash key gets a new one, since a key is good for one stream."""
    if not isinstance(summary, Summary) or isinstance(summary, Timed):
        raise InputError(
            f"a {wrapper} wraps a summary such as sw.Quantiles(), not a {type_name(summary)}"
        )
    if summary.n or getattr(summary, "mass", 0) or getattr(summary, "missing", 0):
        raise InputError(f"the summary in a {wrapper} must be empty; spawn() gives an empty one")
    if summary._holds_secret:
        return summary._under_key(summary._secret if summary._secret.seeded else Secret.new())
    return summary.spawn()


def _plain_kind(item: Any) -> type | None:
    """Where a summary has taken one item of such a kind, it will take any other."""
    kind = type(item)
    if kind is int:
        return kind if abs(item) <= LARGEST_EXACT_INT else None
    if kind is float:
        return kind if item % 1 > 0 else None
    return kind if kind is str else None
