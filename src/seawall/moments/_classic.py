"""The classic linear sketches, which are right only for input that is fixed in advance."""

import math
from abc import abstractmethod
from typing import Any, ClassVar, Self

import numpy as np

from seawall.core import _arguments
from seawall.core._answers import Estimate, Guarantee, Hitter
from seawall.core._canonical import canonical, key_of
from seawall.core._columns import pieces
from seawall.core._errors import InputError
from seawall.core._fields import Fields, require
from seawall.core._jit import Array
from seawall.core._keys import Keys
from seawall.core._signed_summary import LinearSummary
from seawall.moments._buckets import Buckets, check_bytes, fewest_buckets, width_for
from seawall.moments._draws import draws
from seawall.moments._keyed import Keyed

_ONLY_COPY = np.zeros(1, np.uint64)
SMALLEST_DELTA = 1e-15


class _Classic(Keyed, LinearSummary[Keys]):
    _is_signed: ClassVar[bool] = True
    _is_tracking = False

    def __init__(self, epsilon: float, delta: float, seed: int | None) -> None:
        super().__init__(seed)
        self._epsilon = _arguments.small_share("epsilon", epsilon, 1e-8)
        self._delta = _arguments.small_share("delta", delta, SMALLEST_DELTA)
        self._buckets = self._shape()
        check_bytes(8 * self._buckets.size)
        self._counters = np.zeros(self._buckets.size, np.int64)
        self._squares: float | None = None

    @property
    def guarantee(self) -> Guarantee:
        statement = (
            f"For input that is fixed in advance, each answer by itself has a chance of at least "
            f"1 - {self._delta:g} that {self._promise()}, if SipHash-1-3 and AES are pseudorandom."
        )
        return Guarantee(self._epsilon, self._delta, "oblivious", "computational", statement)

    @abstractmethod
    def _shape(self) -> Buckets: ...

    @abstractmethod
    def _promise(self) -> str: ...

    def _second_moment(self) -> float:
        if self._squares is None:
            self._squares = self._buckets.second_moment(self._counters)
        return self._squares

    def _draws(self, keys: Keys) -> Any:
        return draws(self._secret, self._fingerprints(keys), _ONLY_COPY, self._buckets.blocks)

    def _parameters(self) -> dict[str, Any]:
        return {"epsilon": self._epsilon, "delta": self._delta}

    def _fold(self, values: Keys, weights: Array) -> None:
        self._squares = None
        for _, part, drawn in self._draws(values):
            self._buckets.add(self._counters, drawn[0], weights[part], self._is_signed)

    def _merge(self, other: Self) -> None:
        self._counters, self._squares = self._counters + other._counters, None

    def _negate(self) -> None:
        self._counters = -self._counters

    def _nbytes(self) -> int:
        return self._counters.nbytes

    def _state(self) -> dict[str, Any]:
        return {"secret": self._secret.state(), "counters": self._counters.copy()}

    def _restore(self, state: Fields) -> None:
        self._secret = self._secret.restore(state.part("secret"))
        counters = state.array("counters", "i8", length=self._buckets.size)
        in_range = -self._mass <= int(counters.min()) and int(counters.max()) <= self._mass
        require(in_range, "a counter passes its mass")
        self._counters, self._squares = counters, None


class AMS(_Classic):
    """The second moment, which is the sum of the squared counts, with deletions. Not robust.

    Args:
        epsilon: The largest relative error.
        delta: The chance that any one answer passes it.
        seed: Makes runs repeatable.

    >>> import seawall as sw
    >>> sketch = sw.classic.AMS()
    >>> sketch.update("a", 5)
    >>> sketch.update("a", -2)
    >>> sketch.estimate().value
    9.0

    Reference: N. Alon, Y. Matias and M. Szegedy, "The Space Complexity of Approximating the
    Frequency Moments", 1996, in the form with buckets of M. Thorup and Y. Zhang, 2004.
    """

    _kind = "AMS"
    _moment_order = 2.0

    def __init__(
        self, epsilon: float = 0.05, delta: float = 0.01, *, seed: int | None = None
    ) -> None:
        super().__init__(epsilon, delta, seed)

    def estimate(self) -> Estimate[float]:
        """The sum of the squares of the counts."""
        with self._settled():
            value = self._second_moment()
        return Estimate(value, value / (1 + self._epsilon), value / (1 - self._epsilon))

    def _shape(self) -> Buckets:
        return fewest_buckets(2 / self._epsilon**2, self._delta)

    def _promise(self) -> str:
        return f"it is within a share {self._epsilon:g} of the sum of the squared counts"


