"""What the summaries of rows of numbers do alike: counting rows, and keeping to their columns."""

from collections.abc import Iterator
from typing import Any, Self

from seawall.core._columns import Piece
from seawall.core._errors import MergeError
from seawall.core._fields import Fields, require
from seawall.core._points import point_pieces
from seawall.core._summary import Summary
from seawall.core._weights import MAX_TOTAL


class PointSummary(Summary):
    _item_form = "points"

    def __init__(self) -> None:
        super().__init__()
        self._width = 0  # until the first row
        self._names: tuple[str, ...] | None = None
        self._rows = 0

    @property
    def columns(self) -> tuple[str, ...] | None:
        """The names of the columns, if the rows came from a table."""
        return self._names

    def _pieces(self, items: Any) -> Iterator[Piece]:
        return point_pieces(items)

    def _check_merge(self, other: Self) -> None:
        super()._check_merge(other)
        for mine, theirs in ((self._width, other._width), (self._names, other._names)):
            if mine and theirs and mine != theirs:
                raise MergeError(f"the summaries differ in columns: {mine} and {theirs}")
        if self._rows + other._rows > MAX_TOTAL:
            raise MergeError("the merged number of rows would pass 2**63 - 1")

    def _count_rows(self, rows: int, width: int, names: tuple[str, ...] | None) -> None:
        self._rows, self._width, self._names = self._rows + rows, width, self._names or names

    def _roll_back(self, checkpoint: dict[str, Any]) -> None:
        vars(self).update(checkpoint)

    def _restore_names(self, state: Fields) -> None:
        self._names = tuple(state.texts("names")) if state.has("names") else None
        if self._names is not None:
            require(len(set(self._names)) == len(self._names) == self._width, "its names are wrong")
