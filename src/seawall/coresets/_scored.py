"""What the built-in problems share: a cost for each point, and checks of a query."""

from abc import abstractmethod
from typing import Any

import numpy as np

from seawall.core._errors import InputError
from seawall.core._jit import Array
from seawall.coresets._problem import Problem


class ScoredProblem(Problem):
    """A built-in problem, which gives ``_importance`` and the cost of each point."""

    is_heuristic = False

    def cost(self, points: Array, weights: Array, query: Any) -> float:
        return float(np.asarray(weights) @ self._costs(np.asarray(points, float), query))

    def scores(self, points: Array, weights: Array, rng: np.random.Generator) -> Array:
        points, weights = np.asarray(points, float), np.asarray(weights, float)
        return self._importance(points, weights, rng, None).scores

    @abstractmethod
    def _costs(self, points: Array, query: Any) -> Array: ...


def query_array(name: str, value: Any, *shape: int | None) -> Array:
    """A part of a query, as finite floats of a shape in which None is any length."""
    try:
        array = np.asarray(value, float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be an array of numbers") from None
    fits = array.ndim == len(shape) and array.size > 0
    if not fits or any(n not in (None, m) for n, m in zip(shape, array.shape, strict=True)):
        wanted = ", ".join("any" if n is None else str(n) for n in shape)
        raise InputError(f"{name} must have the shape ({wanted}), not {array.shape}")
    if not np.isfinite(array).all():
        raise InputError(f"{name} must be finite")
    return array


def query_parts(query: Any, *names: str) -> tuple[Any, ...]:
    if not isinstance(query, tuple | list) or len(query) != len(names):
        raise InputError(f"the query must be a tuple ({', '.join(names)})")
    return tuple(query)
