"""Frequency moments by sketch switching."""

import functools
from typing import Any, Self

import numpy as np

from seawall.core._answers import Estimate, Guarantee
from seawall.core._arguments import positive_number, small_share, whole_number
from seawall.core._errors import BudgetError, InputError
from seawall.core._fields import Fields, require
from seawall.core._jit import Array
from seawall.core._keys import Keys
from seawall.counting._distinct import Distinct
from seawall.moments._banks import Bank, SquareBank
from seawall.moments._plan import USUAL_MAX_QUERIES, Plan, checked_budget
from seawall.moments._priority_bank import LARGEST_ORDER, PriorityBank
from seawall.moments._stable_bank import SMALLEST_ORDER, StableBank
from seawall.moments._switching import SMALLEST_DELTA, SMALLEST_EPSILON, Switching, sized

USUAL_MAX_KEYS = 2**15

_KEYS_EPSILON = 0.05
_USUAL = {"flips": None, "max_queries": USUAL_MAX_QUERIES, "max_keys": None}


class Moment(Switching):
    """The sum of ``count**p`` over all items, even when the input reacts to the answers.

    It keeps independent copies of a sketch, and an answer that stays frozen until the truth has
    moved. Its size is fixed but large, so below some number of keys a dict is the better choice.

    Args:
        p: The order, from 0.05 to 6. The second is by far the fastest.
        epsilon: The largest relative error.
        delta: The chance that any answer passes it.
        flips: Allows deletions, for ``p`` up to 2. The answer may then change this many times,
            after which a query raises ``BudgetError``.
        max_queries: With ``flips``, the most queries that follow an update.
        max_keys: For ``p`` above 2, the most distinct keys, 32,768 by default. Past it, a query
            raises ``BudgetError``. The size grows as ``max_keys**(1 - 2 / p)``.
        seed: Makes runs repeatable, and lowers the guarantee to input fixed in advance.

    >>> import seawall as sw
    >>> squares = sw.Moment(2, epsilon=0.2)
    >>> squares.update_many(range(10_000), [3] * 10_000)
    >>> value, lower, upper = squares.estimate()
    >>> lower <= 90_000 <= upper
    True

    Reference: O. Ben-Eliezer, R. Jayaram, D. P. Woodruff and E. Yogev, "A Framework for
    Adversarially Robust Streaming Algorithms", PODS 2020.
    """

    _kind = "Moment"
    _deletion_hint = "; flips= allows deletions"

    def __init__(
        self,
        p: float,
        epsilon: float = 0.2,
        delta: float = 0.01,
        *,
        flips: int | None = None,
        max_queries: int = USUAL_MAX_QUERIES,
        max_keys: int | None = None,
        seed: int | None = None,
    ) -> None:
        super().__init__(seed)
        self._moment_order = _checked_order(p)
        self._epsilon = small_share("epsilon", epsilon, SMALLEST_EPSILON)
        self._delta = small_share("delta", delta, SMALLEST_DELTA)
        self._flips, self._max_queries = checked_budget(flips, max_queries)
        self._max_keys: int | None = None
        self._keys: Distinct | None = None
        if self._moment_order > 2:
            if flips is not None:
                raise InputError("flips allows deletions only for p up to 2")
            max_keys = USUAL_MAX_KEYS if max_keys is None else max_keys
            self._max_keys = whole_number("max_keys", max_keys, 1, 2**48)
        elif max_keys is not None:
            raise InputError("max_keys is for p above 2; this order takes any number of keys")
        budget = None if self._flips is None else (self._flips, self._max_queries)
        bank, plan = _sizing(self._moment_order, self._epsilon, self._delta, budget, self._max_keys)
        self._start(bank, plan, budget and self._max_queries)

    @property
    def guarantee(self) -> Guarantee:
        unless = ", or is refused" if self._flips or self._max_keys else ""
        return self._promise(f"the sum of abs(count)**{self._moment_order:g}", unless)

    def estimate(self) -> Estimate[float]:
        """The moment. For the norm, raise each part to the power ``1 / p``."""
        return self._answer()

    def _read(self, place: int) -> float:
        if self._max_keys and self._keys and self._keys.estimate().lower > self._max_keys:
            raise BudgetError(
                f"there are more than max_keys={self._max_keys:,} distinct keys, which is all "
                "that the copies were sized for"
            )
        return super()._read(place)

    def _parameters(self) -> dict[str, Any]:
        return {
            "p": self._moment_order,
            "epsilon": self._epsilon,
            "delta": self._delta,
            "flips": self._flips,
            "max_queries": self._max_queries,
            "max_keys": self._max_keys,
        }

    def _shown_parameters(self) -> dict[str, Any]:
        return {k: v for k, v in self._parameters().items() if k not in _USUAL or v != _USUAL[k]}

    def _fingerprints(self, keys: Keys) -> Array:
        if self._moment_order == 1 and self._flips is None:
            return np.zeros(keys.length, np.uint64)  # it is the total, whatever the keys are
        return super()._fingerprints(keys)

    def _include(self, fingerprints: Array, weights: Array, are_distinct: bool = False) -> None:
        if self._max_keys is not None:
            self._key_counter().update_many(fingerprints[weights > 0])
        super()._include(fingerprints, weights, are_distinct)

    def _key_counter(self) -> Distinct:
        if self._keys is None:
            self._keys = Distinct._keyed(_KEYS_EPSILON, self._secret.derive(b"keys"))
        return self._keys

    def _merge(self, other: Self) -> None:
        if other._copies is not None:
            self._keys = other._keys
        super()._merge(other)

    def _nbytes(self) -> int:
        return super()._nbytes() + (self._keys.nbytes if self._keys else 0)

    def _state(self) -> dict[str, Any]:
        return super()._state() | {"keys": self._keys and self._keys._record()}

    def _restore(self, state: Fields) -> None:
        super()._restore(state)
        self._keys = Distinct._from_record(state.part("keys")) if state.has("keys") else None
        require(self._keys or not (self._max_keys and self._n), "it has not counted its keys")


def _checked_order(p: Any) -> float:
    if p == 0:
        raise InputError("the moment of order 0 is the distinct count; use SwitchingDistinct")
    if not SMALLEST_ORDER <= (order := positive_number("p", p)) <= LARGEST_ORDER:
        raise InputError(f"p={p!r} is past the limits of {SMALLEST_ORDER:g} and {LARGEST_ORDER:g}")
    return order


@functools.lru_cache(maxsize=64)
def _sizing(
    p: float, epsilon: float, delta: float, budget: tuple[int, int] | None, max_keys: int | None
) -> tuple[Bank, Plan]:
    options: Any = SquareBank.options if p == 2 else functools.partial(StableBank.options, p)
    if max_keys is not None:
        options = functools.partial(PriorityBank.options, p, max_keys)
    return sized(options, p, epsilon, delta, budget)
