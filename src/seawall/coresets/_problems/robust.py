"""Robust regression. A row is its features followed by its target."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.special import huber

from seawall.core._arguments import one_of, positive_number
from seawall.core._errors import InputError
from seawall.core._jit import Array
from seawall.coresets._importance import Importance, shares
from seawall.coresets._problems.subspaces import matrix_complexity
from seawall.coresets._scored import ScoredProblem, query_array, query_parts
from seawall.linalg._leverage import leverage, lewis_weights, with_intercept

_LOSSES: dict[str, Callable[[Array], Array]] = {
    "huber": lambda r: huber(1, r),
    "pseudo-huber": lambda r: r * (r / (np.hypot(1, r) + 1)),
    "fair": lambda r: r - np.log1p(r),
    "cauchy": lambda r: np.log(np.hypot(1, r)),
}


class MEstimator(ScoredProblem):
    """The sum of ``scale**2 * loss(residual / scale)``. A query is (coefficients, intercept).

    The loss is ``"huber"``, ``"pseudo-huber"``, ``"fair"`` or ``"cauchy"``. A row's score is its
    leverage, for where the loss is quadratic, its Lewis weight, for where it is linear, and its
    weight, for where it is flatter. A proof would need the scales between, so this is a heuristic.

    >>> import seawall as sw
    >>> coreset = sw.Coreset(sw.problems.MEstimator("cauchy", scale=1), size=100)
    >>> coreset.update_many([[1, 2], [2, 4], [3, 16]])
    >>> round(coreset.cost(([2], 0)), 3)
    2.308
    """

    assumes = "that no group of rows matters only at residuals between the quadratic and the linear"
    is_heuristic = True

    def __init__(self, loss: str = "huber", scale: float = 1.35) -> None:
        self.loss, self.scale = (
            one_of("loss", loss, tuple(_LOSSES)),
            positive_number("scale", scale),
        )

    def complexity(self, columns: int) -> float:
        return matrix_complexity(columns + 1)

    def _check(self, points: Array, first_row: int) -> None:
        if points.shape[1] < 2:
            raise InputError("a row needs at least one feature, followed by its target")

    def _losses(self, residuals: Array) -> Array:
        return _LOSSES[self.loss](residuals)

    def _costs(self, points: Array, query: Any) -> Array:
        coef, intercept = query_parts(query, "coefficients", "intercept")
        fitted = points[:, :-1] @ query_array("the coefficients", coef, points.shape[1] - 1)
        residuals = points[:, -1] - fitted - query_array("the intercept", intercept)
        return self.scale**2 * self._losses(np.abs(residuals) / self.scale)

    def _importance(self, points: Array, weights: Array, rng: Any, guide: Any) -> Importance:
        rows = with_intercept(points, weights)
        scores = shares(leverage(rows, weights)) + shares(lewis_weights(rows, weights))
        return Importance(scores + shares(weights), np.zeros(len(points), np.int64))


class Huber(MEstimator):
    """``MEstimator`` with Huber's loss, which turns from quadratic to linear at ``scale``.

    >>> import seawall as sw
    >>> coreset = sw.Coreset(sw.problems.Huber(scale=1), size=100)
    >>> coreset.update_many([[1, 2], [2, 4], [3, 16]])
    >>> round(coreset.cost(([2], 0)), 3)
    9.5
    """

    def __init__(self, scale: float = 1.35) -> None:
        self.scale = positive_number("scale", scale)

    def _losses(self, residuals: Array) -> Array:
        return _LOSSES["huber"](residuals)
