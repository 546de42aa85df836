"""Estimators whose answer is a set of centres."""

from abc import abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np
from sklearn.base import ClassNamePrefixFeaturesOutMixin, ClusterMixin, TransformerMixin

from seawall.core._arguments import whole_number
from seawall.core._jit import Array
from seawall.coresets._block import Block
from seawall.coresets._distances import nearest
from seawall.coresets._rough_clustering import Assign, drawn
from seawall.models._estimator import Solution, Solved, check_tolerance, checked_weights
from seawall.models._on_coresets import CoresetEstimator, distinct


class Clusterer(ClassNamePrefixFeaturesOutMixin, TransformerMixin, ClusterMixin, CoresetEstimator):  # type: ignore[misc]
    n_clusters: int
    cluster_centers_, inertia_, n_iter_ = Solved(), Solved(), Solved()

    def predict(self, X: Any) -> Array:
        """The cluster of each row."""
        return self._assign(self._points(X))[0]

    def transform(self, X: Any) -> Array:
        """How far each row is from each cluster."""
        points = self._points(X)
        return np.column_stack([self._gap(points, i) for i in range(len(self.cluster_centers_))])

    def score(self, X: Any, y: Any = None, sample_weight: Any = None) -> float:
        """The opposite of the rows' cost."""
        points = self._points(X)
        weights = checked_weights(sample_weight, len(points))
        weights = np.ones(len(points)) if weights is None else weights
        return -self.summary_.problem.cost(points, weights, self._query())

    @property
    def _n_features_out(self) -> int:
        return len(self.cluster_centers_)

    def _check_settings(self) -> None:
        for name in ("n_clusters", "n_init", "max_iter"):
            if (name, value := getattr(self, name, 1)) != ("n_init", "auto"):
                whole_number(name, value, smallest=1)
        check_tolerance(getattr(self, "tol", 0))

    @property
    def _starts(self) -> int:
        return 10 if self.n_init == "auto" else int(self.n_init)

    def _finish_fit(self, X: Any) -> None:
        self.labels_ = self.predict(X)

    def _query(self) -> Any:
        return self.cluster_centers_

    def _assign(self, points: Array) -> tuple[Array, Array]:
        return nearest(points, self.cluster_centers_)

    def _gap(self, points: Array, cluster: int) -> Array:
        gaps: Array = np.sqrt(nearest(points, self.cluster_centers_[cluster, None])[1])
        return gaps


class CenterClusterer(Clusterer):
    """With no more different points than clusters, the centres are those points, repeated."""

    def _solve(self, held: Block) -> Solution:
        problem, shown = self.summary_.problem, self.summary_._view()
        k = vars(problem)["k"]
        points, weights = distinct(shown)
        if len(points) <= k:
            points, weights = distinct(held)
        if len(points) <= k:
            centers, steps = np.resize(points, (k, points.shape[1])), 1
        else:
            centers, steps = self._best_start(points, weights, k)
            if held.length > shown.length:
                centers, steps = self._improved(held.points, held.weights, centers)
        cost = problem.cost(held.points, held.weights, centers)
        return {"cluster_centers_": centers, "inertia_": cost, "n_iter_": steps}

    @abstractmethod
    def _best_start(self, points: Array, weights: Array, k: int) -> tuple[Array, int]:
        """The best centres from several starts on the coreset's points, and the steps taken."""

    @abstractmethod
    def _improved(self, points: Array, weights: Array, centers: Array) -> tuple[Array, int]:
        """The local optimum near some centres, and the steps taken."""


class AlternatingClusterer(CenterClusterer):
    """Lloyd's method for any cost: assign the points, move each centre, and repeat."""

    n_init: int
    max_iter: int
    tol: float

    @abstractmethod
    def _middle(self, points: Array, weights: Array, center: Array) -> Array:
        """A centre for one cluster that is no worse than this one."""

    def _best_start(self, points: Array, weights: Array, k: int) -> tuple[Array, int]:
        rng, assign = np.random.default_rng(self._solver_seed()), self._assigner()
        starts = (_seeds(points, weights, k, assign, rng) for _ in range(self._starts))
        found = (self._improved(points, weights, start) for start in starts)
        return min(found, key=lambda each: float(weights @ assign(points, each[0])[1]))

    def _improved(self, points: Array, weights: Array, centers: Array) -> tuple[Array, int]:
        assign, centers, cost = self._assigner(), centers.copy(), np.inf
        for step in range(1, self.max_iter + 1):
            labels, costs = assign(points, centers)
            earlier, cost = cost, float(weights @ costs)
            for label in np.unique(labels):
                own = labels == label
                centers[label] = self._middle(points[own], weights[own], centers[label])
            if cost >= earlier * (1 - self.tol):
                return centers, step
        return centers, self.max_iter

    def _assigner(self) -> Callable[[Array, Array], tuple[Array, Array]]:
        assign: Assign = self.summary_.problem._assign  # type: ignore[attr-defined]
        return assign


def _seeds(
    points: Array, weights: Array, k: int, assign: Assign, rng: np.random.Generator
) -> Array:
    """Greedy k-means++ seeding: each centre is the best of a few drawn in proportion to cost."""
    chosen = drawn(rng, weights, 1).tolist()
    costs = assign(points, points[chosen])[1]
    while len(chosen) < k:
        trials = drawn(rng, weights * costs, 2 + int(np.log(k)))
        after = [np.minimum(costs, assign(points, points[i, None])[1]) for i in trials]
        best = int(np.argmin([weights @ each for each in after]))
        chosen, costs = [*chosen, trials[best]], after[best]
    seeds: Array = points[chosen]
    return seeds
