"""Clustering around lines and flats."""

from typing import Any

import numpy as np

from seawall.core._arguments import whole_number
from seawall.core._jit import Array, kernel_input
from seawall.coresets._distances import nearest
from seawall.coresets._flats import Flats, fitted_flats, nearest_flat
from seawall.coresets._importance import Importance, shares
from seawall.coresets._problems.subspaces import matrix_complexity
from seawall.coresets._rough_clustering import cluster_importance, cluster_scores, drawn
from seawall.coresets._scored import ScoredProblem, query_array, query_parts
from seawall.linalg._leverage import centered, ridge_leverage

_ROUGH_STEPS = 5


class ProjectiveClustering(ScoredProblem):
    """The sum of squared distances to the nearest of ``k`` flats of dimension ``j``.

    A query is (means, bases), of the shapes ``(k, columns)`` and ``(k, j, columns)``. A point's
    score is its share of a rough solution's cost, and its leverage along its own flat. No small
    coreset exists for every input, so this is a heuristic.

    >>> import seawall as sw
    >>> coreset = sw.Coreset(sw.problems.ProjectiveClustering(j=2, k=1), size=100)
    >>> coreset.update_many([[1, 2, 0], [5, 5, 3]])
    >>> round(coreset.cost(([[0, 0, 0]], [[[1, 0, 0], [0, 1, 0]]])), 3)
    9.0
    """

    assumes = "clusters that are not spread along their flats over many orders of magnitude"
    is_heuristic = True

    def __init__(self, j: int, k: int) -> None:
        self.j, self.k = whole_number("j", j, smallest=1), whole_number("k", k, smallest=1)

    def complexity(self, columns: int) -> float:
        return matrix_complexity(self.k * min(columns, self._rank + 1))

    @property
    def _rank(self) -> int:
        return self.j

    def _smallest_size(self) -> int:
        return self.k * (self._rank + 1)

    def _costs(self, points: Array, query: Any) -> Array:
        means, bases = query_parts(query, "means", "bases")
        means = query_array("the means", means, None, points.shape[1])
        bases = query_array("the bases", bases, len(means), None, points.shape[1])
        return nearest_flat(points, Flats(means, bases))[1]

    def _importance(
        self, points: Array, weights: Array, rng: np.random.Generator, guide: Array | None
    ) -> Importance:
        by_center = cluster_importance(points, weights, self.k, nearest, rng, guide)
        sample = drawn(rng, by_center.scores, 50 * self._smallest_size())
        sample_weights = shares(weights[sample] / by_center.scores[sample])
        flats = fitted_flats(points[sample], sample_weights, self.k, self._rank, _ROUGH_STEPS, rng)[
            0
        ]
        labels, costs = nearest_flat(points, flats)
        along = np.zeros(len(points))
        for own in (labels == label for label in np.unique(labels)):
            along[own] = ridge_leverage(
                centered(points[own], weights[own]), weights[own], self._rank
            )
        by_flat = cluster_scores(kernel_input(weights), labels, costs, self.k)[0]
        scores = shares(by_flat) + shares(along) + shares(by_center.scores)
        return Importance(scores, labels, by_center.guide)


class KLines(ProjectiveClustering):
    """``ProjectiveClustering`` around ``k`` lines. A query is (a point on each, directions).

    >>> import seawall as sw
    >>> coreset = sw.Coreset(sw.problems.KLines(1), size=100)
    >>> coreset.update_many([[0, 0], [3, 4], [6, 8]])
    >>> round(coreset.cost(([[0, 4]], [[1, 0]])), 3)
    32.0
    """

    def __init__(self, k: int) -> None:
        self.k = whole_number("k", k, smallest=1)

    @property
    def _rank(self) -> int:
        return 1

    def _costs(self, points: Array, query: Any) -> Array:
        means, directions = query_parts(query, "points", "directions")
        directions = query_array("the directions", directions, None, points.shape[1])
        return super()._costs(points, (means, directions[:, None]))
