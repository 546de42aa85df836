"""Sketch switching over any estimator."""

import copy
import math
import threading
from collections.abc import Callable, Iterator
from typing import Any, Self

import numpy as np

from seawall.core import _arguments
from seawall.core._answers import Estimate, Guarantee
from seawall.core._canonical import Present
from seawall.core._columns import Piece
from seawall.core._errors import InputError, MergeError, type_name
from seawall.core._fields import Fields, require
from seawall.core._nesting import blank, described, restored_like
from seawall.core._secrets import Secret
from seawall.core._signed_summary import LinearSummary
from seawall.core._summary import Summary
from seawall.core._weights import Weights
from seawall.moments import _plan
from seawall.moments._copies import Copies, ForeignCopies, OwnCopies, feed
from seawall.moments._keyed import Keyed
from seawall.moments._switch import Switch
from seawall.moments._switching import inserted

_OWN_KINDS = ("Distinct", "AMS")


class SketchSwitching(Keyed):
    """Makes an estimator robust, by keeping independent copies of it and freezing its answer.

    A copy is only compared with the frozen answer. Once they are far apart, the copy's value
    becomes the answer and the next copy takes over, so no answer comes from an exposed copy.

    Args:
        factory: Makes an empty estimator: ``Distinct``, ``classic.AMS``, or any object with
            ``update(item)``, ``estimate()`` and fresh secret randomness. Only the first two can be
            saved, spawned or merged.
        epsilon: The largest relative error. It must leave room above that of a copy.
        delta: The chance that any answer passes it. seawall's own copies are sized to meet it.
        largest: The quantity never falls, and is 0 or between 1 and this. There is a copy for
            each step, and a query raises ``BudgetError`` once they run out.
        order: The quantity is the sum of ``count**order``. A ring of copies is then recycled,
            however long the stream. This is the default for seawall's own.
        flips: Allows deletions. The answer may change this many times, and then a query raises
            ``BudgetError``.
        max_queries: The most queries that follow an update, for copies of ``classic.AMS``.
        copy_epsilon: For your own estimator, the relative error of one copy.
        copy_delta: The chance that one copy passes that at any moment of a fixed stream.

    >>> import seawall as sw
    >>> squares = sw.SketchSwitching(lambda: sw.classic.AMS(0.1), epsilon=0.3, flips=20)
    >>> squares.update_many(["a", "b", "a"], [40, 4, -10])
    >>> value, lower, upper = squares.estimate()
    >>> lower <= 916 <= upper
    True
    """

    _kind = "SketchSwitching"

    def __init__(
        self,
        factory: Callable[[], Any],
        epsilon: float = 0.2,
        delta: float = 0.01,
        *,
        largest: float | None = None,
        order: float | None = None,
        flips: int | None = None,
        max_queries: int = _plan.USUAL_MAX_QUERIES,
        copy_epsilon: float | None = None,
        copy_delta: float | None = None,
    ) -> None:
        super().__init__(None)
        first = _made_by(factory)
        self._epsilon = _arguments.small_share("epsilon", epsilon, 1e-6)
        self._delta = _arguments.small_share("delta", delta, 1e-9)
        self._flips, self._max_queries = _plan.checked_budget(flips, max_queries)
        self._largest = None if largest is None else _arguments.positive_number("largest", largest)
        is_own = getattr(first, "_kind", None) in _OWN_KINDS
        if sum(choice is not None for choice in (largest, order, flips)) not in (1, 1 - is_own):
            raise InputError("give one of largest, order and flips, to say how the answer can move")
        if order is not None:
            order = float(order and _arguments.positive_number("order", order))
        self._copies: Copies
        if is_own:
            self._start_own(first, order, (copy_epsilon, copy_delta))
        else:
            self._moment_order = order
            self._start_foreign(ForeignCopies(factory, first), copy_epsilon, copy_delta)

    @property
    def guarantee(self) -> Guarantee:
        unless = "" if self._switch.plan.recycles and self._is_tracking else ", or is refused"
        promise = f"every answer is within a share {self._epsilon:g} of the truth{unless}"
        if isinstance(self._copies, OwnCopies):
            basis = self._copies.model.guarantee.basis
            return self._keyed_promise(self._epsilon, self._delta, promise, basis)
        statement = (
            f"With probability at least 1 - {self._delta:g}, {promise}, if the copies are "
            "independent, secret, and as accurate as copy_epsilon and copy_delta say."
        )
        return Guarantee(self._epsilon, self._delta, "black-box", "computational", statement)

    @property
    def copies(self) -> int:
        """How many copies there are."""
        return self._switch.plan.copies

    def estimate(self) -> Estimate[float]:
        """The frozen answer. Its bounds are worked out from it alone."""
        with self._settled():
            if not self._mass:
                return Estimate(0.0, 0.0, 0.0)
            return self._switch.answer(self._mass, self._started().read, self._restart)

    def update(self, item: Any, weight: float = 1) -> None:
        """Add one item. A weight counts as that many repeats."""
        if isinstance(self._copies, OwnCopies):
            super().update(item, weight)
        else:
            self.update_many([item], [weight])

    def __copy__(self) -> Self:
        if not isinstance(self._copies, ForeignCopies):
            return super().__copy__()
        with self._lock:
            twin = object.__new__(type(self))
            vars(twin).update(vars(self), _lock=threading.RLock(), _queue=[])
            twin._switch, twin._copies = copy.copy(self._switch), self._copies.detached()
            return twin

    def _start_own(self, first: Any, order: float | None, claims: tuple[Any, Any]) -> None:
        self._moment_order, self._is_tracking = first._moment_order, first._is_tracking
        if claims != (None, None) or order not in (None, self._moment_order):
            raise InputError(f"a {first._kind} states its own order, epsilon and delta")
        if self._flips and not isinstance(first, LinearSummary):
            raise InputError(f"flips is for deletions, which a {first._kind} cannot take")
        chance = self._delta / self._start(first.guarantee.epsilon)
        model = type(first)(first.guarantee.epsilon, min(first.guarantee.delta, chance))
        if first._secret.seeded:
            self._secret = first._secret.derive(b"switching")
        self._copies = OwnCopies(model, self._secret)

    def _start_foreign(self, copies: ForeignCopies, error: Any, chance: Any) -> None:
        if error is None or chance is None:
            raise InputError(f"give copy_epsilon and copy_delta for a {type_name(copies.taster)}")
        self._is_tracking = True
        uses = self._start(_arguments.share("copy_epsilon", error))
        if _arguments.share("copy_delta", chance) * uses > self._delta:
            raise InputError(
                f"up to {uses:,} copies will be relied on, so for delta={self._delta:g} copy_delta "
                f"must be at most {self._delta / uses:.2g}"
            )
        if chance:
            copies.check_independent()
        self._copies = copies

    def _start(self, error: float) -> int:
        """Make the plan, and give the number of chances that it has to fail."""
        room = (self._epsilon, *_plan.log_errors(error))
        order = self._moment_order or 0.0
        if self._flips is not None:
            plan = _plan.budgeted(*room, self._flips)
        elif self._largest is not None:
            plan = _plan.up_to(*room, max(1.0, self._largest))
        else:
            plan = _plan.ring(*room, order)
        if plan is None or plan.copies > _plan.MOST_COPIES:
            raise InputError(
                f"epsilon={self._epsilon:g} leaves too little room above a copy's {error:g}; "
                "make it about twice as large"
            )
        self._switch = Switch(plan, None if self._is_tracking else self._max_queries)
        if not self._is_tracking:
            return self._max_queries
        return math.ceil(_plan.most_flips(plan.step, order)) if plan.recycles else plan.copies

    def _started(self) -> Copies:
        if not self._copies.held:
            self._copies.held = list(map(self._copies.new, self._switch.generations().tolist()))
        return self._copies

    def _restart(self, place: int) -> None:
        self._copies.held[place] = self._copies.new(self._switch.active + self.copies)

    def _own(self, action: str, error: type[Exception] = InputError) -> OwnCopies:
        if not isinstance(self._copies, OwnCopies):
            raise error(f"a SketchSwitching of estimators from elsewhere cannot {action}")
        return self._copies

    def _under_key(self, secret: Secret) -> Self:
        stranger = super()._under_key(secret)
        stranger._own("be wrapped").secret = secret
        return stranger

    def _expose_key(self) -> None:
        super()._expose_key()
        self._own("be wrapped").secret = self._secret
        for held in self._copies.held:
            held._expose_key()

    def _snapshot(self) -> Self:
        with self._lock:
            self.estimate()
            return self.__copy__()

    def _settings(self) -> dict[str, Any]:
        return {
            "epsilon": self._epsilon,
            "delta": self._delta,
            "largest": self._largest,
            "flips": self._flips,
            "max_queries": self._max_queries,
        }

    def _parameters(self) -> dict[str, Any]:
        return {
            "factory": self._own("be spawned, merged or wrapped").model.spawn,
            **self._settings(),
        }

    def _saved_parameters(self) -> dict[str, Any]:
        return {"copy": described(self._own("be saved").model), **self._settings()}

    def _shown_parameters(self) -> dict[str, Any]:
        return {"epsilon": self._epsilon, "copies": self.copies}

    def _compared_parameters(self) -> dict[str, Any]:
        return self._saved_parameters()

    @classmethod
    def _from_parameters(cls, saved: Fields) -> Self:
        settings = {name: value for name, value in saved.mapping.items() if name != "copy"}
        return cls(blank(saved.part("copy"), _OWN_KINDS).spawn, **settings)

    def _checked_weight(self, weight: Any) -> int:
        whole = super()._checked_weight(weight)
        return whole if self._flips else inserted(whole, "; flips= allows deletions")

    def _inherit(self, parent: Self) -> None:
        self._secret = self._own("spawn").secret = parent._secret
        self._switch = parent._switch.spawn()

    def _add_whole(self, parts: Iterator[tuple[Piece, Weights]]) -> None:
        if isinstance(self._copies, OwnCopies):
            super()._add_whole(parts)
            return
        # Such copies cannot be rolled back, so the whole batch is tried out first.
        batch = [(piece, _ones(piece, weights)) for piece, weights in parts]
        with self._lock:
            self._check_mass(self._mass + sum(abs(w) for _, each in batch for w in each.tolist()))
            if len(batch) > 1:
                trial = self._copies.new(0)
                for part in batch:
                    feed(trial, *part)
            for part in batch:
                self._add(*part)

    def _prepare(self, piece: Piece) -> tuple[Any, Present]:
        """An estimator from elsewhere decides for itself what is an item."""
        return super()._prepare(piece) if isinstance(self._copies, OwnCopies) else (piece, None)

    def _fold(self, values: Any, weights: Any) -> None:
        self._started().add(self._switch.first_live_place, values, weights)

    def _check_mergeable(self) -> None:
        self._own("merge", MergeError)

    def _copy_to_merge(self, other: Self) -> Self:
        for summary in (self, other):
            if isinstance(summary, SketchSwitching):
                summary._check_mergeable()
        return super()._copy_to_merge(other)

    def _check_merge(self, other: Self) -> None:
        super()._check_merge(other)
        if other._mass:
            self._switch.check_merge(other._switch)

    def _merge(self, other: Self) -> None:
        if other._mass:
            self._switch.merge(other._switch)
            for mine, theirs in zip(self._started().held, other._started().held, strict=True):
                mine._absorb(theirs)

    def _nbytes(self) -> int:
        return self._copies.nbytes

    def _state(self) -> dict[str, Any]:
        return {
            "secret": self._secret.state(),
            "switch": self._switch.state(),
            "copies": [held._record() for held in self._copies.held],
        }

    def _restore(self, state: Fields) -> None:
        copies, parts = self._own("load"), state.parts("copies")
        self._secret = copies.secret = Secret.restore(state.part("secret"))
        self._switch.restore(state.part("switch"), self._mass)
        require(len(parts) == self.copies or not (parts or self._mass), "it lacks copies")
        pairs = zip(self._switch.generations().tolist(), parts, strict=False)
        copies.held = [restored_like(copies.new(generation), part) for generation, part in pairs]
        weights = (getattr(held, "_mass", held._n + held._missing) for held in copies.held)
        require(all(weight <= self._mass for weight in weights), "a copy passes its mass")


def _made_by(factory: Any) -> Any:
    if not callable(factory):
        raise InputError(f"factory must be a function or a class, not a {type_name(factory)}")
    first = factory()
    if not (hasattr(first, "update") and hasattr(first, "estimate")):
        raise InputError(f"a copy needs update() and estimate(), which a {type_name(first)} lacks")
    if isinstance(first, Summary) and first.n:
        raise InputError("the factory must make empty estimators")
    return first


def _ones(piece: Piece, weights: Weights) -> Any:
    return np.ones(len(piece), np.int64) if weights is None else weights
