"""Sketch switching over copies that are the rows of one array."""

import threading
from collections.abc import Callable, Iterable, Iterator
from typing import Any, Self

import numpy as np

from seawall.core._answers import Estimate, Guarantee
from seawall.core._columns import PIECE_LENGTH, Piece
from seawall.core._errors import BudgetError, InputError, MergeError
from seawall.core._fields import Fields, require
from seawall.core._jit import Array
from seawall.core._keys import Keys
from seawall.core._signed_summary import added_up
from seawall.core._weights import Weights
from seawall.moments import _plan
from seawall.moments._banks import Bank, Option
from seawall.moments._buckets import check_bytes
from seawall.moments._draws import draws
from seawall.moments._keyed import Keyed
from seawall.moments._plan import Plan
from seawall.moments._switch import Switch
from seawall.moments._totals import MOST_KEYS, Totals

EXACT_KEYS = 256
SMALLEST_EPSILON = 0.001
SMALLEST_DELTA = 1e-9

# Shares of the room. With one of them, the number of flips is known before the plan is.
_LEAST_STEPS = (0.25, 0.4)
_ROUNDING_SHARE = 0.002


def sized(
    options: Callable[[float], Iterable[Option]],
    order: float,
    epsilon: float,
    delta: float,
    budget: tuple[int, int] | None,
) -> tuple[Bank, Plan]:
    """The cheapest copies and plan. Saved states depend on the result, so it must not change.

    A ring shares delta between its flips. With deletions a copy can be shown any number of
    unrelated vectors, so delta is shared between the queries.
    """
    choices = []
    for share in _LEAST_STEPS[: 1 if budget else None]:
        least_step = share * _plan.room(epsilon)
        chance = delta / (budget[1] if budget else _plan.most_flips(least_step, order))
        for bank, over, under in options(chance):
            if budget:
                plan = _plan.budgeted(epsilon, over, under, budget[0])
            else:
                plan = _plan.ring(epsilon, over, under, order)
            if plan is not None and plan.step >= least_step:
                choices.append((bank, plan))
    if not choices:
        raise InputError(f"epsilon={epsilon:g} needs copies past the limit on size")
    bank, plan = min(choices, key=lambda choice: _cost(*choice))
    check_bytes(plan.copies * bank.size * np.dtype(bank.dtype).itemsize)
    return bank, plan


def _cost(bank: Bank, plan: Plan) -> float:
    """Memory, times the work for one key to a power a little under 1."""
    return float(plan.copies * bank.size * (plan.copies * bank.work) ** 0.75)


