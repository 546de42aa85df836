"""What the summaries of a matrix do alike: checking rows, and taking a batch whole or not."""

from abc import abstractmethod
from typing import Any, ClassVar, Self

import numpy as np

from seawall.core._errors import InputError
from seawall.core._fields import Fields, require
from seawall.core._jit import Array
from seawall.core._point_summary import PointSummary
from seawall.core._points import Points
from seawall.core._weights import Weights, total_weight

MOST_SQUARE_COLUMNS = 4096  # where the state is a square matrix
_LARGEST_ENTRY = 1e125  # a value of 1e100, in a column of 2**63 rows of that weight


class RowSummary(PointSummary):
    """An update replaces attributes and never changes one in place, so a checkpoint shares them."""

    _most_columns: ClassVar[int] = MOST_SQUARE_COLUMNS

    @abstractmethod
    def matrix(self) -> Array:
        """A new, short matrix that stands in for the stream's."""

    @abstractmethod
    def _fold(self, rows: Array, weights: Weights) -> None:
        """Add rows, of which the first is number ``_rows``. Some weights may be zero."""

    @abstractmethod
    def _merge_rows(self, other: Self) -> None: ...

    @abstractmethod
    def _own_state(self) -> dict[str, Any]: ...

    @abstractmethod
    def _restore_own(self, state: Fields) -> None: ...

    def _add(self, piece: Points, weights: Weights) -> None:
        rows = piece.aligned(self._width or None, self._names)
        if rows.shape[1] > self._most_columns:
            raise InputError(
                f"there are {rows.shape[1]:,} columns, past the limit of {self._most_columns:,} "
                f"for {type(self).__name__}"
            )
        total = total_weight(weights, len(rows))
        self._check_total(self._n + total)
        before = self._checkpoint()
        try:
            self._fold(rows, weights)
        except BaseException:
            self._roll_back(before)
            raise
        self._count_rows(len(rows), rows.shape[1], piece.names)
        self._n += total

    def _merge(self, other: Self) -> None:
        if other._width:
            self._merge_rows(other)
            self._count_rows(other._rows, other._width, other._names)

    def _checkpoint(self) -> dict[str, Any]:
        return dict(vars(self))

    def _state(self) -> dict[str, Any]:
        names = self._names and list(self._names)
        return {"width": self._width, "names": names, "rows": self._rows, **self._own_state()}

    def _restore(self, state: Fields) -> None:
        self._width, self._rows = state.count("width", self._most_columns), state.count("rows")
        require(bool(self._width) == bool(self._rows), "its rows and columns disagree")
        require(self._rows or not self._n, "it has weight and no rows")
        self._restore_names(state)
        self._restore_own(state)

    def _saved_matrix(self, state: Fields, name: str, length: int | None = None) -> Array:
        flat = state.array(name, "f8", length=None if length is None else length * self._width)
        require(
            len(flat) % self._width == 0 if self._width else not len(flat), f"{name!r} is ragged"
        )
        require((np.abs(flat) <= _LARGEST_ENTRY).all(), f"{name!r} is out of range")
        return flat.reshape(len(flat) // max(1, self._width), self._width)

    def _saved_factor(self, state: Fields, name: str) -> Array:
        factor = self._saved_matrix(state, name, self._width)
        require(not np.tril(factor, -1).any(), f"{name!r} is not triangular")
        return factor


def scaled(rows: Array, weights: Weights) -> Array:
    """Rows whose squares count as the weights say."""
    return rows if weights is None else np.asarray(rows * np.sqrt(weights)[:, None])
