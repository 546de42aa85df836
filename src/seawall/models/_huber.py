"""Robust linear regression."""

import warnings
from typing import Any, Self

import numpy as np
from scipy.optimize import minimize
from sklearn.base import RegressorMixin
from sklearn.exceptions import ConvergenceWarning

from seawall.core._arguments import positive_number, whole_number
from seawall.core._errors import InputError
from seawall.core._jit import Array
from seawall.coresets._block import Block
from seawall.coresets._problems.robust import Huber
from seawall.linalg._leverage import singular
from seawall.models._estimator import Solution, Solved, check_tolerance
from seawall.models._on_coresets import CoresetEstimator, distinct


class HuberRegressor(RegressorMixin, CoresetEstimator):  # type: ignore[misc]
    """Linear regression on a coreset, with a loss that grows only linearly for outliers.

    Parameters and attributes are those of scikit-learn's ``HuberRegressor``, and so is the loss.
    ``coreset_size`` is the size of ``summary_``. The coreset is a heuristic.

    >>> import seawall as sw
    >>> x = [[float(i)] for i in range(10)]
    >>> sw.models.HuberRegressor().fit(x, [0, 2, 4, 6, 500, 10, 12, 14, 16, 18]).coef_.round(2)
    array([2.])
    """

    coef_, intercept_, scale_, n_iter_ = Solved(), Solved(), Solved(), Solved()

    def __init__(
        self,
        *,
        epsilon: float = 1.35,
        max_iter: int = 1000,
        alpha: float = 0.0001,
        fit_intercept: bool = True,
        tol: float = 1e-5,
        coreset_size: int | None = None,
        random_state: Any = None,
    ) -> None:
        self.epsilon, self.max_iter, self.alpha = epsilon, max_iter, alpha
        self.fit_intercept, self.tol = fit_intercept, tol
        self.coreset_size, self.random_state = coreset_size, random_state

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> Self:  # type: ignore[override]
        """Forget all earlier data, and fit to this. A refused batch leaves the model as it was."""
        return super().fit(X, y, sample_weight)

    def predict(self, X: Any) -> Array:
        """The fitted value of each row."""
        return np.asarray(self._points(X) @ self.coef_ + self.intercept_)

    def _check_settings(self) -> None:
        if positive_number("epsilon", self.epsilon) < 1:
            raise InputError(f"epsilon must be at least 1, not {self.epsilon!r}")
        whole_number("max_iter", self.max_iter, smallest=1)
        check_tolerance(self.tol)
        check_tolerance(self.alpha, "alpha")

    def _problem(self) -> Huber:
        return Huber(self.epsilon)

    def _rows(self, X: Any, y: Any, is_first: bool) -> Array:
        return np.column_stack(self._checked(X, reset=is_first, y=y, y_numeric=True))

    def _solve(self, held: Block) -> Solution:
        rows, weights = distinct(held)
        origin = (rows[0] + np.average(rows - rows[0], 0, weights)) * bool(self.fit_intercept)
        features, target = (rows - origin)[:, :-1], rows[:, -1] - origin[-1]
        unit = float(np.average(np.abs(target), weights=weights)) or 1.0
        shares, penalty = weights / weights.sum(), self.alpha * unit / weights.sum()
        basis = _even_basis(features, shares, penalty)
        coef, intercept, scale, steps = self._minimum(
            features @ basis, target / unit, shares, np.sqrt(penalty) * basis
        )
        coef = basis @ coef * unit
        return {
            "coef_": coef,
            "intercept_": float(intercept * unit + origin[-1] - origin[:-1] @ coef),
            "scale_": scale * unit,
            "n_iter_": steps,
        }

    def _minimum(
        self, features: Array, target: Array, shares: Array, ridge: Array
    ) -> tuple[Array, float, float, int]:
        """Owen's objective, which is convex in the coefficients and the scale together."""
        limit, has_intercept = self.epsilon, bool(self.fit_intercept)

        def objective(unknowns: Array) -> tuple[float, Array]:
            coef, (intercept, scale) = unknowns[:-2], unknowns[-2:]
            residuals = target - features @ coef - intercept * has_intercept
            pulls, shrunk = np.clip(residuals / scale, -limit, limit), ridge @ coef
            value = shares @ (scale * (1 - pulls**2) + 2 * pulls * residuals) + shrunk @ shrunk
            slope = 2 * (ridge.T @ shrunk - (shares * pulls) @ features)
            return value, np.append(
                slope, [-2 * shares @ pulls * has_intercept, 1 - shares @ pulls**2]
            )

        width = features.shape[1]
        found = minimize(
            objective,
            np.append(np.zeros(width + 1), 1),
            jac=True,
            method="L-BFGS-B",
            bounds=[(None, None)] * (width + 1) + [(1e-12, None)],
            options={"maxiter": self.max_iter, "gtol": self.tol / 1000, "ftol": 1e-14},
        )
        if found.nit >= self.max_iter:
            warnings.warn("the solver did not converge; raise max_iter", ConvergenceWarning, 2)
        return found.x[:-2], float(found.x[-2]), float(found.x[-1]), int(found.nit)


def _even_basis(features: Array, shares: Array, penalty: float) -> Array:
    """Coordinates in which the objective is about as steep every way, as L-BFGS needs."""
    rows = np.vstack(
        [features * np.sqrt(shares)[:, None], np.sqrt(penalty) * np.eye(features.shape[1])]
    )
    sizes = np.abs(rows).max(axis=0)
    sizes[sizes == 0] = 1
    values, vectors = singular(rows / sizes)
    return np.asarray(vectors.T / values / sizes[:, None])
