"""Gaussian mixtures."""

from typing import Any

import numpy as np
from scipy.linalg import solve_triangular
from scipy.special import logsumexp

from seawall.core._errors import InputError
from seawall.core._jit import Array
from seawall.coresets._importance import Importance, shares
from seawall.coresets._problems.clustering import CenterProblem
from seawall.coresets._scored import query_array, query_parts
from seawall.linalg._leverage import centered, leverage


class GaussianMixture(CenterProblem):
    """The negative log-likelihood of ``k`` Gaussians. A query is (weights, means, covariances).

    The log of the mixture's greatest possible density is added for each point, which makes the cost
    positive and does not depend on the data. A point's score is that of k-means, plus its leverage
    in its own cluster.

    >>> import seawall as sw
    >>> coreset = sw.Coreset(sw.problems.GaussianMixture(1), size=100)
    >>> coreset.update_many([[0], [2]])
    >>> round(coreset.cost(([1], [[0]], [[[1]]])), 3)
    2.0
    """

    assumes = "at most k components, whose covariances have eigenvalues within a moderate range"

    def complexity(self, columns: int) -> float:
        return 2.0 * (self.k * min(columns, 4) + 8) + 12 * columns

    def _costs(self, points: Array, query: Any) -> Array:
        width = points.shape[1]
        mix, means, covariances = query_parts(query, "weights", "means", "covariances")
        means = query_array("the means", means, None, width)
        mix = query_array("the weights", mix, len(means))
        try:
            roots = np.linalg.cholesky(
                query_array("the covariances", covariances, len(means), width, width)
            )
        except np.linalg.LinAlgError:
            raise InputError("the covariances must be positive definite") from None
        if (mix <= 0).any():
            raise InputError("the weights must be positive")
        peaks = np.log(mix) - np.log(np.diagonal(roots, axis1=1, axis2=2)).sum(axis=1)
        heights = [
            peak - np.square(solve_triangular(root, (points - mean).T, lower=True)).sum(axis=0) / 2
            for peak, mean, root in zip(peaks, means, roots, strict=True)
        ]
        costs: Array = logsumexp(peaks) - logsumexp(heights, axis=0)
        return costs

    def _importance(
        self, points: Array, weights: Array, rng: np.random.Generator, guide: Array | None
    ) -> Importance:
        importance = super()._importance(points, weights, rng, guide)
        assert importance.groups is not None
        within = np.zeros(len(points))
        for own in (importance.groups == label for label in np.unique(importance.groups)):
            within[own] = leverage(centered(points[own], weights[own]), weights[own])
        return importance._replace(scores=shares(importance.scores) + shares(within))
