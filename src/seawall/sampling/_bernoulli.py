"""A sample that keeps each item with a fixed chance."""

import numbers
from typing import Any, Self

import numpy as np

from seawall.core._answers import Guarantee
from seawall.core._arguments import small_share
from seawall.core._draws import binomial
from seawall.core._errors import InputError
from seawall.core._fields import Fields, require
from seawall.core._jit import Array
from seawall.core._weights import Weights, total_weight
from seawall.sampling import _theorems as theorems
from seawall.sampling._chunks import Chunk, taken
from seawall.sampling._families import DEFAULT, Ranges, checked_ranges
from seawall.sampling._intake import Offer
from seawall.sampling._kept import Kept
from seawall.sampling._reservoir import checked_length
from seawall.sampling._sample import Sample

SMALLEST_RATE = 1e-12  # a coin has 52 bits
MOST_REPEATS_LISTED = 10**8


class Bernoulli(Sample):
    """Keeps each item or row with the chance ``rate``, so it grows with the stream.

    Its coins are drawn after each item is fixed and are never kept. Its error falls as the stream
    grows, and it promises nothing early on. A weight must be whole; each repeat has its own chance.

    Args:
        rate: The chance that an item is kept. ``sized`` works it out from a promise.
        ranges: The family that the guarantee covers, and whose universe the queries' bounds
            assume. By default, the prefixes of all 64-bit values.
        delta: The chance that the guarantee fails.
        length: The stream's expected length, for which ``guarantee`` speaks until it is reached.
            A query's bounds always use the length so far.
        seed: Makes runs repeatable, and lowers the guarantee to input fixed in advance.

    >>> import seawall as sw
    >>> packets = sw.Bernoulli.sized(sw.ranges.Prefixes(2**32), 0.05, 0.01, n=10**7)
    >>> round(packets.rate, 4)
    0.0113

    Reference: O. Ben-Eliezer and E. Yogev, "The Adversarial Robustness of Sampling", PODS 2020.
    """

    _kind = "Bernoulli"

    def __init__(
        self,
        rate: float,
        *,
        ranges: Ranges | int | None = None,
        delta: float = 0.01,
        length: int | None = None,
        seed: int | None = None,
    ) -> None:
        super().__init__(ranges, delta, seed)
        self._rate = _checked_rate(rate)
        self._length = None if length is None else checked_length("length", length)
        self._repeats = Kept()  # how many times each entry was kept

    @classmethod
    def sized(
        cls,
        ranges: Ranges | int,
        epsilon: float,
        delta: float,
        n: int,
        *,
        continuous: bool = False,
        seed: int | None = None,
    ) -> Self:
        """The lowest rate that promises each range's share within epsilon at ``n`` items.

        A stream too short for that is kept whole.
        """
        if continuous:
            raise InputError(
                "no Bernoulli sample is right at every moment, since it may skip the first item; "
                "use Reservoir.sized(..., continuous=True)"
            )
        epsilon = small_share("epsilon", epsilon, theorems.SMALLEST_EPSILON)
        delta = small_share("delta", delta, theorems.SMALLEST_DELTA)
        cost = theorems.bernoulli_cost(checked_ranges(ranges).log_count, delta)
        length = checked_length("n", n)
        # The nudge keeps rounding from putting the promised error just above epsilon.
        rate = min(1.0, max(SMALLEST_RATE, cost / epsilon**2 / length * (1 + 1e-15)))
        return cls(rate, ranges=ranges, delta=delta, length=length, seed=seed)

    @classmethod
    def epsilon_for(cls, ranges: Ranges | int, rate: float, delta: float, n: int) -> float:
        """The reverse of ``sized``: the error that a rate earns. An error of 1 promises nothing."""
        length = checked_length("n", n)
        return cls(rate, ranges=ranges, delta=delta, length=length).guarantee.epsilon

    @property
    def rate(self) -> float:
        return self._rate

    @property
    def size(self) -> int:
        """How many items the sample holds now."""
        with self._settled():
            return int(self._counts().sum())

    @property
    def guarantee(self) -> Guarantee:
        length = max(int(self.n), self._length or 0)
        epsilon = self._earned((self._ranges or DEFAULT).log_count, length)
        return self._promise(epsilon, f"at a length of {length:,} that was fixed in advance")

    def _earned(self, log_count: float, length: int) -> float:
        cost = theorems.bernoulli_cost(log_count, self._delta)
        return 0.0 if self._rate == 1 else theorems.earned_epsilon(cost, self._rate * length)

    def _epsilon(self, log_count: float) -> float:
        return self._earned(log_count, int(self._n))

    def _is_whole_stream(self) -> bool:
        return self._rate == 1 or not self._n

    def _counts(self) -> Array:
        return np.asarray(self._repeats.entries, np.int64)

    def _weights(self) -> tuple[Array, Array]:
        return self._counts(), self._counts()

    def _entries(self) -> Chunk:
        entries, counts = self._kept.entries, self._counts()
        if (repeats := int(counts.sum()) - len(counts)) > MOST_REPEATS_LISTED:
            raise InputError(
                f"the sample has {repeats:,} repeats, past the {MOST_REPEATS_LISTED:,} that can be "
                "listed; its queries still work"
            )
        return taken(entries, np.repeat(np.arange(len(counts)), counts)) if repeats else entries

    def _parameters(self) -> dict[str, Any]:
        promise = {"ranges": self._ranges, "delta": self._delta, "length": self._length}
        return {"rate": self._rate, **promise}

    def _fold(self, values: Offer, weights: Weights) -> None:
        coins = self._coins.fresh()
        if weights is None:
            counts = coins.uniform(values.length) < self._rate
        else:
            counts = weights if self._rate == 1 else binomial(coins, weights, self._rate)
        if len(chosen := np.flatnonzero(counts)):
            self._extend(values.copy_of(chosen), counts[chosen].astype(np.int64))

    def _merge_samples(self, other: Self) -> None:
        self._extend(other._kept.entries, other._counts())

    def _extend(self, entries: Chunk, counts: Array) -> None:
        self._kept, self._repeats = (
            self._kept.followed_by(entries),
            self._repeats.followed_by(counts),
        )

    def _nbytes(self) -> int:
        return self._kept.nbytes + self._repeats.nbytes

    def _own_state(self) -> dict[str, Any]:
        return {"repeats": self._counts()}

    def _restore_own(self, state: Fields) -> int:
        counts = state.array("repeats", "i8")
        require((counts > 0).all() and len(counts) <= self._arrivals, "an entry is impossible")
        total = total_weight(counts, len(counts))
        require(total == self._n if self._rate == 1 else total <= self._n, "its total is wrong")
        self._repeats = Kept().followed_by(counts)
        return len(counts)


def _checked_rate(rate: object) -> float:
    if not isinstance(rate, numbers.Real) or not SMALLEST_RATE <= float(rate) <= 1:
        raise InputError(f"rate must be a number from {SMALLEST_RATE:g} to 1, not {rate!r}")
    return float(rate)
