"""Linear classifiers. A row is its features followed by its label."""

from typing import Any

import numpy as np
from scipy.optimize import minimize
from scipy.special import logsumexp, softmax

from seawall.core._errors import InputError
from seawall.core._jit import Array
from seawall.coresets._importance import Importance, shares
from seawall.coresets._problems.subspaces import matrix_complexity
from seawall.coresets._rough_clustering import drawn
from seawall.coresets._scored import ScoredProblem, query_array, query_parts
from seawall.linalg._leverage import leverage, lewis_weights, whitened, with_intercept

_MOST_CLASSES = 10_000
_PILOT_STEPS = 60


class _Classification(ScoredProblem):
    assumes = (
        "classes that overlap, so that no direction puts nearly all of the rows on their right side"
    )

    def complexity(self, columns: int) -> float:
        return matrix_complexity(columns)

    def _check(self, points: Array, first_row: int) -> None:
        labels = points[:, -1]
        if points.shape[1] < 2:
            raise InputError("a row needs at least one feature, followed by its label")
        is_bad = (labels != np.floor(labels)) | (labels < -1) | (labels >= _MOST_CLASSES)
        if len(rows := np.flatnonzero(is_bad)):
            raise InputError(
                f"row {first_row + rows[0]} ends in {labels[rows[0]]:g}; a label is -1 or 1, or a "
                f"class's number from 0 to {_MOST_CLASSES - 1:,}"
            )

    def _margins(self, points: Array, query: Any) -> tuple[Array, Array]:
        """A column of margins for each row of coefficients, and whether each is the row's class."""
        coef, intercept = query_parts(query, "coefficients", "intercept")
        coef = query_array("the coefficients", np.atleast_2d(coef), None, points.shape[1] - 1)
        intercept = query_array("the intercept", np.atleast_1d(intercept), len(coef))
        labels = np.maximum(points[:, -1:], 0)
        if labels.max(initial=0) >= max(2, len(coef)):
            raise InputError(f"class {labels.max():g} has no row of coefficients")
        is_own = labels == (1 if len(coef) == 1 else np.arange(len(coef)))
        return points[:, :-1] @ coef.T + intercept, is_own

    def _importance(
        self, points: Array, weights: Array, rng: np.random.Generator, guide: Array | None
    ) -> Importance:
        classes = np.unique(np.maximum(points[:, -1], 0), return_inverse=True)[1]
        features = with_intercept(points[:, :-1], weights)
        scores = (
            shares(lewis_weights(features, weights))
            + shares(leverage(features, weights)) / 2
            + shares(weights / np.bincount(classes, weights)[classes])
        )
        doubts = _pilot_doubts(features, classes, weights, scores, rng)
        return Importance(scores + 2 * shares(weights * doubts), classes)


class SVM(_Classification):
    """The sum of hinge losses. A query is (coefficients, intercept); several rows mean one against
    the rest. A penalty on the coefficients does not depend on the data, so add your own.

    A row's score is its Lewis weight, its share of its class, and its loss under a pilot model.

    >>> import seawall as sw
    >>> coreset = sw.Coreset(sw.problems.SVM(), size=100)
    >>> coreset.update_many([[-2, 0], [0.5, 1], [3, 1]])
    >>> round(coreset.cost(([1], 0)), 3)
    0.5
    """

    def _costs(self, points: Array, query: Any) -> Array:
        margins, is_own = self._margins(points, query)
        costs: Array = np.maximum(0, 1 - np.where(is_own, margins, -margins)).sum(axis=1)
        return costs


class LogisticRegression(_Classification):
    """The negative log-likelihood, which with any prior gives the posterior.

    A query is (coefficients, intercept); several rows mean a softmax. Scores are as for ``SVM``.

    >>> import seawall as sw
    >>> coreset = sw.Coreset(sw.problems.LogisticRegression(), size=100)
    >>> coreset.update_many([[-2, 0], [0.5, 1], [3, 1]])
    >>> round(coreset.cost(([1], 0)), 3)
    0.65
    """

    def _costs(self, points: Array, query: Any) -> Array:
        margins, is_own = self._margins(points, query)
        costs: Array
        if margins.shape[1] == 1:
            costs = np.logaddexp(0, np.where(is_own, -margins, margins))[:, 0]
        else:
            costs = logsumexp(margins, axis=1) - margins[is_own]
        return costs


def _pilot_doubts(
    features: Array, classes: Array, weights: Array, scores: Array, rng: np.random.Generator
) -> Array:
    """How near each row is to a wrong class, under a softmax fitted roughly to a sample."""
    count = classes.max() + 1
    if count == 1:
        return np.zeros(len(classes))
    roots = np.sqrt(scores)[:, None]
    even = whitened(features * roots) / roots
    sample = drawn(rng, scores, 400 + 10 * even.shape[1] * min(count, 10))
    rows, targets = even[sample], classes[sample, None] == np.arange(count)
    parts = shares(weights[sample] / scores[sample])

    def loss(flat: Array) -> tuple[float, Array]:
        margins = rows @ flat.reshape(-1, count)
        margins -= margins.max(axis=1, keepdims=True)
        sums = np.exp(margins).sum(axis=1)
        slope = rows.T @ (parts[:, None] * (np.exp(margins) / sums[:, None] - targets))
        return parts @ (
            np.log(sums) - margins[targets]
        ) + 5e-5 * flat @ flat, slope.ravel() + 1e-4 * flat

    start = np.zeros(even.shape[1] * count)
    pilot = minimize(loss, start, jac=True, method="L-BFGS-B", options={"maxiter": _PILOT_STEPS}).x
    # Halved margins spread the doubt to rows that a nearby model would get wrong.
    margins = even @ pilot.reshape(-1, count) / 2
    own = softmax(margins, axis=1)[np.arange(len(classes)), classes]
    doubts: Array = -np.log(np.maximum(own, 1e-300))
    return doubts