class Switching(Keyed):
    """It counts exactly while there are few keys, since an exact answer exposes nothing."""

    _moment_order: float
    _epsilon: float
    _delta: float
    _deletion_hint = ""

    def _start(self, bank: Bank, plan: Plan, max_queries: int | None = None) -> None:
        self._bank, self._switch = bank, Switch(plan, max_queries)
        self._exact = np.empty(0, np.uint64), np.empty(0, np.int64)
        self._copies: Array | None = None
        self._totals: Totals | None = None  # of a batch whose end has not yet come

    def _answer(self) -> Estimate[float]:
        with self._settled():
            if self._copies is not None:
                return self._switch.answer(self._mass, self._read, self._restart)
            total = float((np.abs(self._exact[1]).astype(np.float64) ** self._moment_order).sum())
            return Estimate(total, total, total)

    def _promise(self, quantity: str, unless: str = "") -> Guarantee:
        promise = f"every answer is within a share {self._epsilon:g} of {quantity}{unless}"
        return self._keyed_promise(self._epsilon, self._delta, promise)

    def _read(self, place: int) -> float:
        assert self._copies is not None
        value = self._bank.estimate(self._copies[place])
        has_deleted = self._mass > self._n + self._missing
        if not (has_deleted and (residue := self._bank.residue(self._mass))):
            return value
        if residue > _ROUNDING_SHARE * max(value, 1.0):
            raise BudgetError(
                f"so much has been deleted that rounding could outweigh what is left at "
                f"p={self._moment_order:g}; the second moment has no rounding"
            )
        return value if value > 50 * _ROUNDING_SHARE else 0.0  # a count is whole

    def _restart(self, place: int) -> None:
        assert self._copies is not None
        self._copies[place] = 0

    def _snapshot(self) -> Self:
        """The answer is settled first, or each snapshot would expose the same copy again."""
        with self._lock:
            self._answer()
            return self.__copy__()

    def _checked_weight(self, weight: Any) -> int:
        whole = super()._checked_weight(weight)
        return whole if self._switch.plan.deletions else inserted(whole, self._deletion_hint)

    def _inherit(self, parent: Self) -> None:
        super()._inherit(parent)
        self._switch = parent._switch.spawn()

    def _fold(self, values: Keys, weights: Array) -> None:
        fingerprints = self._fingerprints(values)
        if self._totals is None and len(weights) < PIECE_LENGTH // 64:
            self._include(fingerprints, weights)
            return
        while len(weights):
            self._totals = self._totals or Totals(min(MOST_KEYS, 64 * len(weights)))
            done = self._totals.add(fingerprints, weights)
            fingerprints, weights = fingerprints[done:], weights[done:]
            if len(weights):
                self._include_totals()

    def _include_totals(self) -> None:
        if self._totals is not None:
            totals, self._totals = self._totals, None
            self._include(*totals.contents(), are_distinct=True)

    def _add_whole(self, parts: Iterator[tuple[Piece, Weights]]) -> None:
        super()._add_whole(parts)
        self._settled()

    def _settled(self) -> threading.RLock:
        with super()._settled():
            self._include_totals()
        return self._lock

    def _include(self, fingerprints: Array, weights: Array, are_distinct: bool = False) -> None:
        if self._copies is None and len(self._exact[0]):
            fingerprints = np.concatenate([self._exact[0], fingerprints])
            weights, are_distinct = np.concatenate([self._exact[1], weights]), False
        if not len(weights):
            return
        if are_distinct and self._bank.is_linear and np.count_nonzero(weights) > EXACT_KEYS:
            fingerprints, weights = fingerprints[weights != 0], weights[weights != 0]
        else:
            fingerprints, weights = added_up(fingerprints, weights)
        if self._copies is None and len(weights) <= EXACT_KEYS:
            self._exact = fingerprints, weights
            return
        first, bank = self._switch.first_live_place, self._bank
        live, generations = self._sketched()[first:], self._switch.generations()[first:]
        for places, keys, drawn in draws(self._secret, fingerprints, generations, bank.blocks):
            bank.add_to_each(live[places], drawn, fingerprints[keys], weights[keys])

    def _sketched(self) -> Array:
        if self._copies is None:
            self._copies = np.zeros((self._switch.plan.copies, self._bank.size), self._bank.dtype)
            self._exact = self._exact[0][:0], self._exact[1][:0]
        return self._copies

    def _check_mergeable(self) -> None:
        if not self._bank.is_linear:
            raise MergeError(
                "above p=2 a summary keeps a sample, which can miss a key that is spread over "
                "shards, so it cannot merge"
            )

    def _check_merge(self, other: Self) -> None:
        super()._check_merge(other)
        if other._copies is not None:
            if self._copies is not None:
                self._check_mergeable()
            self._switch.check_merge(other._switch)

    def _merge(self, other: Self) -> None:
        if other._copies is None:
            self._include(*other._exact)
            return
        self._switch.merge(other._switch)
        if self._copies is None:
            self._copies, exact, self._exact = other._copies, self._exact, other._exact
            self._include(*exact)
        else:
            self._copies = self._bank.merged(self._copies, other._copies)

    def _nbytes(self) -> int:
        """It depends on the input alone, and not on the key."""
        copies = 0 if self._copies is None else self._copies.nbytes
        return copies + sum(part.nbytes for part in self._exact) + len(self._secret.key)

    def _state(self) -> dict[str, Any]:
        return {
            "secret": self._secret.state(),
            "switch": self._switch.state(),
            "fingerprints": self._exact[0],
            "counts": self._exact[1],
            "copies": None if self._copies is None else self._copies.flatten(),
        }

    def _restore(self, state: Fields) -> None:
        self._secret = self._secret.restore(state.part("secret"))
        self._switch.restore(state.part("switch"), self._mass)
        fingerprints = state.array("fingerprints", "u8")
        counts = state.array("counts", "i8", length=len(fingerprints))
        require((fingerprints[1:] > fingerprints[:-1]).all(), "its keys are out of order")
        require(len(counts) <= EXACT_KEYS * (not state.has("copies")), "it has too many keys")
        require(sum(map(abs, counts.tolist())) <= self._mass, "its counts pass its mass")
        require(
            (counts != 0 if self._switch.plan.deletions else counts > 0).all(), "a count is bad"
        )
        require(state.has("copies") or sum(counts.tolist()) == self._n, "its counts miss its total")
        self._exact, self._copies, self._totals = (fingerprints, counts), None, None
        if state.has("copies"):
            size = self._bank.size
            flat = state.array("copies", self._bank.dtype, length=self._switch.plan.copies * size)
            self._copies = flat.reshape(-1, size)
            require(state.trusted or self._bank.are_possible(self._copies), "a copy is impossible")


def inserted(weight: int, hint: str = "") -> int:
    if weight < 0:
        raise InputError(f"a weight must not be negative here, as {weight} is{hint}")
    return weight
