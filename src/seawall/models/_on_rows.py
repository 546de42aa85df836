"""Estimators over a summary of the rows ``[features, targets, 1]``, taken around an origin.

The origin is a typical early row. Subtracting it keeps a large common offset from costing digits.
"""

import copy
from typing import Any, Self

import numpy as np

from seawall.core._errors import InputError, MergeError
from seawall.core._jit import Array, kernel, kernel_input
from seawall.core._points import as_points, point_pieces
from seawall.core._vectors import difference, load, store
from seawall.linalg._triangular import triangular
from seawall.models._estimator import StreamingEstimator


class RowEstimator(StreamingEstimator):
    _origin_: Array

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags

    @property
    def _is_centered(self) -> bool:
        return True

    def _checked(self, X: Any, reset: bool = False, **more: Any) -> Any:
        return super()._checked(X, reset, accept_sparse="csr", **more)

    def _product(self, X: Any, matrix: Array, origin: Any = 0.0) -> Array:
        """``(X - origin) @ matrix``, without making a sparse ``X`` dense all at once."""
        parts = [(piece.values - origin) @ matrix for piece in point_pieces(self._checked(X))]
        return np.concatenate([np.empty((0, *matrix.shape[1:])), *parts])

    def _rows(self, X: Any, y: Any, is_first: bool) -> Any:
        features = self._checked(X, reset=is_first)
        return self._around_origin(features, np.empty((features.shape[0], 0)), is_first)

    def _around_origin(self, features: Any, targets: Array, is_first: bool) -> Any:
        if is_first:
            first = np.column_stack([as_points(features[:101]), targets[:101]])
            self._origin_ = np.sort(first, axis=0)[len(first) // 2] * self._is_centered
        if not isinstance(features, np.ndarray):
            import scipy.sparse

            # Sparse rows stay sparse until the summary takes them, so they are never moved.
            if not self._origin_.any() or is_first:
                self._origin_ = 0 * self._origin_
                return scipy.sparse.hstack([features, targets, np.ones((len(targets), 1))], "csr")
            features = features.toarray()
        rows = np.empty((len(features), len(self._origin_) + 1))
        _fill(
            kernel_input(features, float),
            kernel_input(targets, float),
            kernel_input(self._origin_),
            rows,
        )
        return rows

    def _aligned(self, other: Self) -> Any:
        if len(self._origin_) != len(other._origin_) or self.n_features_in_ != other.n_features_in_:
            raise MergeError("the models differ in their numbers of features or targets")
        summary, change = copy.copy(other.summary_), np.eye(len(self._origin_) + 1)
        change[-1, :-1] = other._origin_ - self._origin_
        summary._change_basis(change)
        return summary

    def _insert_zeros(self, place: int, count: int) -> None:
        identity = np.eye(len(self._origin_) + 1)
        self.summary_._change_basis(np.insert(identity, [place] * count, 0, axis=1))
        self.summary_._width += count
        self._origin_ = np.insert(self._origin_, [place] * count, 0)

    def _factor_and_mean(self) -> tuple[Array, Array]:
        """The triangular factor of the features and targets, centred if asked, and their mean."""
        matrix = self.summary_.matrix()
        if not self._is_centered:
            return triangular(matrix[:, :-1]), np.zeros(len(self._origin_))
        factor = triangular(np.roll(matrix, 1, axis=1))
        centered = factor[1:, 1:].copy()
        # What is left of a constant column is rounding.
        centered[:, np.abs(centered).max(axis=0) <= 1e-14 * np.abs(factor[0, 1:])] = 0
        return centered, self._origin_ + factor[0, 1:] / factor[0, 0]


class RowRegressor(RowEstimator):
    fit_intercept: bool
    _is_single_: bool

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> Self:  # type: ignore[override]
        """Forget all earlier data, and fit to this. A refused batch leaves the model as it was."""
        return super().fit(X, y, sample_weight)

    def predict(self, X: Any) -> Array:
        """The fitted value of each row."""
        return np.asarray(self._product(X, self.coef_.T) + self.intercept_)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.multi_output = True
        return tags

    @property
    def _is_centered(self) -> bool:
        return bool(self.fit_intercept)

    def _rows(self, X: Any, y: Any, is_first: bool) -> Any:
        is_plain = type(y) is np.ndarray and y.dtype == np.float64 and y.ndim == 1 and not is_first
        if is_plain and type(X) is np.ndarray and len(X) == len(y):
            features = self._checked(X)
        elif not is_first and getattr(y, "shape", ())[:1] == (0,) == getattr(X, "shape", ())[:1]:
            return np.empty((0, len(self._origin_) + 1))
        else:
            features, y = self._checked(X, reset=is_first, y=y, y_numeric=True, multi_output=True)
        targets = np.asarray(y.toarray() if hasattr(y, "toarray") else y, float)
        if is_first:
            self._is_single_ = targets.ndim == 1
        targets = targets[:, None] if targets.ndim == 1 else targets
        if not is_first and targets.shape[1] != (known := len(self._origin_) - self.n_features_in_):
            raise InputError(
                f"the targets changed: the model has {known} and y has {targets.shape[1]}"
            )
        return self._around_origin(features, targets, is_first)

    def _shaped(self, coef: Array, intercept: Array) -> dict[str, Any]:
        """From a column for each target to scikit-learn's shapes."""
        if self._is_single_:
            return {"coef_": coef[:, 0], "intercept_": float(intercept[0])}
        return {"coef_": coef.T, "intercept_": intercept}


@kernel
def _fill(features: Array, targets: Array, origin: Array, rows: Array) -> None:
    # A plain loop over so few columns spends most of its time in starting.
    width = np.uint64(features.shape[1])
    whole = features.shape[1] // 4 * 4
    for i in range(len(rows)):
        for j in range(0, whole, 4):
            cells = load(features, i * features.shape[1] + j)
            store(rows, i * rows.shape[1] + j, difference(cells, load(origin, j)))
        for j in range(np.uint64(whole), width):
            rows[i, j] = features[i, j] - origin[j]
        for j in range(np.uint64(targets.shape[1])):
            rows[i, width + j] = targets[i, j] - origin[width + j]
        rows[i, len(origin)] = 1.0
