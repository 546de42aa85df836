"""Non-negative matrix factorisation."""

from typing import Any

import numpy as np

from seawall.core._arguments import whole_number
from seawall.core._errors import InputError
from seawall.core._jit import Array
from seawall.coresets._cones import activations
from seawall.coresets._distances import nearest
from seawall.coresets._importance import Importance, shares
from seawall.coresets._problems.subspaces import matrix_complexity
from seawall.coresets._rough_clustering import cluster_importance
from seawall.coresets._scored import ScoredProblem, query_array
from seawall.linalg._leverage import ridge_leverage


class NMF(ScoredProblem):
    """The sum of squared distances to the cone of ``rank`` components, which are the query.

    Rows must not be negative. A row's score is its ridge leverage, and its importance among the
    rows' directions. A cone is not a subspace, so this is a heuristic.

    >>> import seawall as sw
    >>> coreset = sw.Coreset(sw.problems.NMF(1), size=100)
    >>> coreset.update_many([[1, 0], [3, 4]])
    >>> round(coreset.cost([[1, 0]]), 3)
    16.0
    """

    assumes = "that what preserves subspaces and directions preserves cones too"
    is_heuristic = True

    def __init__(self, rank: int) -> None:
        self.rank = whole_number("rank", rank, smallest=1)

    def complexity(self, columns: int) -> float:
        return matrix_complexity(min(columns, self.rank + 1))

    def _check(self, points: Array, first_row: int) -> None:
        if len(rows := np.flatnonzero((points < 0).any(axis=1))):
            raise InputError(
                f"row {first_row + rows[0]}: Negative values in data cannot be factored"
            )

    def _costs(self, points: Array, query: Any) -> Array:
        components = query_array("the components", query, None, points.shape[1])
        costs: Array = np.square(points - activations(points, components) @ components).sum(axis=1)
        return costs

    def _importance(
        self, points: Array, weights: Array, rng: np.random.Generator, guide: Array | None
    ) -> Importance:
        scores = shares(ridge_leverage(points, weights, self.rank)) + shares(weights) / 2
        lengths = np.linalg.norm(points, axis=1)
        energies = weights * lengths**2
        if (is_real := energies > 0).any():
            directions = points[is_real] / lengths[is_real, None]
            rays = cluster_importance(directions, energies[is_real], self.rank, nearest, rng, None)
            scores[is_real] += shares(rays.scores) / 2
        return Importance(scores)
