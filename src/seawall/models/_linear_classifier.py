"""What the linear classifiers share: classes, margins, and a solver for weighted rows."""

from abc import abstractmethod
from typing import Any, Self

import numpy as np
from sklearn.base import ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets, unique_labels

from seawall.core._arguments import one_of, positive_number, whole_number
from seawall.core._errors import InputError, MergeError
from seawall.core._jit import Array
from seawall.coresets._block import Block
from seawall.models._estimator import Solution, Solved
from seawall.models._on_coresets import CoresetEstimator, distinct


class LinearClassifier(ClassifierMixin, CoresetEstimator):  # type: ignore[misc]
    C: float
    fit_intercept: bool
    class_weight: Any
    tol: float
    max_iter: int
    classes_: Array
    coef_, intercept_, n_iter_ = Solved(), Solved(), Solved()

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> Self:  # type: ignore[override]
        """Forget all earlier data, and fit to this. A refused batch leaves the model as it was."""
        return super().fit(X, y, sample_weight)

    def partial_fit(self, X: Any, y: Any, classes: Any = None, sample_weight: Any = None) -> Self:  # type: ignore[override]
        """Add a batch of any size. Name the ``classes`` if the first batch may lack some."""
        if classes is None:
            return self._partial_fit(X, y, sample_weight)
        classes = unique_labels(classes)
        if not np.array_equal(classes, getattr(self, "classes_", classes)):
            raise InputError(f"classes={classes} is not the same as before, {self.classes_}")
        return self._partial_fit(X, y, sample_weight, classes_=classes)

    def decision_function(self, X: Any) -> Array:
        """Each row's margin for each class or, with two classes, for the second."""
        margins: Array = self._points(X) @ self.coef_.T + self.intercept_
        return margins[:, 0] if margins.shape[1] == 1 else margins

    def predict(self, X: Any) -> Array:
        """The class of each row."""
        margins = self.decision_function(X)
        return np.asarray(
            self.classes_[1 * (margins > 0) if margins.ndim == 1 else margins.argmax(1)]
        )

    @abstractmethod
    def _solver(self, unknowns: int) -> Any: ...

    def _check_settings(self) -> None:
        positive_number("C", self.C)
        positive_number("tol", self.tol)
        whole_number("max_iter", self.max_iter, smallest=1)
        if not (self.class_weight is None or isinstance(self.class_weight, dict)):
            one_of("class_weight", self.class_weight, ("balanced",))

    def _rows(self, X: Any, y: Any, is_first: bool) -> Array:
        features, y = self._checked(X, reset=is_first, y=y)
        if len(y):
            check_classification_targets(y)
        if not hasattr(self, "classes_"):
            self.classes_ = np.unique(y)
        if len(new := y[~np.isin(y, self.classes_)]):
            raise InputError(
                f"the label {new[:1].tolist()[0]!r} is new; give every class to the first "
                "partial_fit, with classes="
            )
        return np.column_stack([features, np.searchsorted(self.classes_, y)])

    def _merge(self, other: Self) -> None:
        if not np.array_equal(self.classes_, other.classes_):
            raise MergeError(
                f"the models differ in their classes: {self.classes_} and {other.classes_}"
            )
        super()._merge(other)

    def _class_factors(self, held: Block) -> Array:
        if self.class_weight is None or isinstance(self.class_weight, dict):
            return np.array([(self.class_weight or {}).get(c, 1.0) for c in self.classes_.tolist()])
        totals = np.bincount(held.points[:, -1].astype(int), held.weights, len(self.classes_))
        return np.asarray(totals.sum() / np.count_nonzero(totals) / np.where(totals > 0, totals, 1))

    def _solve(self, held: Block) -> Solution:
        rows, weights = distinct(held)
        features, labels = rows[:, :-1], rows[:, -1].astype(int)
        seen, count = np.unique(labels), len(self.classes_)
        if len(seen) < 2:
            raise InputError("a classifier needs rows of 2 classes, and has only 1 class so far")
        weights = weights * self._class_factors(held)[labels]
        origin = np.average(features, 0, weights) * bool(self.fit_intercept)
        unknowns = rows.shape[1] * (len(seen) if len(seen) > 2 else 1)
        solver = self._solver(unknowns).fit(features - origin, labels, sample_weight=weights)
        coef, intercept = solver.coef_, solver.intercept_ - solver.coef_ @ origin
        if count > len(seen):
            # A class with no rows yet is never predicted.
            sides = np.array([[-0.5], [0.5]]) if len(seen) == 2 else np.eye(len(seen))
            all_coef, all_intercept = np.zeros((count, len(origin))), np.full(count, -np.inf)
            all_coef[seen], all_intercept[seen] = sides @ coef, sides @ intercept
            coef, intercept = all_coef, all_intercept
        return {"coef_": coef, "intercept_": intercept, "n_iter_": solver.n_iter_}
