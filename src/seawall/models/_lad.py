"""Least absolute deviations."""

from typing import Any

import numpy as np
from scipy.optimize import linprog
from sklearn.base import RegressorMixin

from seawall.core._errors import SeawallError
from seawall.core._jit import Array
from seawall.linalg._leverage import singular
from seawall.linalg._row_sampler import RowSampler
from seawall.models._estimator import Solution, Solved
from seawall.models._on_rows import RowRegressor


class LADRegression(RegressorMixin, RowRegressor):  # type: ignore[misc]
    """The linear fit with the least sum of absolute errors, which outliers in ``y`` hardly move.

    It solves a linear program on a ``RowSampler(epsilon, p=1)``, so its loss is at most
    ``(1 + epsilon) / (1 - epsilon)`` times the best. A ``random_state`` gives up robustness.

    >>> import seawall as sw
    >>> x = [[0], [1], [2], [3], [4]]
    >>> sw.models.LADRegression().fit(x, [0, 2, 500, 6, 8]).coef_.round(6).tolist()
    [2.0]
    """

    coef_, intercept_ = Solved(), Solved()

    def __init__(
        self, *, fit_intercept: bool = True, epsilon: float = 0.1, random_state: Any = None
    ) -> None:
        self.fit_intercept, self.epsilon, self.random_state = fit_intercept, epsilon, random_state

    def _new_summary(self, width: int, seed: int | None) -> Any:
        return RowSampler(self.epsilon, p=1, seed=seed)

    def _solved(self) -> Solution:
        sample, width, origin = self.summary_._everything(), self.n_features_in_, self._origin_
        # Equal rows become one, so that the fit does not depend on how they were repeated.
        rows, groups = np.unique(sample.rows, axis=0, return_inverse=True)
        weights = np.bincount(groups.ravel(), sample.weights)
        mean = np.average(rows[:, :-1], 0, weights) * self._is_centered
        moved = rows[:, :-1] - mean
        moved[:, (rows[:, :-1] == rows[0, :-1]).all(axis=0) & self._is_centered] = 0
        design = np.column_stack([moved[:, :width], rows[:, -1] * self._is_centered])
        fits = np.column_stack([_deviation_fit(design, y, weights) for y in moved[:, width:].T])
        center = origin + mean
        return self._shaped(fits[:-1], fits[-1] + center[width:] - center[:width] @ fits[:-1])


def _deviation_fit(design: Array, target: Array, weights: Array) -> Array:
    """By the dual program, which has one constraint for each column, not for each row."""
    sizes = np.abs(design).max(axis=0)
    sizes[sizes == 0] = 1
    values, vectors = singular(design / sizes * np.sqrt(weights / weights.sum())[:, None])
    if not len(values) or not target.any():
        return np.zeros(len(sizes))
    basis = vectors.T / values / sizes[:, None]
    even, unit = design @ basis, np.median(np.abs(target[target != 0]))
    limits = weights / weights.mean()
    found = linprog(
        -np.clip(target / unit, -1e15, 1e15),
        A_eq=even.T,
        b_eq=np.zeros(len(values)),
        bounds=np.column_stack([-limits, limits]),
        method="highs-ipm",
    )
    if not found.success:
        raise SeawallError(f"the linear program was not solved: {found.message}")
    return np.asarray(basis @ -found.eqlin.marginals * unit)
