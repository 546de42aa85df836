"""A sample as it stood at one moment, read as columns or points, and scaled up to the stream."""

import math
import numbers
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from seawall.core._answers import Estimate
from seawall.core._errors import InputError, type_name
from seawall.core._jit import Array
from seawall.core._memo import Memo
from seawall.core._rows import Rows, no_such_column
from seawall.sampling._chunks import Chunk, values_of
from seawall.sampling._order import Order
from seawall.sampling._tables import as_rows

LARGEST_COORDINATE = 1e150  # so that squares of differences are finite


class Evidence:
    """``weights`` give each entry's part in an estimate; ``known`` is the weight that it has."""

    def __init__(
        self, entries: Chunk, weights: Array, known: Array, n: int | float, is_whole: bool
    ) -> None:
        self.entries, self.weights, self.known = entries, weights, known
        self.n, self.is_whole = n, is_whole
        self._total, self._known_total = weights.sum().item(), known.sum().item()
        self.memo = Memo()

    def __len__(self) -> int:
        return len(self.weights)

    def column(self, name: str | None) -> Chunk:
        """A column of the rows, or with no name the entries themselves."""
        if name is None or not len(self):
            return self.entries
        if (rows := as_rows(self.entries)) is None:
            raise InputError(f"there is no column {name!r}: the sample holds items, not rows")
        if name not in rows.columns:
            raise no_such_column(str(name), list(rows.columns))
        return rows.columns[name]

    def order(self, name: str | None) -> Order:
        def in_order() -> Order:
            if name is None and as_rows(self.entries) is not None:
                raise InputError("the sample holds rows; say which to rank with column=")
            return Order(self.column(name), self.weights)

        return self.memo.get(("order", name), in_order)

    def points(self, names: Sequence[str] | None) -> Array:
        """A row of coordinates for each entry, with NaN for a gap."""
        if isinstance(names, str):
            raise InputError("columns must be a list of names, not str")
        if names is None and (rows := as_rows(self.entries)) is not None:
            names = list(rows.columns)
        if names is None:
            points = _numbers(self.entries, "the sample")
        else:
            columns = [_numbers(self.column(name), f"column {name!r}") for name in names]
            points = np.column_stack(columns) if columns else np.empty((len(self), 0))
        if not points.size:
            raise InputError("a point needs at least one coordinate")
        return points.reshape(len(self), -1)

    def finite_points(self, names: Sequence[str] | None) -> Array:
        points = self.points(names).astype(np.float64)
        if len(bad := np.flatnonzero(~(np.abs(points) <= LARGEST_COORDINATE).all(axis=1))):
            raise InputError(
                f"entry {bad[0]} of the sample is {points[bad[0]].tolist()}; coordinates must be "
                f"present and within {LARGEST_COORDINATE:g} of zero"
            )
        return points

    def count_of(self, inside: Array, error: float) -> Estimate[float]:
        return self.scaled(
            self.weights[inside].sum().item(), self.known[inside].sum().item(), error
        )

    def scaled(self, weight: float, known: float, error: float) -> Estimate[float]:
        """The stream's weight in a range, from that of the entries in it."""
        if self.is_whole:
            return Estimate(known, known, known)
        value = weight / self._total * self.n if weight else 0.0
        lower, upper = value - error * self.n, value + error * self.n
        if isinstance(self.n, int) and isinstance(known, int):
            lower, upper = math.ceil(lower), math.floor(upper)
        lower, upper = max(lower, known), min(upper, self.n - (self._known_total - known))
        return Estimate(min(max(value, lower), upper), lower, upper)


def _numbers(chunk: Chunk, subject: str) -> Array:
    if isinstance(chunk, np.ndarray) and chunk.dtype.kind in "biuf":
        return chunk
    assert not isinstance(chunk, Rows)
    rows: list[Any] = [v if isinstance(v, list | tuple) else (v,) for v in values_of(chunk)]
    if len(widths := sorted(set(map(len, rows)))) > 1:
        raise InputError(f"{subject} has points of {widths[0]} and of {widths[-1]} coordinates")
    for value in {type(value): value for row in rows for value in row}.values():
        if value is not None and not isinstance(value, numbers.Real | Decimal):
            raise InputError(f"{subject} holds a {type_name(value)}, which is no coordinate")
    try:
        return np.array(rows, np.float64)
    except OverflowError:
        raise InputError(f"{subject} holds a number too large for a coordinate") from None
