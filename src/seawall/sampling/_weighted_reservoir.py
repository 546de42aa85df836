"""A sample of a fixed size that favours heavy items."""

import math
from typing import Any, Self

import numpy as np

from seawall.core._answers import Guarantee
from seawall.core._fields import Fields, require
from seawall.core._jit import Array
from seawall.core._weights import MAX_TOTAL, Weights, scaled_weights, total_weight
from seawall.sampling import _theorems as theorems
from seawall.sampling._cascade import EMPTY, Cascade, united
from seawall.sampling._families import DEFAULT, Ranges
from seawall.sampling._intake import Offer
from seawall.sampling._reservoir import checked_size, size_for
from seawall.sampling._sample import Sample


class WeightedReservoir(Sample):
    """``size`` items or rows, drawn one after another in proportion to weight, without replacement.

    Each update is kept at most once, whatever its weight. It keeps no random keys, and a merged
    sample is distributed exactly as one that saw both streams. Queries speak of shares of the
    total weight.

    Args:
        size: How many items to keep. ``sized`` works it out from a promise.
        ranges: The family that the guarantee covers, and whose universe the queries' bounds
            assume. By default, the prefixes of all 64-bit values.
        delta: The chance that the guarantee fails.
        seed: Makes runs repeatable, and lowers the guarantee to input fixed in advance.

    >>> import seawall as sw
    >>> invoices = sw.WeightedReservoir(2)
    >>> invoices.update_many(["a", "b", "c"], weights=[1e-12, 80.0, 20.5])
    >>> sorted(invoices.sample), round(invoices.weights.sum().item(), 6)
    (['b', 'c'], 100.5)

    Reference: V. Braverman, R. Ostrovsky and G. Vorsanger, "Weighted Sampling Without Replacement
    from Data Streams", 2015.
    """

    _kind = "WeightedReservoir"
    _takes_fractions = True

    def __init__(
        self,
        size: int,
        *,
        ranges: Ranges | int | None = None,
        delta: float = 0.01,
        seed: int | None = None,
    ) -> None:
        super().__init__(ranges, delta, seed)
        self._size = checked_size(size)
        self._cascade = EMPTY
        self._given: Array = np.empty(0, np.int64)  # the weights, exact where they are whole

    @classmethod
    def sized(
        cls, ranges: Ranges | int, epsilon: float, delta: float = 0.01, *, seed: int | None = None
    ) -> Self:
        """The smallest sample that is promised to keep each range's share within epsilon."""
        return cls(size_for(ranges, epsilon, delta), ranges=ranges, delta=delta, seed=seed)

    @property
    def size(self) -> int:
        """How many items the sample holds once the stream has that many."""
        return self._size

    @property
    def weights(self) -> Array:
        """How much of the stream's weight each item of ``sample`` stands for. They add up to n."""
        with self._settled():
            return self._weights()[0].astype(np.float64)

    @property
    def guarantee(self) -> Guarantee:
        epsilon = self._epsilon((self._ranges or DEFAULT).log_count)
        return self._promise(epsilon, "at any one total weight fixed in advance, by its weights")

    def _epsilon(self, log_count: float) -> float:
        cost = theorems.reservoir_cost(log_count, self._delta, None)
        return theorems.earned_epsilon(cost, self._size)

    def _most_items(self) -> int:
        return MAX_TOTAL

    def _is_whole_stream(self) -> bool:
        return self._arrivals <= self._size

    def _weights(self) -> tuple[Array, Array]:
        return self._given if self._is_whole_stream() else self._cascade.estimates(), self._given

    def _parameters(self) -> dict[str, Any]:
        return {"size": self._size, "ranges": self._ranges, "delta": self._delta}

    def _fold(self, values: Offer, weights: Weights) -> None:
        given = np.ones(values.length, np.int64) if weights is None else weights
        held, coins = len(self._given), self._coins.fresh()
        cascade, winners = united(coins, self._size, self._cascade, EMPTY, given)
        is_new = winners >= held
        newcomers = winners[is_new] - held
        winners[is_new] = held + np.arange(len(newcomers))
        self._kept = self._kept.followed_by(values.copy_of(newcomers)).at(winners)
        self._cascade, self._given = cascade, np.append(self._given, given[newcomers])[winners]

    def _merge_samples(self, other: Self) -> None:
        if not self._arrivals:
            self._kept, self._cascade, self._given = other._kept, other._cascade, other._given
            return
        coins = self._coins.fresh()
        cascade, winners = united(coins, self._size, self._cascade, other._cascade, EMPTY.weights)
        self._kept = self._kept.followed_by(other._kept.entries).at(winners)
        self._cascade, self._given = cascade, np.append(self._given, other._given)[winners]

    def _scale_weights(self, factor: float) -> None:
        self._n, self._missing = self._n * factor, self._missing * factor
        self._given = scaled_weights(self._given, factor, self._n)
        rest = scaled_weights(np.array(self._cascade.rest), factor, self._n).item()
        self._cascade = Cascade(self._given, rest)

    def _nbytes(self) -> int:
        return self._kept.nbytes + self._given.nbytes + self._cascade.weights.nbytes

    def _own_state(self) -> dict[str, Any]:
        return {"weights": self._given, "rest": self._cascade.rest}

    def _restore_own(self, state: Fields) -> int:
        given = state.array("weights", "i8", "f8", length=min(self._size, self._arrivals))
        rest = float(state.weight("rest", most=2.0**64))
        require(((given > 0) & (given <= 2.0**63)).all(), "a weight is out of range")
        require(bool(rest) == (self._arrivals > self._size), "its dropped weight is impossible")
        total = total_weight(given, len(given)) + rest
        require(math.isclose(total, self._n, rel_tol=1e-3), "its weights miss its total")
        self._given, self._cascade = given, Cascade(given.astype(np.float64), rest)
        return len(given)
