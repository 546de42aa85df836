"""Support vector machines."""

from typing import Any

from sklearn import svm

from seawall.core._arguments import one_of
from seawall.coresets._problems import classification
from seawall.models._linear_classifier import LinearClassifier


class LinearSVC(LinearClassifier):
    """A linear support vector machine on a coreset, one class against the rest.

    Parameters and attributes are those of scikit-learn's ``LinearSVC``, whose solver it uses on
    centred features. ``coreset_size`` is the size of ``summary_``.

    >>> import seawall as sw
    >>> model = sw.models.LinearSVC().partial_fit([[0.0], [4.0]], ["ham", "spam"])
    >>> model.predict([[3.5]]).tolist()
    ['spam']
    """

    def __init__(
        self,
        *,
        loss: str = "squared_hinge",
        tol: float = 1e-4,
        C: float = 1.0,
        fit_intercept: bool = True,
        class_weight: Any = None,
        max_iter: int = 10_000,
        coreset_size: int | None = None,
        random_state: Any = None,
    ) -> None:
        self.loss, self.tol, self.C, self.fit_intercept = loss, tol, C, fit_intercept
        self.class_weight, self.max_iter = class_weight, max_iter
        self.coreset_size, self.random_state = coreset_size, random_state

    def _problem(self) -> classification.SVM:
        one_of("loss", self.loss, ("hinge", "squared_hinge"))
        return classification.SVM()

    def _solver(self, unknowns: int) -> Any:
        shared = {name: getattr(self, name) for name in ("tol", "C", "fit_intercept", "max_iter")}
        return svm.LinearSVC(loss=self.loss, random_state=self._solver_seed(), **shared)
