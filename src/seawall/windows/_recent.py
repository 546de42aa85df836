"""What ``Window`` and ``SmoothHistogram`` share: a reach back from now."""

from typing import Any

from seawall.core._arguments import whole_number
from seawall.core._errors import InputError
from seawall.windows._timed import Timed
from seawall.windows._times import length_of_time


class Recent(Timed):
    """An item is in the window if its time is after ``_edge``."""

    def __init__(self, summary: Any, size: int | None, span: Any) -> None:
        super().__init__(summary)
        if (size is None) == (span is None):
            raise InputError("give size, a number of items, or span, a length of time")
        self._size = None if size is None else whole_number("size", size, 1, 2**50)
        self._span = None if span is None else length_of_time("span", span)
        self._reach = float(self._size or self._span or 0)
        self._is_counting = span is None

    @property
    def _edge(self) -> float:
        return self._now - self._reach

    @property
    def _extent(self) -> str:
        if self._size:
            return f"the last {self._size:,} items"
        return f"the items of the last {self._span:g} units of time"

    def _check_times(self, earliest: float, latest: float) -> None:
        if (farthest := max(-earliest, latest)) > self._reach * 2.0**40 and not self._size:
            raise InputError(
                f"the time {farthest:g} is too large beside the span of {self._span:g}; give both "
                "in the same unit"
            )
