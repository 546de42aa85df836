"""The exact sum of weights, with as much of a summary's form as a smooth histogram needs."""

from typing import Any, Self

from seawall.core._answers import Estimate
from seawall.core._weights import Weights, total_weight


class Total:
    nbytes = 8

    def __init__(self, n: int | float = 0) -> None:
        self._n = n

    def estimate(self) -> Estimate[float]:
        return Estimate(self._n, self._n, self._n)

    def _add_prepared(self, keys: Any, present: None, length: int, weights: Weights) -> None:
        self._n += total_weight(weights, length)

    def _settled(self) -> None: ...

    def _record(self) -> dict[str, Any]:
        return {"n": self._n}

    def __copy__(self) -> Self:
        return type(self)(self._n)
