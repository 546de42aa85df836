"""The items that are large beside the L2 norm."""

import math
from typing import Any, Self

import numpy as np

from seawall.core import _arguments
from seawall.core._answers import Estimate, Guarantee, Hitter
from seawall.core._canonical import key_of
from seawall.core._errors import BudgetError, InputError, MergeError
from seawall.core._fields import Fields, require
from seawall.core._jit import Array
from seawall.core._keys import Keys
from seawall.core._nesting import restored_like
from seawall.moments._buckets import check_bytes, fewest_buckets
from seawall.moments._keyed import Keyed
from seawall.moments._l2_table import L2Table
from seawall.moments._lookout import MOST_FLIPS, Lookout
from seawall.moments._moment import Moment
from seawall.moments._switching import SMALLEST_DELTA, inserted

_NORM_EPSILON = 0.3  # of the second moment, so the norm's bounds are a factor of 1.37 apart

# Shares of epsilon times the norm.
_SKETCH_ERROR = 0.4
_START_SKETCHING = 0.15
_LEAST_THRESHOLD = 0.1


class L2HeavyHitters(Keyed):
    """Items whose counts are large beside the L2 norm, the root of the sum of the squared counts.

    Among a billion items that come once, it finds one that comes 10,000 times, which
    ``HeavyHitters`` cannot. A table counts the larger items exactly. What it drops goes to copies
    of a CountSketch, which switch each time one finds an item that the table must take back.

    Args:
        epsilon: The largest error in any count, as a share of the norm.
        delta: The chance that any answer passes it.
        copies: How many switches may come before the norm has grown. After more, queries can
            raise ``BudgetError`` until it has.
        seed: Makes runs repeatable, and lowers the guarantee to input fixed in advance.

    >>> import seawall as sw
    >>> pages = sw.L2HeavyHitters(epsilon=0.1)
    >>> pages.update_many(range(100_000))
    >>> pages.update("/login", 300)
    >>> [hitter.item for hitter in pages.heavy(0.5)]
    ['/login']
    """

    _kind = "L2HeavyHitters"

    def __init__(
        self,
        epsilon: float = 0.1,
        delta: float = 0.01,
        *,
        copies: int = 16,
        seed: int | None = None,
    ) -> None:
        super().__init__(seed)
        self._epsilon = _arguments.small_share("epsilon", epsilon, 0.001)
        self._delta = _arguments.small_share("delta", delta, 2 * SMALLEST_DELTA)
        self._copies = _arguments.whole_number("copies", copies, 1, MOST_FLIPS)
        self._keep = math.ceil(64 / self._epsilon**2)
        # A copy must not understate any of the items that first grow too large, all at one time.
        chance = self._delta / 2 / MOST_FLIPS / (2 / self._epsilon**2)
        self._buckets = fewest_buckets(1 / (2 * (_SKETCH_ERROR * self._epsilon) ** 2), chance)
        check_bytes(8 * self._copies * self._buckets.size)
        self._table = L2Table()
        self._squares: Moment | None = None
        self._lookout: Lookout | None = None
        self._ranking: tuple[Array, Estimate[float]] | None = None

    @property
    def guarantee(self) -> Guarantee:
        return self._keyed_promise(
            self._epsilon,
            self._delta,
            "every item's count lies between its bounds, which are at most a share "
            f"{self._epsilon:g} of the L2 norm apart, or the query is refused",
        )

    def count(self, item: Any) -> Estimate[float]:
        """The total weight of any item. The value is the weight known for sure."""
        keys = key_of(item)
        with self._settled():
            self._ranked()
            return self._count_at(int(self._table.find(keys)[0]))

    def norm(self) -> Estimate[float]:
        """The L2 norm of the counts. Its bounds are at most a factor of 1.37 apart."""
        with self._settled():
            return self._norm()

    def top(self, k: int = 10) -> list[Hitter]:
        """Up to ``k`` of the largest items, of those that surely outweigh all that were dropped."""
        k = _arguments.whole_number("k", k)
        with self._settled():
            entries = self._ranked()[0][:k]
            return self._hitters(entries[self._table.seen[entries] > self._table.floor])

    def heavy(self, share: float) -> list[Hitter]:
        """Every item whose count is at least this share of the L2 norm, largest first.

        None is missed. Items down to ``0.73 * share - epsilon`` of the norm may be listed too.
        """
        share = _arguments.share("share", share)
        with self._settled():
            (entries, norm), table = self._ranked(), self._table
            least = share * norm.lower * (1 - 1e-12)
            if table.floor and table.floor >= least:
                raise InputError(
                    f"items with a share of {share:g} may have been dropped; ask for at least "
                    f"epsilon={self._epsilon:g}, or use a smaller epsilon"
                )
            return self._hitters(entries[(table.seen + 1.0 * table.unseen)[entries] >= least])

    def _ranked(self) -> tuple[Array, Estimate[float]]:
        table = self._table
        if self._ranking is None:
            self._ranking = np.lexsort((-table.unseen, -table.seen)), self._norm()
        if table.floor > self._epsilon * self._ranking[1].lower:
            raise BudgetError(
                f"dropped items may weigh {table.floor:,}, which is past epsilon: more of them "
                f"crept up than copies={self._copies} can follow"
            )
        return self._ranking

    def _hitters(self, entries: Array) -> list[Hitter]:
        keys = self._table.keys
        return [Hitter(keys.item(entry), self._count_at(entry)) for entry in entries.tolist()]

    def _count_at(self, entry: int) -> Estimate[float]:
        table = self._table
        seen, unseen = (table.seen[entry], table.unseen[entry]) if entry >= 0 else (0, table.floor)
        return Estimate(int(seen), int(seen), int(seen) + int(unseen))

    def _sure_norm(self) -> tuple[float, float]:
        """Bounds from the table alone, which expose no copy."""
        seen = self._table.seen.astype(np.float64)
        dropped = float(self._n - int(self._table.seen.sum()))
        most = np.square(seen + self._table.unseen).sum() + self._table.floor * dropped
        return math.sqrt(seen @ seen + dropped), math.sqrt(most)

    def _norm(self) -> Estimate[float]:
        lower, upper = self._sure_norm()
        if upper**2 > lower**2 * (1 + _NORM_EPSILON) / (1 - _NORM_EPSILON):
            squares = self._moment().estimate()
            lower, upper = max(lower, squares.lower**0.5), min(upper, squares.upper**0.5)
        return Estimate((lower + upper) / 2, lower, upper)

    def _moment(self) -> Moment:
        self._squares = self._squares or self._new_moment()
        return self._squares

    def _new_moment(self) -> Moment:
        return Moment(2, _NORM_EPSILON, self._delta / 2)._under_key(self._secret.derive(b"norm"))

    def _snapshot(self) -> Self:
        with self._settled():
            self._norm()
            return self.__copy__()

    def _parameters(self) -> dict[str, Any]:
        return {"epsilon": self._epsilon, "delta": self._delta, "copies": self._copies}

    def _checked_weight(self, weight: Any) -> int:
        return inserted(super()._checked_weight(weight))

    def _inherit(self, parent: Self) -> None:
        super()._inherit(parent)
        self._squares = parent._squares and parent._squares.spawn()

    def _fold(self, values: Keys, weights: Array) -> None:
        values, weights = values.take(weights > 0), weights[weights > 0]
        self._ranking = None
        self._moment()._add_prepared(values, None, len(weights), weights)
        self._moment()._settled()
        self._table.add(values, weights)

    def _add_prepared(self, *batch: Any) -> None:
        super()._add_prepared(*batch)
        self._make_room()

    def _make_room(self) -> None:
        table = self._table
        if len(table.seen) <= 2 * self._keep:
            return
        entries = table.all_but_the_largest(self._keep)
        keys, seen = table.keys.take(entries), table.seen[entries]
        sure = int(max(table.floor, (seen + table.unseen[entries]).max()))
        if self._lookout is None:
            least = sure / (_START_SKETCHING * self._epsilon)
            if self._sure_norm()[0] >= least or self._norm().lower >= least:
                table.drop(entries, sure)
                return
            self._lookout = self._new_lookout()
        self._drop_watching(self._lookout, entries, keys, seen, sure)

    def _drop_watching(
        self, lookout: Lookout, entries: Array, keys: Keys, seen: Array, sure: int
    ) -> None:
        table, norm = self._table, self._norm()
        allowed = math.floor(self._epsilon * norm.lower * (1 - 1e-9))
        missed = math.inf if lookout.missed is None else lookout.missed
        threshold = allowed - missed - _SKETCH_ERROR * self._epsilon * norm.upper
        floor, is_large, is_exposed = sure, np.zeros(len(entries), bool), False
        if sure > allowed and threshold >= _LEAST_THRESHOLD * allowed:
            earlier = lookout.read(keys).clip(0)
            is_large, is_near = (earlier + 1.0 * seen > threshold * s for s in (1, 0.5))
            lookout.watch(keys.take(is_near), (earlier + seen)[is_near], self._keep // 2)
            is_exposed = bool(is_large.any())
            if is_large.sum() <= self._keep // 2:
                floor = int(max(table.floor, allowed))
            else:
                is_large[:] = False
        lookout.add(keys.take(~is_large), seen[~is_large])
        table.drop(entries[~is_large], floor)
        if is_exposed:
            table.take_back(lookout.flip(floor))

    def _new_lookout(self) -> Lookout:
        secret = self._secret.derive(b"lookout")
        return Lookout(secret, self._buckets, self._copies, int(self._table.floor))

    def _check_mergeable(self) -> None:
        raise MergeError(
            "shards of L2HeavyHitters cannot merge once they sketch what they drop, since each "
            "would miss an item that is spread over them"
        )

    def _check_merge(self, other: Self) -> None:
        super()._check_merge(other)
        if self._n and other._n and (self._lookout or other._lookout):
            self._check_mergeable()
        if other._n:
            self._moment()._check_merge(other._moment())

    def _merge(self, other: Self) -> None:
        if other._n:
            self._moment()._absorb(other._moment())
            self._table.merge(other._table)
            self._lookout, self._ranking = other._lookout, None

    def _absorb(self, other: Self) -> None:
        super()._absorb(other)
        self._make_room()

    def _nbytes(self) -> int:
        parts = (self._table, self._squares, self._lookout)
        return sum(part.nbytes for part in parts if part is not None)

    def _state(self) -> dict[str, Any]:
        return {
            "secret": self._secret.state(),
            "table": self._table.state(),
            "squares": (self._squares or self._new_moment())._record(),
            "lookout": self._lookout and self._lookout.state(),
        }

    def _restore(self, state: Fields) -> None:
        self._secret = self._secret.restore(state.part("secret"))
        self._table.restore(state.part("table"), self._n)
        require(len(self._table.seen) <= 2 * self._keep, "it has too many counters")
        squares = restored_like(self._new_moment(), state.part("squares"))
        require(squares._mass == squares._n == self._n, "its norm does not fit it")
        self._squares, self._lookout, self._ranking = squares, None, None
        if state.has("lookout"):
            self._lookout = self._new_lookout()
            self._lookout.restore(state.part("lookout"), int(self._table.floor), self._keep // 2)
