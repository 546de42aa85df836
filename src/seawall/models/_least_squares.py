"""Least squares and ridge regression."""

from typing import Any

import numpy as np
from scipy.linalg import solve_triangular
from sklearn.base import RegressorMixin

from seawall.core._arguments import one_of
from seawall.core._errors import InputError
from seawall.core._jit import Array
from seawall.linalg._row_sampler import RowSampler
from seawall.linalg._triangular import triangular
from seawall.linalg._triangular_factor import TriangularFactor
from seawall.models._estimator import Solution, Solved, check_tolerance
from seawall.models._on_rows import RowRegressor

_NEGLIGIBLE = 1e-12  # of the largest singular value, with the columns scaled alike


class _LeastSquares(RegressorMixin, RowRegressor):  # type: ignore[misc]
    method: str
    epsilon: float
    coef_, intercept_, rank_, singular_ = Solved(), Solved(), Solved(), Solved()

    def _new_summary(self, width: int, seed: int | None) -> Any:
        self._penalties(width - 1 - self.n_features_in_)
        if one_of("method", self.method, ("exact", "sample")) == "exact":
            return TriangularFactor()
        return RowSampler(self.epsilon, seed=seed)

    def _penalties(self, targets: int) -> Array:
        return np.zeros(targets)

    def _solved(self) -> Solution:
        (factor, mean), width = self._factor_and_mean(), self.n_features_in_
        penalties = self._penalties(len(mean) - width)
        coef = np.empty((width, len(penalties)))
        for penalty in np.unique(penalties):
            ridge = triangular(np.vstack([factor, np.sqrt(penalty) * np.eye(width, len(mean))]))
            solution, rank = _least_norm(ridge[:width, :width], ridge[:width, width:])
            coef[:, penalties == penalty] = solution[:, penalties == penalty]
        values = np.linalg.svd(factor[:width, :width], compute_uv=False)
        return self._shaped(coef, mean[width:] - mean[:width] @ coef) | {
            "rank_": rank,
            "singular_": values,
        }


class LinearRegression(_LeastSquares):
    """Least squares, for one target or several. With collinear columns, the shortest solution.

    Args:
        fit_intercept: Whether there is a constant term.
        method: ``"exact"`` keeps a ``TriangularFactor``, and equals a batch fit. ``"sample"`` keeps
            a ``RowSampler``, for at most ``(1 + epsilon) / (1 - epsilon)`` times the loss.
        epsilon: The sampler's error.
        random_state: Seeds the sampler, and so gives up robustness.

    >>> import seawall as sw
    >>> model = sw.models.LinearRegression()
    >>> for x in range(3):
    ...     model = model.partial_fit([[x]], [2 * x + 1])
    >>> model.coef_.round(9).tolist(), round(model.intercept_, 9)
    ([2.0], 1.0)
    """

    def __init__(
        self,
        *,
        fit_intercept: bool = True,
        method: str = "exact",
        epsilon: float = 0.1,
        random_state: Any = None,
    ) -> None:
        self.fit_intercept, self.method = fit_intercept, method
        self.epsilon, self.random_state = epsilon, random_state


class Ridge(_LeastSquares):
    """``LinearRegression`` with ``alpha`` times the squared length of the coefficients added.

    >>> import seawall as sw
    >>> sw.models.Ridge(alpha=2).fit([[-1], [1]], [-2, 2]).coef_.round(9).tolist()
    [1.0]
    """

    def __init__(
        self,
        alpha: Any = 1.0,
        *,
        fit_intercept: bool = True,
        method: str = "exact",
        epsilon: float = 0.1,
        random_state: Any = None,
    ) -> None:
        self.alpha, self.fit_intercept, self.method = alpha, fit_intercept, method
        self.epsilon, self.random_state = epsilon, random_state

    def _penalties(self, targets: int) -> Array:
        alphas = np.ravel(self.alpha).tolist()
        for alpha in alphas:
            check_tolerance(alpha, "alpha")
        if len(alphas) not in (1, targets):
            raise InputError(f"there are {targets} targets and {len(alphas)} values of alpha")
        return np.broadcast_to(np.array(alphas, float), targets)


def _least_norm(factor: Array, targets: Array) -> tuple[Array, int]:
    """The solution and the rank. Rank is judged with the columns scaled alike."""
    sizes = np.abs(factor).max(axis=0)
    sizes[sizes == 0] = 1
    left, values, right = np.linalg.svd(factor / sizes)
    rank = int((values > _NEGLIGIBLE * values[0]).sum())
    if rank == len(factor):
        return solve_triangular(factor, targets), rank
    solution = (right[:rank].T / values[:rank]) @ (left[:, :rank].T @ targets) / sizes[:, None]
    # Rounding in a null direction would grow with the columns' scales, and move the fit.
    null = np.where(np.abs(right[rank:]) > 1e-12, right[rank:], 0).T / sizes[:, None]
    null /= np.abs(null).max(axis=0)
    return solution - null @ np.linalg.lstsq(null, solution)[0], rank
