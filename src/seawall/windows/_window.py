"""A sliding window over any summary."""

import math
from typing import Any, NamedTuple, Self

import numpy as np

from seawall.core._answers import Estimate, Guarantee
from seawall.core._arguments import shares, whole_number
from seawall.core._columns import Piece
from seawall.core._errors import InputError
from seawall.core._fields import Fields, require
from seawall.core._jit import Array
from seawall.core._signed_summary import LinearSummary
from seawall.core._summary import Summary
from seawall.core._weights import Weights, total_weight
from seawall.windows._inners import add_to, check_follows, merged
from seawall.windows._recent import Recent
from seawall.windows._times import LATEST, part_of

MOST_PANES = 10_000


class _Pane(NamedTuple):
    summary: Any
    weight: int | float = 0  # this and the times are of the pane's own items
    first: float = LATEST
    last: float = -LATEST

    def joined(self, weight: int | float, first: float, last: float) -> "_Pane":
        return _Pane(
            self.summary, self.weight + weight, min(self.first, first), max(self.last, last)
        )


class Window(Recent):
    """A summary of the last ``size`` items, or of the last ``span`` of event time.

    The window is cut into panes, which expire whole. ``current()`` therefore covers the window and
    up to one pane more, whose weight is ``slack``. The window's own queries widen their bounds by
    it. An event that comes out of order goes into its pane, unless it is already outside the
    window; then it is only counted in ``late``.

    Args:
        summary: An empty summary, as a template. One with a hash key is run once for each pane,
            under a new key, so that nothing learnt from an expired pane can be replayed.
        size: The number of items, whatever their weights.
        span: The length of time: a timedelta, or a number in the unit of the times.
        panes: More of them mean less slack and more memory.

    >>> import seawall as sw
    >>> latency = sw.Window(sw.Quantiles(), span=60)
    >>> latency.update_many([900.0, 12.0, 15.0], times=[0, 70, 95])
    >>> latency.current().quantile(1)
    15.0
    """

    _kind = "Window"

    def __init__(
        self, summary: Summary, *, size: int | None = None, span: Any = None, panes: int = 10
    ) -> None:
        super().__init__(summary, size, span)
        self._count = whole_number("panes", panes, 1, MOST_PANES)
        self._width = math.ceil(self._reach / panes) if self._size else self._reach / panes
        # Then a pane's summary also has every later item, and no two are ever merged.
        self._is_staggered = self._holds_secret and not isinstance(self._template, LinearSummary)
        self._panes: dict[int, _Pane] = {}
        self._late: int | float = 0
        self._views: dict[int, Any] = {}  # by the first pane that each covers
        self._closed: dict[tuple[int, ...], Any] = {}  # of some panes, less the newest of them

    @property
    def guarantee(self) -> Guarantee:
        with self._settled():
            inner = self._outer().guarantee
        scope = f"For {self._extent} and the slack before them, while the oldest pane lasts"
        return self._promise(inner, scope, delta=min(1.0, 2 * inner.delta))

    @property
    def slack(self) -> int | float:
        """The most weight in ``current()`` that may be older than the window."""
        with self._settled():
            oldest = self._panes[min(self._panes)] if self._panes else _Pane(None)
            return oldest.weight if oldest.first <= self._edge else 0

    @property
    def late(self) -> int | float:
        """The weight of the events that were already outside the window when they came."""
        with self._settled():
            return self._late

    def current(self) -> Any:
        """A summary of the window and its slack. Later updates do not change it."""
        with self._settled():
            return self._outer()._snapshot()

    def estimate(self) -> Estimate[Any]:
        """The wrapped summary's ``estimate()``, with bounds that hold for the exact window."""
        return self._sandwiched("estimate")

    def count(self, item: Any) -> Estimate[float]:
        """An item's count, with bounds that hold for the exact window."""
        return self._sandwiched("count", item)

    def rank(self, x: Any) -> Estimate[Any]:
        """The share of the weight at or below ``x``, with bounds that hold for the exact window."""
        with self._settled():
            (value, lower, upper), old = self._query("rank")(x), self._share_of_slack()
        if old == 1:
            return Estimate(value, 0 * lower, 0 * upper + 1)
        lower, upper = (lower - old) / (1 - old), upper / (1 - old)
        bounds = np.clip([lower, upper], 0, 1)
        return Estimate(value, *(bounds if np.ndim(value) else bounds.tolist()))

    def quantile_bounds(self, q: Any) -> Estimate[Any]:
        """A quantile, with two values that the exact window's lies between."""
        wanted = shares("q", q)
        with self._settled():
            query, old = self._query("quantile_bounds"), self._share_of_slack()
            least = wanted * (1 - old)
            # With q=0 the window's least value may be the very next one after the slack.
            most = np.minimum(1, least + old * (1 + 1e-9))
            return Estimate(query(q).value, query(least).lower, query(most).upper)

    def _query(self, name: str) -> Any:
        if not hasattr(self._template, name):
            raise InputError(f"a {self._template._kind} has no {name}(); ask current() instead")
        return getattr(self._outer(), name)

    def _sandwiched(self, name: str, *arguments: Any) -> Estimate[Any]:
        with self._settled():
            outer: Estimate[Any] = self._query(name)(*arguments)
            if not self.slack:
                return outer
            inner = getattr(self._from(min(self._panes) + 1), name)(*arguments)
            return outer._replace(lower=min(inner.lower, outer.lower))

    def _share_of_slack(self) -> float:
        return min(1.0, float(self.slack / (self._outer().n or 1)))

    def _outer(self) -> Any:
        return self._from(min(self._panes, default=0))

    def _from(self, first: int) -> Any:
        if first not in self._views:
            places = tuple(place for place in sorted(self._panes) if place >= first)
            inners = [self._panes[place].summary for place in places]
            if self._is_staggered or len(inners) < 2:
                return inners[0] if inners else self._template
            if places not in self._closed:
                latest = dict(list(self._closed.items())[-1:])
                self._closed = latest | {places: merged(self._template, inners[:-1])}
            self._views[first] = merged(self._template, [self._closed[places], inners[-1]])
        return self._views[first]

    def _fold(self, piece: Piece, weights: Weights, times: Array, clock: Array) -> None:
        places, is_late = np.ceil(times / self._width), times <= clock - self._reach
        pane = self._panes.get(int(places[0]))
        is_simple = pane and pane.summary._n and (places == places[0]).all() and not is_late.any()
        with self._undoable(is_needed=not is_simple):
            witness, self._now = self._witness(), float(clock[-1])
            is_live = ~is_late & (places >= self._live_places().start)
            if not is_live.all():
                gone = self._new_summary(None)  # so that a bad item is refused wherever it falls
                add_to(gone, *part_of(piece, weights, np.flatnonzero(~is_live)))
                self._late += _weight_of(is_late, weights)
            self._open(filled := np.unique(places[is_live]).astype(np.int64).tolist())
            for place in sorted(self._panes) if self._is_staggered else filled:
                wanted = places >= place if self._is_staggered else places == place
                self._add_to_pane(place, piece, weights, np.flatnonzero(is_live & wanted))
                if not (is_simple or self._is_staggered):
                    check_follows(witness, self._panes[place].summary)
                    witness = witness or self._witness()
            for place in filled:
                own = is_live & (places == place)
                ends = float(times[own].min()), float(times[own].max())
                self._panes[place] = self._panes[place].joined(_weight_of(own, weights), *ends)
            self._moved()

    def _witness(self) -> Summary | None:
        return next((inner for inner in reversed(self._inners()) if inner._n), None)

    def _add_to_pane(self, place: int, piece: Piece, weights: Weights, chosen: Array) -> None:
        if len(chosen):
            pane = self._panes[place]
            self._panes[place] = pane = pane._replace(summary=self._writable(pane.summary))
            add_to(pane.summary, *part_of(piece, weights, chosen))
            self._closed = self._closed if place == max(self._panes) else {}

    def _open(self, filled: list[int]) -> None:
        """A staggered summary starts with its pane, since a late event may yet fall in that."""
        live = self._live_places()
        self._panes = {place: pane for place, pane in self._panes.items() if place in live}
        for place in live if self._is_staggered else filled:
            if place not in self._panes:
                self._panes[place] = _Pane(self._new_summary(place))

    def _live_places(self) -> range:
        first = max(1, self._edge + 1) if self._size else math.nextafter(self._edge, math.inf)
        return range(math.ceil(first / self._width), math.ceil(self._now / self._width) + 1)

    def _new_summary(self, place: int | None) -> Any:
        if not self._is_staggered:
            return self._spawned()
        return self._template._under_key(self._template._secret.derive(f"pane {place}".encode()))

    def _moved(self) -> None:
        self._views = {}
        self._open([])
        if not self._is_staggered:
            self._panes = {at: pane for at, pane in self._panes.items() if pane.last > self._edge}

    def _inners(self) -> list[Summary]:
        return [self._panes[place].summary for place in sorted(self._panes)]

    def _settings(self) -> dict[str, Any]:
        return {"size": self._size, "span": self._span, "panes": self._count}

    def _merge(self, other: Self) -> None:
        self._now, self._closed = max(self._now, other._now), {}
        self._late += other._late
        witness = self._witness()
        for place, theirs in other._panes.items():
            if (mine := self._panes.get(place)) is not None:
                summary = self._writable(mine.summary).merge(theirs.summary)
                theirs = theirs._replace(summary=summary).joined(*mine[1:])
            elif witness is not None and not self._is_staggered:
                witness._check_merge(theirs.summary)
            self._panes[place] = theirs
        self._moved()

    def _own_state(self) -> dict[str, Any]:
        panes = [
            pane._asdict() | {"summary": pane.summary._record(), "place": place}
            for place, pane in sorted(self._panes.items())
        ]
        return {"late": self._late, "panes": panes}

    def _restore_own(self, state: Fields) -> None:
        self._late, parts = state.weight("late"), state.parts("panes")
        require(len(parts) <= (self._count + 2) * state.has("now"), "it has too many panes")
        for part in parts:
            place = part.signed("place", 2**60)
            require(
                place in self._live_places() and place not in self._panes, "a pane is misplaced"
            )
            model = self._new_summary(place) if self._is_staggered else None
            ends = part.number("first", LATEST), part.number("last", LATEST)
            summary = self._restored(part.part("summary"), model)
            self._panes[place] = _Pane(summary, part.weight("weight"), *ends)
        if not self._is_staggered:
            self._check_fit(self._inners())
        elif state.has("now"):
            require(len(parts) == len(self._live_places()), "a pane is absent")


def _weight_of(chosen: Array, weights: Weights) -> int | float:
    return total_weight(None if weights is None else weights[chosen], int(chosen.sum()))
