"""Problems about one linear subspace: the row coresets, subspace fitting and PCA."""

import math
from typing import Any

import numpy as np

from seawall.core._arguments import whole_number
from seawall.core._jit import Array
from seawall.coresets._flats import squared_distances
from seawall.coresets._importance import Importance, shares
from seawall.coresets._scored import ScoredProblem, query_array, query_parts
from seawall.linalg import _leverage as leverage


def matrix_complexity(rank: int) -> float:
    """The form of the matrix Chernoff bound."""
    return 4 * (rank + 1) * math.log(20 * (rank + 1))


class Spectral(ScoredProblem):
    """The sum of ``(row @ x) ** 2``, for every vector ``x``. Rows are scored by their leverage.

    ``points * sqrt(weights)[:, None]`` is a spectral approximation of the stream's matrix.

    >>> import seawall as sw
    >>> coreset = sw.Coreset(sw.problems.Spectral(), size=100)
    >>> coreset.update_many([[0, 0], [3, 4], [6, 8]])
    >>> round(coreset.cost([1, 0]), 3)
    45.0
    """

    assumes = "a condition number below about 1e14 once the columns are scaled alike"

    def complexity(self, columns: int) -> float:
        return matrix_complexity(columns)

    def _costs(self, points: Array, query: Any) -> Array:
        costs: Array = (points @ query_array("the vector", query, points.shape[1])) ** 2
        return costs

    def _importance(self, points: Array, weights: Array, rng: Any, guide: Any) -> Importance:
        return Importance(leverage.leverage(points, weights) + shares(weights))


class L1Embedding(Spectral):
    """The sum of ``abs(row @ x)``, for every vector ``x``. Rows are scored by Lewis weights.

    >>> import seawall as sw
    >>> coreset = sw.Coreset(sw.problems.L1Embedding(), size=100)
    >>> coreset.update_many([[0, 0], [3, 4], [6, 8]])
    >>> round(coreset.cost([1, 0]), 3)
    9.0
    """

    def complexity(self, columns: int) -> float:
        return matrix_complexity(columns) / 2

    def _costs(self, points: Array, query: Any) -> Array:
        costs: Array = np.abs(points @ query_array("the vector", query, points.shape[1]))
        return costs

    def _importance(self, points: Array, weights: Array, rng: Any, guide: Any) -> Importance:
        return Importance(leverage.lewis_weights(points, weights) + shares(weights))


class Subspace(ScoredProblem):
    """The sum of squared distances to a subspace of dimension ``rank`` through the origin.

    A query is a matrix whose rows span it. Rows are scored by their ridge leverage.

    >>> import seawall as sw
    >>> coreset = sw.Coreset(sw.problems.Subspace(1), size=100)
    >>> coreset.update_many([[0, 0], [3, 4], [6, 8]])
    >>> round(coreset.cost([[1, 0]]), 3)
    80.0
    """

    assumes = "queries of at most that rank"

    def __init__(self, rank: int) -> None:
        self.rank = whole_number("rank", rank, smallest=1)

    def complexity(self, columns: int) -> float:
        return matrix_complexity(min(columns, self.rank + 1))

    def _costs(self, points: Array, query: Any) -> Array:
        return squared_distances(points, query_array("the basis", query, None, points.shape[1]))

    def _importance(self, points: Array, weights: Array, rng: Any, guide: Any) -> Importance:
        return Importance(leverage.ridge_leverage(points, weights, self.rank) + shares(weights))


class ProjectionCost(Subspace):
    """What is left of the matrix outside a projection of this ``rank``. It is ``Subspace``.

    >>> import seawall as sw
    >>> coreset = sw.Coreset(sw.problems.ProjectionCost(1), size=100)
    >>> coreset.update_many([[0, 0], [3, 4], [6, 8]])
    >>> round(coreset.cost([[0, 1]]), 3)
    45.0
    """


class PCA(Subspace):
    """``Subspace`` for a flat that need not pass through the origin. A query is (mean, basis).

    >>> import seawall as sw
    >>> coreset = sw.Coreset(sw.problems.PCA(1), size=100)
    >>> coreset.update_many([[0, 0], [3, 4], [6, 8]])
    >>> round(coreset.cost(([3, 4], [[1, 0]])), 3)
    32.0
    """

    def _costs(self, points: Array, query: Any) -> Array:
        mean, basis = query_parts(query, "mean", "basis")
        return super()._costs(points - query_array("the mean", mean, points.shape[1]), basis)

    def _importance(self, points: Array, weights: Array, rng: Any, guide: Any) -> Importance:
        importance = super()._importance(leverage.centered(points, weights), weights, rng, guide)
        return importance._replace(groups=np.zeros(len(points), np.int64))