class _OfCounts(_Classic):
    def count(self, item: Any) -> Estimate[float]:
        """The net weight of any item."""
        keys = key_of(item)
        with self._settled():
            return self._with_bounds(int(self._counts(keys)[0]))

    def heavy(self, share: float, among: Any) -> list[Hitter]:
        """The items of ``among`` that may reach this share of what epsilon is a share of.

        The largest comes first. A linear sketch keeps no items, so it must be offered some.
        """
        share, found = _arguments.share("share", share), {}
        for piece in pieces(among):
            keys = canonical(piece)[0]
            with self._settled():
                counts, least = self._counts(keys), self._least_heavy(share)
                for at in np.flatnonzero((np.abs(counts) >= least) & (counts != 0)).tolist():
                    found[keys.item(at)] = self._with_bounds(int(counts[at]))
        return sorted(map(Hitter, found, found.values()), key=lambda hit: -abs(hit.count.value))

    def _counts(self, keys: Keys) -> Array:
        parts = [self._read(drawn[0]) for _, _, drawn in self._draws(keys)]
        return np.concatenate([np.empty(0, np.int64), *parts])

    @abstractmethod
    def _read(self, drawn: Array) -> Array: ...

    @abstractmethod
    def _with_bounds(self, value: int) -> Estimate[float]: ...

    @abstractmethod
    def _least_heavy(self, share: float) -> float: ...


class CountSketch(_OfCounts):
    """Each item's count to within a share of the L2 norm, with deletions. Not robust.

    Args:
        epsilon: The largest error in a count, as a share of the root of the sum of the squared
            counts.
        delta: The chance that any one answer passes it.
        seed: Makes runs repeatable.

    >>> import seawall as sw
    >>> sketch = sw.classic.CountSketch()
    >>> sketch.update_many(["a", "b", "a"], [90, 3, -10])
    >>> [(item, count.value) for item, count in sketch.heavy(0.5, among=["a", "b", "c"])]
    [('a', 80)]

    Reference: M. Charikar, K. Chen and M. Farach-Colton, "Finding Frequent Items in Data
    Streams", 2002.
    """

    _kind = "CountSketch"

    def __init__(
        self, epsilon: float = 0.05, delta: float = 0.01, *, seed: int | None = None
    ) -> None:
        super().__init__(epsilon, delta, seed)

    def _shape(self) -> Buckets:
        # Half of delta is for the norm, whose square the same rows give within this share.
        return fewest_buckets(2 / self._norm_error**2, self._delta / 2)

    @property
    def _norm_error(self) -> float:
        return min(0.5, math.sqrt(2) * self._epsilon)

    def _promise(self) -> str:
        return f"a count is within {self._epsilon:g} of the L2 norm of all counts"

    def _read(self, drawn: Array) -> Array:
        return self._buckets.medians(self._counters, drawn)

    def _with_bounds(self, value: int) -> Estimate[float]:
        error = math.floor(self._error())
        return Estimate(value, value - error, value + error)

    def _least_heavy(self, share: float) -> float:
        return share * math.sqrt(self._second_moment() / (1 + self._norm_error)) - self._error()

    def _error(self) -> float:
        return self._epsilon * math.sqrt(self._second_moment() / (1 - self._norm_error))


class CountMin(_OfCounts):
    """Each item's count to within a share of the total, with deletions. Not robust.

    It never understates a count. No item may be deleted more often than it was inserted, and a
    query raises ``InputError`` if that shows.

    Args:
        epsilon: The largest error in a count, as a share of the net weight.
        delta: The chance that any one answer passes it.
        seed: Makes runs repeatable.

    >>> import seawall as sw
    >>> sketch = sw.classic.CountMin()
    >>> sketch.update_many(["a", "b", "a"], [90, 3, -10])
    >>> sketch.count("a")
    Estimate(value=80, lower=80, upper=80)

    Reference: G. Cormode and S. Muthukrishnan, "An Improved Data Stream Summary: The Count-Min
    Sketch and its Applications", 2005.
    """

    _kind = "CountMin"
    _is_signed = False

    def __init__(
        self, epsilon: float = 0.001, delta: float = 0.01, *, seed: int | None = None
    ) -> None:
        super().__init__(epsilon, delta, seed)

    def _shape(self) -> Buckets:
        width = width_for(math.e / self._epsilon)
        return Buckets(math.ceil(-math.log(self._delta, width * self._epsilon)), width)

    def _promise(self) -> str:
        return (
            f"a count is overstated by at most {self._epsilon:g} of the net weight, while no "
            "count is negative"
        )

    def _read(self, drawn: Array) -> Array:
        if self._mass > self._n + self._missing and self._counters.min() < 0:
            raise InputError(
                "an item has been deleted more often than it was inserted; CountSketch allows that"
            )
        return np.asarray(self._buckets.read(self._counters, drawn, signed=False).min(axis=1))

    def _with_bounds(self, value: int) -> Estimate[float]:
        return Estimate(value, max(0, value - math.floor(self._epsilon * self._n)), value)

    def _least_heavy(self, share: float) -> float:
        return share * self._n
