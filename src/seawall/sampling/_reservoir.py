"""A uniform sample of a fixed size."""

import math
from collections.abc import Callable, Iterator
from typing import Any, Self

import numpy as np

from seawall.core._answers import Guarantee
from seawall.core._arguments import small_share, whole_number
from seawall.core._columns import PIECE_LENGTH, Piece
from seawall.core._draws import hypergeometric, subset
from seawall.core._errors import BudgetError, InputError
from seawall.core._fields import Fields
from seawall.core._jit import Array
from seawall.core._weights import Weights, total_weight
from seawall.sampling import _theorems as theorems
from seawall.sampling._chunks import Chunk, taken
from seawall.sampling._families import DEFAULT, Ranges, checked_ranges
from seawall.sampling._intake import Offer, sample_pieces
from seawall.sampling._sample import Sample

LARGEST_SIZE = 2**31


class Reservoir(Sample):
    """A uniform sample of ``size`` items or rows, which stays representative under attack.

    Its coins are drawn after each item is fixed and are never kept, so even its whole state does
    not tell what it will do next. A merged reservoir is distributed exactly as one that saw both
    streams. A weight must be whole, and its item may then be kept several times.

    Args:
        size: How many items to keep. ``sized`` works it out from a promise.
        ranges: The family that the guarantee covers, and whose universe the queries' bounds
            assume. By default, the prefixes of all 64-bit values.
        delta: The chance that the guarantee fails.
        horizon: Makes the guarantee hold at every moment up to this many items, not only at one.
        seed: Makes runs repeatable, and lowers the guarantee to input fixed in advance.

    >>> import seawall as sw
    >>> addresses = sw.Reservoir.sized(sw.ranges.Prefixes(2**32), epsilon=0.05, delta=0.01)
    >>> addresses.update_many(range(1_000_000))
    >>> addresses.size, len(addresses.sample)
    (21984, 21984)

    Reference: O. Ben-Eliezer and E. Yogev, "The Adversarial Robustness of Sampling", PODS 2020.
    """

    _kind = "Reservoir"

    def __init__(
        self,
        size: int,
        *,
        ranges: Ranges | int | None = None,
        delta: float = 0.01,
        horizon: int | None = None,
        seed: int | None = None,
    ) -> None:
        super().__init__(ranges, delta, seed)
        self._size = checked_size(size)
        self._horizon = None if horizon is None else checked_length("horizon", horizon)

    @classmethod
    def sized(
        cls,
        ranges: Ranges | int,
        epsilon: float,
        delta: float = 0.01,
        *,
        continuous: bool = False,
        n: int | None = None,
        seed: int | None = None,
    ) -> Self:
        """The smallest reservoir that is promised to keep each range's share within epsilon.

        The promise is for any one moment or, if ``continuous``, for all of the first ``n`` at once.
        """
        horizon = _horizon(continuous, n)
        size = size_for(ranges, epsilon, delta, horizon)
        return cls(size, ranges=ranges, delta=delta, horizon=horizon, seed=seed)

    @classmethod
    def epsilon_for(
        cls,
        ranges: Ranges | int,
        size: int,
        delta: float = 0.01,
        *,
        continuous: bool = False,
        n: int | None = None,
    ) -> float:
        """The reverse of ``sized``: the error that a size earns. An error of 1 promises nothing."""
        return cls(
            size, ranges=ranges, delta=delta, horizon=_horizon(continuous, n)
        ).guarantee.epsilon

    @property
    def size(self) -> int:
        """How many items the sample holds once the stream has that many."""
        return self._size

    @property
    def guarantee(self) -> Guarantee:
        when = "at any one length fixed in advance"
        if self._horizon is not None:
            when = f"at every moment up to {self._horizon:,} items"
        return self._promise(self._earned((self._ranges or DEFAULT).log_count), when)

    def _earned(self, log_count: float) -> float:
        cost = theorems.reservoir_cost(log_count, self._delta, self._horizon)
        return theorems.earned_epsilon(cost, self._size)

    def _epsilon(self, log_count: float) -> float:
        if self._horizon is not None and self._n > self._horizon:
            raise BudgetError(
                f"the bounds were promised for {self._horizon:,} items, and {self._n:,} have come; "
                "the sample is still uniform, and .sample and .quantile() still read it"
            )
        return self._earned(log_count)

    def _most_items(self) -> int:
        return self._horizon or int(self._n)

    def _is_whole_stream(self) -> bool:
        return self._n <= self._size

    def _weights(self) -> tuple[Array, Array]:
        ones = np.ones(len(self._kept), np.int64)
        return ones, ones

    def _parameters(self) -> dict[str, Any]:
        promise = {"ranges": self._ranges, "delta": self._delta, "horizon": self._horizon}
        return {"size": self._size, **promise}

    def _pieces(self, items: Any) -> Iterator[Piece]:
        # Each piece costs a coin for every slot, however long it is.
        return sample_pieces(items, 4 * PIECE_LENGTH)

    def _fold(self, values: Offer, weights: Weights) -> None:
        def copy_of(repeats: Array) -> Chunk:
            if weights is None:
                return values.copy_of(repeats)
            return values.copy_of(np.searchsorted(np.cumsum(weights), repeats, side="right"))

        total = int(total_weight(weights, values.length))
        self._take_in(total, total, copy_of)

    def _merge_samples(self, other: Self) -> None:
        entries = other._kept.entries
        self._take_in(int(other._n), len(entries), lambda chosen: taken(entries, chosen))

    def _take_in(self, count: int, on_hand: int, copy_of: Callable[[Array], Chunk]) -> None:
        """Add a stream of ``count`` items, given a uniform sample of ``on_hand`` of them."""
        population = int(self._n) + count
        if population <= self._size:
            self._kept = self._kept.followed_by(copy_of(np.arange(count)))
            return
        if not self._n and on_hand == self._size:
            self._kept = self._kept.followed_by(copy_of(np.arange(on_hand)))
            return
        coins = self._coins.fresh()
        if entering := hypergeometric(coins, population, count, self._size):
            newcomers = copy_of(np.sort(subset(coins, on_hand, entering)))
            held = len(self._kept)
            stays = np.ones(held + entering, bool)
            stays[subset(coins, held, held + entering - self._size)] = False
            self._kept = self._kept.followed_by(newcomers).at(stays)

    def _own_state(self) -> dict[str, Any]:
        return {}

    def _restore_own(self, state: Fields) -> int:
        return min(self._size, int(self._n))


def checked_size(size: object) -> int:
    checked = whole_number("size", size, smallest=1)
    if checked > LARGEST_SIZE:
        raise InputError(f"a sample of {checked:,} items is past the limit of {LARGEST_SIZE:,}")
    return checked


def checked_length(name: str, length: Any) -> int:
    """A stream's length, which may be written as ``1e9``."""
    is_whole_float = isinstance(length, float) and length.is_integer()
    checked = whole_number(name, int(length) if is_whole_float else length, smallest=1)
    if checked >= 2**63:
        raise InputError(f"{name} must be below 2**63")
    return checked


def size_for(ranges: Any, epsilon: float, delta: float, horizon: int | None = None) -> int:
    epsilon = small_share("epsilon", epsilon, theorems.SMALLEST_EPSILON)
    delta = small_share("delta", delta, theorems.SMALLEST_DELTA)
    cost = theorems.reservoir_cost(checked_ranges(ranges).log_count, delta, horizon)
    return math.ceil(cost / epsilon**2)


def _horizon(continuous: bool, n: int | None) -> int | None:
    if continuous and n is None:
        raise InputError("continuous=True needs n, the most items that the stream will have")
    length = None if n is None else checked_length("n", n)
    return length if continuous else None
