"""The truths of the tasks that take weights, and so deletions."""

from collections.abc import Sequence
from typing import Any


class CountsTruth:
    def __init__(self) -> None:
        self._counts: dict[Any, int] = {}

    def add(self, items: list[Any], weights: Sequence[int] | None = None) -> None:
        for item, weight in zip(
            items, [1] * len(items) if weights is None else weights, strict=True
        ):
            if count := self._counts.pop(item, 0) + int(weight):
                self._counts[item] = count


class RecoveryTruth(CountsTruth):
    def error_of(self, target: Any, about: Any) -> float:
        answer = target.answer()
        if answer is None:
            return float(len(self._counts) <= target.capacity)
        return float(answer != self._counts)
