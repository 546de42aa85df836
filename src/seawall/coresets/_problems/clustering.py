"""Clustering by a power of the distance."""

from typing import Any

import numpy as np

from seawall.core._arguments import positive_number, whole_number
from seawall.core._errors import InputError
from seawall.core._jit import Array
from seawall.coresets._distances import nearest
from seawall.coresets._importance import Importance
from seawall.coresets._quick_nearest import quick_nearest
from seawall.coresets._rough_clustering import cluster_importance
from seawall.coresets._scored import ScoredProblem, query_array

_LARGEST_POWER = 8


class CenterProblem(ScoredProblem):
    """A problem whose query is ``k`` centres, and whose cost is each point's to the cheapest."""

    assumes = "queries of at most k centres"

    def __init__(self, k: int) -> None:
        self.k = whole_number("k", k, smallest=1)

    def complexity(self, columns: int) -> float:
        return 2.0 * (self.k + 8)

    def _smallest_size(self) -> int:
        return self.k + 1

    def _from_squares(self, squares: Array) -> Array:
        return squares

    def _assign(self, points: Array, centers: Array) -> tuple[Array, Array]:
        labels, squares = nearest(points, centers)
        return labels, self._from_squares(squares)

    def _assign_roughly(self, points: Array, centers: Array) -> tuple[Array, Array]:
        labels, squares = quick_nearest(points, centers)
        return labels, self._from_squares(squares)

    def _costs(self, points: Array, query: Any) -> Array:
        return self._assign(points, query_array("the centres", query, None, points.shape[1]))[1]

    def _importance(
        self, points: Array, weights: Array, rng: np.random.Generator, guide: Array | None
    ) -> Importance:
        return cluster_importance(points, weights, self.k, self._assign_roughly, rng, guide)


class KMeans(CenterProblem):
    """The sum of squared distances to the nearest of ``k`` centres. A query is the centres.

    A point's score is its share of the cost and of its cluster in a rough solution.

    >>> import seawall as sw
    >>> coreset = sw.Coreset(sw.problems.KMeans(2), size=100)
    >>> coreset.update_many([[0, 0], [3, 4], [6, 8]])
    >>> round(coreset.cost([[0, 0], [6, 8]]), 3)
    25.0
    """


class KMedian(CenterProblem):
    """The sum of distances to the nearest of ``k`` centres. A query is the centres.

    >>> import seawall as sw
    >>> coreset = sw.Coreset(sw.problems.KMedian(2), size=100)
    >>> coreset.update_many([[0, 0], [3, 4], [6, 8]])
    >>> round(coreset.cost([[0, 0], [6, 8]]), 3)
    5.0
    """

    def _from_squares(self, squares: Array) -> Array:
        return np.asarray(np.sqrt(squares))


class KZClustering(CenterProblem):
    """The sum of distances to the power ``z``, from 1 to 8. A query is the ``k`` centres.

    >>> import seawall as sw
    >>> coreset = sw.Coreset(sw.problems.KZClustering(2, z=3), size=100)
    >>> coreset.update_many([[0, 0], [3, 4], [6, 8]])
    >>> round(coreset.cost([[0, 0], [6, 8]]), 3)
    125.0
    """

    def __init__(self, k: int, z: float) -> None:
        super().__init__(k)
        self.z = positive_number("z", z)
        if not 1 <= self.z <= _LARGEST_POWER:
            raise InputError(f"z must be from 1 to {_LARGEST_POWER}, not {z!r}")

    def complexity(self, columns: int) -> float:
        return float(super().complexity(columns) * max(1, self.z / 2) ** 2)

    def _check(self, points: Array, first_row: int) -> None:
        limit = 10.0 ** (200 / self.z)
        if len(rows := np.flatnonzero((np.abs(points) > limit).any(axis=1))):
            raise InputError(
                f"row {first_row + rows[0]} has a value beyond {limit:.0e}, too large for z"
            )

    def _from_squares(self, squares: Array) -> Array:
        return np.asarray(squares ** (self.z / 2))
