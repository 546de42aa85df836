"""Results that a query need not work out again while its summary stays as it is."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

Result = TypeVar("Result")


class Memo:
    """Its owner makes a new one on any change, and hands out copies of what can be altered."""

    def __init__(self) -> None:
        self._results: dict[Hashable, Any] = {}

    def get(self, question: Hashable, work_out: Callable[[], Result]) -> Result:
        if question not in self._results:
            self._results[question] = work_out()
        result: Result = self._results[question]
        return result
