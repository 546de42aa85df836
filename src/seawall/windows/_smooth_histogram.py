"""A sliding window with a relative error, for sums, distinct counts and moments."""

from typing import Any, NamedTuple, Self

import numpy as np

from seawall.core._answers import Estimate, Guarantee
from seawall.core._arguments import small_share
from seawall.core._canonical import canonical
from seawall.core._columns import Piece
from seawall.core._errors import InputError, MergeError, type_name
from seawall.core._fields import Fields, require
from seawall.core._jit import Array
from seawall.core._secrets import Secret
from seawall.core._siphash import hash_keys
from seawall.core._summary import Summary
from seawall.core._weights import Weights, whole_if_possible
from seawall.counting._heavy_hitters import HeavyHitters
from seawall.windows._recent import Recent
from seawall.windows._suffixes import moments_of_suffixes, sparse_starts
from seawall.windows._times import LATEST
from seawall.windows._total import Total

# Which summaries are kept depends on their estimates, so each must be very unlikely to err.
_DELTA_OF_EACH = 1e-8


class _Start(NamedTuple):
    summary: Any  # of every item from here on
    number: int
    first: float  # the time of its first item
    before: float  # and of the item before that
    is_risked: bool = False  # it has given an answer that could be wrong


class SmoothHistogram(Recent):
    """A sum, a distinct count or a moment of the recent items, within a relative error.

    It runs summaries from many starting points, and drops one whenever its neighbours agree. The
    window always starts between two, however bursty the stream, which is what a ``Window`` cannot
    promise. An event that comes out of order counts as having come at the latest time so far.

    Args:
        summary: An empty ``Distinct``, ``SwitchingDistinct``, ``Moment`` or ``classic.AMS``, as a
            template. By default it adds up the weights, and so counts the items.
        size: The number of items in the window, whatever their weights.
        span: Its length of time: a timedelta, or a number in the unit of the times.
        step: The share by which neighbours may differ. ``guarantee.epsilon`` is the result.

    >>> import seawall as sw
    >>> requests = sw.SmoothHistogram(span=60)
    >>> requests.update_many(["ann"] * 1000, times=range(1000))
    >>> value, lower, upper = requests.estimate()
    >>> lower <= 60 <= upper <= lower / 0.9
    True

    Reference: V. Braverman and R. Ostrovsky, "Smooth Histograms for Sliding Windows", FOCS 2007.
    """

    _kind = "SmoothHistogram"

    def __init__(
        self,
        summary: Summary | None = None,
        *,
        size: int | None = None,
        span: Any = None,
        step: float = 0.1,
    ) -> None:
        self._is_sum = summary is None
        # A sum borrows the rules on items and weights from a summary that takes them all.
        super().__init__(HeavyHitters() if summary is None else _surer(summary), size, span)
        self._order = 1.0 if summary is None else summary._moment_order or 0.0
        self._step = small_share("step", step, 0.001)
        self._starts: list[_Start] = []
        self._started = self._risks = 0
        self._latest = -LATEST  # the time of the last item

    @property
    def guarantee(self) -> Guarantee:
        inner = self._template.guarantee
        error = 0.0 if self._is_sum else inner.epsilon
        spread, power = (1 + error) / (1 - error), max(1.0, self._order)
        # Neighbours that were close once stay this close, whatever follows.
        kept = (1 - (1 - (1 - self._step) / spread) ** (1 / power)) ** power
        epsilon = (spread**2 - kept) / (spread**2 + kept)
        with self._settled():
            delta = min(1.0, inner.delta * self._risks)
        statement = (
            f"For {self._extent}, every estimate is within a share {epsilon:.3g} of the truth"
        )
        if not self._is_sum:
            statement += (
                f", on the conditions that {self._template._kind} states and with probability at "
                f"least 1 - {delta:.2g}, a chance of failure that grows with the stream"
            )
        return Guarantee(epsilon, delta, inner.adversary, inner.basis, f"{statement}.")

    def estimate(self) -> Estimate[float]:
        """The quantity in the window. The bounds are often closer than the guarantee says."""
        with self._settled():
            if not self._starts:
                return Estimate(0, 0, 0)
            outer = self._read(0)
            if self._starts[0].first > self._edge:
                return outer
            lower, upper = min(self._read(1).lower, outer.upper), outer.upper
        return Estimate(2 * lower / (1 + lower / upper) if upper else 0, lower, upper)

    def _read(self, place: int) -> Estimate[float]:
        start = self._starts[place]
        answer: Estimate[float] = start.summary.estimate()
        if answer.lower < answer.upper and not start.is_risked:
            self._risks += 1
            self._starts[place] = start._replace(is_risked=self._template._is_tracking)
        return answer

    def _fold(self, piece: Piece, weights: Weights, times: Array, clock: Array) -> None:
        keys, present = canonical(piece)
        amounts = np.ones(len(clock), np.int64) if weights is None else weights
        has_budget = any(getattr(self._template, name, None) for name in ("_flips", "_max_keys"))
        with self._undoable(is_needed=has_budget or self._template._kind == "SketchSwitching"):
            self._now = float(clock[-1])
            if present is not None:
                amounts, clock = whole_if_possible(amounts[present]), clock[present]
            if len(clock):
                self._extend(keys, amounts, clock)
            self._moved()
            self._thin()

    def _extend(self, keys: Any, weights: Array, clock: Array) -> None:
        if self._is_sum:
            values = np.cumsum(weights[::-1], dtype=float)[::-1]
        else:
            values = moments_of_suffixes(hash_keys(Secret.new().key, keys), weights, self._order)
        befores = np.append(self._latest, clock[:-1])
        places = np.flatnonzero(clock > befores)  # items of one time are never parted
        places = places[sparse_starts(values[places], self._step)] if len(places) else places
        offsets = [0] * len(self._starts)
        for place in places.tolist():
            times = float(clock[place]), float(befores[place])
            self._starts.append(_Start(self._new_summary(self._started), self._started, *times))
            self._started += 1
            offsets.append(place)
        self._latest, count = float(clock[-1]), len(self._starts)
        self._moved()
        for at, offset in enumerate(offsets[count - len(self._starts) :]):
            start = self._starts[at]
            self._starts[at] = start = start._replace(summary=self._writable(start.summary))
            part = keys.take(slice(offset, None)) if offset else keys
            start.summary._add_prepared(part, None, part.length, weights[offset:])
            start.summary._settled()

    def _new_summary(self, number: int) -> Any:
        if self._is_sum:
            return Total()
        return self._template._under_key(self._template._secret.derive(b"start %d" % number))

    def _moved(self) -> None:
        if self._latest <= self._edge:
            self._starts = []
        covering = [at for at, start in enumerate(self._starts) if start.before <= self._edge]
        del self._starts[: max(covering, default=0)]

    def _thin(self) -> None:
        values, kept = [self._read(at).value for at in range(len(self._starts))], [0]
        for at in range(1, len(values)):
            if at + 1 == len(values) or values[at + 1] < (1 - self._step) * values[kept[-1]]:
                kept.append(at)
        self._starts = [self._starts[at] for at in kept[: len(values)]]

    def _inners(self) -> list[Summary]:
        return [start.summary for start in self._starts]

    def _settings(self) -> dict[str, Any]:
        return {"size": self._size, "span": self._span, "step": self._step}

    def _parameters(self) -> dict[str, Any]:
        return super()._parameters() | ({"summary": None} if self._is_sum else {})

    def _saved_parameters(self) -> dict[str, Any]:
        return super()._saved_parameters() | ({"summary": None} if self._is_sum else {})

    def __repr__(self) -> str:
        return Summary.__repr__(self) if self._is_sum else super().__repr__()

    def _check_mergeable(self) -> None:
        raise MergeError("two smooth histograms cannot merge, since they start at different times")

    def _merge(self, other: Self) -> None:
        self._check_mergeable()

    def _own_state(self) -> dict[str, Any]:
        return {
            "starts": [s._asdict() | {"summary": s.summary._record()} for s in self._starts],
            "started": self._started,
            "risks": self._risks,
            "latest": self._latest,
        }

    def _restore_own(self, state: Fields) -> None:
        self._started, self._risks = state.count("started"), state.count("risks")
        self._latest = state.number("latest", LATEST)
        for part in state.parts("starts"):
            number, record = part.count("number", self._started - 1), part.part("summary")
            summary = (
                Total(record.weight("n", 1.001 * self._n))
                if self._is_sum
                else self._restored(record, self._new_summary(number))
            )
            times = part.number("first", LATEST), part.number("before", LATEST)
            self._starts.append(_Start(summary, number, *times, part.flag("is_risked")))
        in_order = [time for start in self._starts for time in (start.before, start.first)]
        require(in_order == sorted(in_order), "its starts are out of order")
        require(not in_order or self._edge < in_order[-1] == self._latest, "its last start is lost")
        require(self._latest <= max(self._now, -LATEST), "its last item is ahead of its clock")


def _surer(summary: Any) -> Summary:
    if not isinstance(summary, Summary) or summary._moment_order is None:
        raise InputError(
            f"a SmoothHistogram wraps a distinct count or a moment, not a {type_name(summary)}; "
            "a Window takes any summary"
        )
    if summary.n:
        return summary  # to be refused with the others
    parameters = summary._parameters()
    surer = type(summary)(**parameters | {"delta": min(parameters["delta"], _DELTA_OF_EACH)})
    return surer._under_key(summary._secret)
