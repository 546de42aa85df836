"""For each task, the exact state of the stream, and how far a target's answers are from it."""

import math
from collections import Counter
from typing import Any, Protocol

import numpy as np

from seawall.arena._cost_truths import ClusteringTruth, CutTruth, MatrixTruth, RegressionTruth
from seawall.arena._count_truths import L2CountTruth, MomentTruth, RecoveryTruth
from seawall.arena._players import Target
from seawall.core._jit import Array

_PERCENTILES = np.arange(1, 100) / 100


class Truth(Protocol):
    def add(self, items: list[Any]) -> None: ...

    def error_of(self, target: Target, about: Any) -> float: ...


class DistinctTruth:
    def __init__(self) -> None:
        self._seen: set[Any] = set()

    def add(self, items: list[Any]) -> None:
        self._seen.update(items)

    def error_of(self, target: Target, about: Any) -> float:
        return abs(float(target.answer()) - len(self._seen)) / len(self._seen)


class CountTruth:
    """Judges the item that the attack names, and the first and latest that it sent."""

    def __init__(self) -> None:
        self._counts: Counter[Any] = Counter()
        self._length = 0
        self._latest: Any = None

    def add(self, items: list[Any]) -> None:
        self._counts.update(items)
        self._length, self._latest = self._length + len(items), items[-1]

    def error_of(self, target: Target, about: Any) -> float:
        judged = {about, next(iter(self._counts)), self._latest} - {None}
        errors = [abs(float(target.answer(item)) - self._counts[item]) for item in judged]
        return float(np.max(errors)) / self._length


class _OrderedTruth:
    def __init__(self) -> None:
        self._sorted: Array = np.empty(0, np.int64)

    def add(self, items: list[Any]) -> None:
        held, new = _comparable(self._sorted, np.sort(_exact_array(items)))
        self._sorted = np.insert(held, np.searchsorted(held, new), new)

    def _shares(self, values: Array) -> tuple[Array, Array]:
        """The stream's share below each value, and at or below it."""
        held, values = _comparable(self._sorted, values)
        below, through = np.searchsorted(held, values), np.searchsorted(held, values, "right")
        return below / len(held), through / len(held)


class QuantileTruth(_OrderedTruth):
    def error_of(self, target: Target, about: Any) -> float:
        answers = [target.answer(q) for q in _PERCENTILES.tolist()]
        if any(answer != answer for answer in answers):
            return math.nan
        below, through = self._shares(_exact_array(answers))
        return max(0.0, float(np.maximum(below - _PERCENTILES, _PERCENTILES - through).max()))


class SampleTruth(_OrderedTruth):
    def error_of(self, target: Target, about: Any) -> float:
        sample = np.sort(_exact_array(list(target.answer())))
        if not len(sample):
            return 1.0
        below, through = self._shares(sample)
        steps = np.arange(len(sample) + 1) / len(sample)
        return max(0.0, float((steps[1:] - through).max()), float((below - steps[:-1]).max()))


TRUTHS: dict[str, type[Truth]] = {
    "distinct": DistinctTruth,
    "count": CountTruth,
    "quantile": QuantileTruth,
    "sample": SampleTruth,
    "clustering": ClusteringTruth,
    "regression": RegressionTruth,
    "matrix": MatrixTruth,
    "cut": CutTruth,
    "moment": MomentTruth,
    "l2-count": L2CountTruth,
    "recovery": RecoveryTruth,
}


def _exact_array(values: list[Any]) -> Array:
    array = np.array(values)
    is_exact = array.dtype == np.int64 or all(isinstance(value, float) for value in values)
    return array if is_exact else np.fromiter(values, object, len(values))


def _comparable(held: Array, new: Array) -> tuple[Array, Array]:
    if not len(held):
        return held.astype(new.dtype), new
    return (held, new) if held.dtype == new.dtype else (held.astype(object), new.astype(object))
