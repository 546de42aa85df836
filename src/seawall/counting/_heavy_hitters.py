"""The most frequent items."""

import math
from typing import Any, Self

import numpy as np

from seawall.core import _arguments
from seawall.core._answers import Estimate, Guarantee, Hitter
from seawall.core._canonical import Present, canonical, key_of
from seawall.core._columns import Piece
from seawall.core._errors import InputError
from seawall.core._fields import Fields
from seawall.core._item_summary import ItemSummary
from seawall.core._jit import Array
from seawall.core._keys import Keys
from seawall.core._weights import Weights
from seawall.counting._counters import Counters

SMALLEST_EPSILON = 1e-7


class HeavyHitters(ItemSummary[Keys]):
    """The most frequent items and their counts, for any input at all.

    Its answers use no randomness, so there is nothing to learn from them or from its state. It
    keeps at most ``2 / epsilon`` items, and is exact while no more than that are distinct.

    Args:
        epsilon: The largest error in any count, as a share of the total weight.

    >>> import seawall as sw
    >>> pages = sw.HeavyHitters()
    >>> pages.update_many(["/home", "/cart", "/home"])
    >>> pages.update("/login", weight=7)
    >>> pages.top(1)
    [Hitter(item='/login', count=Estimate(value=7, lower=7, upper=7))]
    >>> [hitter.item for hitter in pages.heavy(0.2)]
    ['/login', '/home']

    Reference: J. Misra and D. Gries, "Finding Repeated Elements", 1982.
    """

    _kind = "HeavyHitters"

    def __init__(self, epsilon: float = 0.001) -> None:
        super().__init__()
        self._epsilon = _arguments.small_share("epsilon", epsilon, SMALLEST_EPSILON)
        self._counters = Counters(keep=math.ceil(1 / self._epsilon))
        self._ranking: Array | None = None

    @property
    def guarantee(self) -> Guarantee:
        return Guarantee(
            epsilon=self._epsilon,
            delta=0.0,
            adversary="white-box",
            basis="deterministic",
            statement=(
                "At every moment, every item's true count lies between its bounds, which are at "
                f"most a share {self._epsilon:g} of the total weight apart."
            ),
        )

    def count(self, item: Any) -> Estimate[float]:
        """The total weight of any item, frequent or not. The value is the weight known for sure."""
        keys = key_of(item)
        with self._settled():
            return self._count_at(int(self._counters.find(keys)[0]))

    def top(self, k: int = 10) -> list[Hitter]:
        """Up to ``k`` items with the largest counts, largest first.

        An item is listed only if it surely outweighs every item that the summary has dropped, so
        a long stream in which nothing stands out gives an empty list.
        """
        k = _arguments.whole_number("k", k)
        with self._settled():
            entries = self._ranked()[:k]
            return self._hitters(entries[self._counters.seen[entries] > self._counters.floor])

    def heavy(self, share: float) -> list[Hitter]:
        """Every item with at least this share of the total weight, largest first.

        None is missed. An item up to epsilon below the share may be listed too; its lower bound
        shows that it is in doubt.
        """
        share = _arguments.share("share", share)
        with self._settled():
            if not self._n:
                return []
            counters = self._counters
            stretch = 1 + self._rounding()
            if counters.floor and counters.floor * stretch / self._n >= share:
                raise InputError(
                    f"items with a share of {share:g} may have been dropped; ask for at least "
                    f"epsilon={self._epsilon:g}, or use a smaller epsilon"
                )
            entries = self._ranked()
            upper = (counters.seen + counters.unseen)[entries]
            return self._hitters(entries[upper * stretch / self._n >= share])

    def _ranked(self) -> Array:
        if self._ranking is None:
            self._ranking = np.lexsort((-self._counters.unseen, -self._counters.seen))
        return self._ranking

    def _hitters(self, entries: Array) -> list[Hitter]:
        keys = self._counters.keys
        return [Hitter(keys.item(entry), self._count_at(entry)) for entry in entries.tolist()]

    def _count_at(self, entry: int) -> Estimate[float]:
        counters = self._counters
        seen = counters.seen[entry].item() if entry >= 0 else 0
        upper = seen + counters.unseen[entry].item() if entry >= 0 else counters.floor
        rounding = self._rounding()
        return Estimate(seen, seen * (1 - rounding), upper * (1 + rounding))

    def _rounding(self) -> float:
        """The share by which sums of fractional weights may be off."""
        return (self._arrivals + 1) * 2.0**-51 if isinstance(self._n, float) else 0

    def _parameters(self) -> dict[str, Any]:
        return {"epsilon": self._epsilon}

    def _prepare(self, piece: Piece) -> tuple[Keys, Present]:
        return canonical(piece)

    def _fold(self, values: Keys, weights: Weights) -> None:
        self._ranking = None
        self._counters.add(values, weights)

    def _merge(self, other: Self) -> None:
        self._ranking = None
        self._counters.merge(other._counters)

    def _scale_weights(self, factor: float) -> None:
        self._n, self._missing, self._ranking = self._n * factor, self._missing * factor, None
        self._counters.scale(factor, self._n)

    def _nbytes(self) -> int:
        return self._counters.nbytes

    def _state(self) -> dict[str, Any]:
        return self._counters.state()

    def _restore(self, state: Fields) -> None:
        self._ranking = None
        self._counters.restore(state, self._n)
