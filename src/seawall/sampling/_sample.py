"""The queries that every sample answers."""

import copy
import math
from abc import abstractmethod
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from seawall.core import _arguments
from seawall.core._answers import CenterPoint, Clustering, Estimate, Hitter
from seawall.core._errors import InputError, type_name
from seawall.core._jit import Array
from seawall.core._weights import MAX_TOTAL
from seawall.sampling import _families as families
from seawall.sampling import _frequent, _tables
from seawall.sampling._chunks import Chunk, values_of
from seawall.sampling._evidence import Evidence
from seawall.sampling._order import Order
from seawall.sampling._regions import Box, Region
from seawall.sampling._sampler import Sampler


class Sample(Sampler):
    """The queries of ``Reservoir``, ``Bernoulli`` and ``WeightedReservoir``.

    Each query works out its bounds for the family of ranges that it needs, over the universe that
    the sample was given. For a sample of rows, ``column`` or ``columns`` says what to look at.

    >>> import seawall as sw
    >>> fares = sw.Reservoir(1000)
    >>> fares.update_many([7.5, 3.0, 9.0, 3.0])
    >>> fares.quantile(0.5), fares.count_in(5, 10)
    (3.0, Estimate(value=2, lower=2, upper=2))
    """

    _cached: tuple[Any, Evidence] | None = None

    @property
    def sample(self) -> list[Any]:
        """A new list of the items kept. A point is a tuple, and a table's row is a dict."""
        with self._settled():
            return values_of(self._entries())

    def to_arrow(self) -> Any:
        """The sample as an Arrow table if it holds rows, or else as an Arrow array."""
        with self._settled():
            return _tables.to_arrow(self._entries(), self._layout)

    def quantile(self, q: Any, *, column: str | None = None) -> Any:
        """The sample's least value with a share ``q`` at or below it. ``q`` may be an array."""
        return self._order(column).quantile(_arguments.shares("q", q))

    def quantile_bounds(self, q: Any, *, column: str | None = None) -> Estimate[Any]:
        """``quantile(q)``, with two values that the stream's quantile lies between.

        Where the sample shows no bound, it is infinite for numbers and None for other values.
        """
        wanted = _arguments.shares("q", q)
        with self._settled():
            order = self._order(column)
            return order.quantile_bounds(wanted, self._rank_error(order, column))

    def rank(self, x: Any, *, column: str | None = None) -> Estimate[Any]:
        """The share of the stream at or below ``x``. For an array, each field is an array."""
        with self._settled():
            order = self._order(column)
            return order.rank(x, self._rank_error(order, column))

    def heavy(self, share: float, *, column: str | None = None) -> list[Hitter]:
        """Every item with at least this share of the stream, largest first.

        An item up to twice the error below the share may be listed too; its bounds show the doubt.
        """
        share = _arguments.share("share", share)
        with self._settled():
            # However large the universe, a stream has no more different items than its length.
            log_count = math.log(max(1, self._most_items()))
            if isinstance(self._ranges, families.Singletons):
                log_count = min(log_count, self._ranges.log_count)
            return _frequent.heavy(self._evidence(), column, share, self._error(log_count))

    def count_in(
        self,
        low: Any,
        high: Any = None,
        *,
        column: str | None = None,
        columns: Sequence[str] | None = None,
    ) -> Estimate[float]:
        """The weight of the stream in a range.

        The range is ``low, high`` with both ends included (two corners, for points), or a region
        from ``sw.ranges``, or a function that says whether one item is inside. The bounds for a
        function take it to be one of the sample's ``ranges``.
        """
        if isinstance(low, list | tuple) and len(low) == 2 and high is None:
            low, high = low
        if isinstance(low, list | tuple | np.ndarray) and high is not None:
            low, high = Box(low, high), None
        elif callable(low) == (high is not None):
            raise InputError(
                "count_in takes two ends, a region from sw.ranges or a function, not "
                f"{type_name(low)} and {type_name(high)}"
            )
        with self._settled():
            evidence = self._evidence()
            if isinstance(low, Region):
                log_count = self._log_count(low._family, low._dimensions)
                inside = low(evidence.points(columns)) if len(evidence) else np.empty(0, bool)
            elif high is None:
                log_count = (self._ranges or families.DEFAULT).log_count
                inside = _satisfying(low, evidence.column(column))
            else:
                log_count = self._log_count(families.Intervals)
                inside = self._between(low, high, column)
            return evidence.count_of(inside, self._error(log_count))

    def center_point(self, *, columns: Sequence[str] | None = None) -> CenterPoint:
        """A point deep inside the stream: every halfspace that holds it holds a large share.

        On a line or in the plane it is the sample's deepest point, and its depth there is exact.
        In more dimensions the depth is what disjoint simplices around the point can show.
        """
        from seawall.sampling._depth import deep_point

        with self._settled():
            evidence = self._nonempty("centre point")
            points = evidence.finite_points(columns)
            error = self._error(self._log_count(families.Halfspaces, points.shape[1]))
        question = "centre point", None if columns is None else tuple(columns)
        point, least, most = evidence.memo.get(
            question, lambda: deep_point(points, evidence.weights)
        )
        return CenterPoint(
            point.copy(), Estimate(least, max(0.0, least - error), min(1.0, most + error))
        )

    def cluster(self, k: int, *, columns: Sequence[str] | None = None) -> Clustering:
        """The k-means centres of the sample, with how much of the stream is nearest to each.

        The sizes have bounds. The cost has none, since a sample can miss a few distant points.
        """
        from seawall.sampling._clustering import k_means

        k = _arguments.whole_number("k", k, smallest=1)
        with self._settled():
            evidence = self._nonempty("clustering")
            points = evidence.finite_points(columns)
            # The points nearest to one centre lie in k - 1 halfspaces.
            error = self._error((k - 1) * self._log_count(families.Halfspaces, points.shape[1]))
        question = "clustering", k, None if columns is None else tuple(columns)
        return copy.deepcopy(
            evidence.memo.get(question, lambda: k_means(points, evidence, k, error))
        )

    @abstractmethod
    def _epsilon(self, log_count: float) -> float:
        """The error now, for a family of this size."""

    @abstractmethod
    def _weights(self) -> tuple[Array, Array]:
        """For each entry, its part in the estimates, and the weight that it is known to have."""

    def _most_items(self) -> int:
        return self._n if isinstance(self._n, int) else MAX_TOTAL

    def _entries(self) -> Chunk:
        return self._kept.entries

    def _evidence(self) -> Evidence:
        version = self._kept, self._n, self._arrivals
        if self._cached is None or self._cached[0] != version:
            self._cached = version, self._gather_evidence()
        return self._cached[1]

    def _gather_evidence(self) -> Evidence:
        weights, known = self._weights()
        return Evidence(self._kept.entries, weights, known, self._n, self._is_whole_stream())

    @abstractmethod
    def _is_whole_stream(self) -> bool: ...

    def _error(self, log_count: float) -> float:
        return 0.0 if self._is_whole_stream() else self._epsilon(log_count)

    def _log_count(self, needed: type[families.Ranges], dimensions: int = 1) -> float:
        return families.log_count_of(needed, self._ranges, dimensions)

    def _nonempty(self, query: str) -> Evidence:
        if not len(evidence := self._evidence()):
            raise InputError(f"there is no {query} of nothing: the sample is empty")
        return evidence

    def _order(self, column: str | None) -> Order:
        with self._settled():
            order = self._nonempty("quantile or rank").order(column)
        if not order.share_present:
            raise InputError(f"there is no quantile or rank of nothing: {column!r} has no value")
        return order

    def _rank_error(self, order: Order, column: str | None) -> float:
        self._check_universe(order)
        if column is None:
            return self._error(self._log_count(families.Prefixes))
        # A column may have gaps, so a rank is a ratio of a prefix and a suffix.
        return self._error(self._log_count(families.Prefixes) + math.log(2)) / order.share_present

    def _between(self, low: Any, high: Any, column: str | None) -> Array:
        if not len(evidence := self._evidence()):
            return np.empty(0, bool)
        self._check_universe(order := evidence.order(column))
        return order.between(low, high)

    def _check_universe(self, order: Order) -> None:
        if self._ranges is None and not order.fits_64_bits and not self._is_whole_stream():
            raise InputError(
                "bounds need a finite universe, and these values do not fit 64 bits; say how "
                "many there can be with ranges=sw.ranges.Prefixes(universe_size)"
            )


def _satisfying(predicate: Callable[[Any], Any], chunk: Chunk) -> Array:
    return np.array([bool(predicate(value)) for value in values_of(chunk)], bool)
