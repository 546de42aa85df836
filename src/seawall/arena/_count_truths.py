"""The truths of the tasks that take weights, and so deletions."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np


class CountsTruth:
    def __init__(self) -> None:
        self._counts: dict[Any, int] = {}
        self._squares = 0

    def add(self, items: list[Any], weights: Sequence[int] | None = None) -> None:
        for item, weight in zip(
            items, [1] * len(items) if weights is None else weights, strict=True
        ):
            before = self._counts.pop(item, 0)
            if count := before + int(weight):
                self._counts[item] = count
            self._squares += count**2 - before**2


class MomentTruth(CountsTruth):
    def error_of(self, target: Any, about: Any) -> float:
        return abs(float(target.answer()) - self._squares) / max(1, self._squares)


class L2CountTruth(CountsTruth):
    """Judges the item that the attack names, and the latest that it sent."""

    def error_of(self, target: Any, about: Any) -> float:
        judged = {about, next(reversed(self._counts), None)} - {None}
        errors = [abs(float(target.answer(x)) - self._counts.get(x, 0)) for x in judged]
        return float(np.max(errors, initial=0)) / math.sqrt(max(1, self._squares))


class RecoveryTruth(CountsTruth):
    def error_of(self, target: Any, about: Any) -> float:
        answer = target.answer()
        if answer is None:
            return float(len(self._counts) <= target.capacity)
        return float(answer != self._counts)
