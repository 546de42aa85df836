"""Clustering by a Bregman divergence."""

from typing import Any

import numpy as np
from scipy.special import kl_div

from seawall.core._arguments import one_of
from seawall.core._errors import InputError
from seawall.core._jit import Array
from seawall.coresets._distances import nearest
from seawall.coresets._importance import Importance, shares
from seawall.coresets._problems.clustering import CenterProblem
from seawall.coresets._scored import query_array

DIVERGENCES = ("mahalanobis", "kl", "itakura-saito")
_SMALLEST = 1e-100  # a centre's coordinate counts as at least this, so that costs are finite


class Bregman(CenterProblem):
    """The sum of divergences from each point to the cheapest of ``k`` centres, which are the query.

    Args:
        k: The number of centres.
        divergence: ``"mahalanobis"``; ``"kl"``, the generalised Kullback-Leibler divergence, for
            values that are not negative; or ``"itakura-saito"``, for positive values.
        matrix: For Mahalanobis, the positive definite ``A`` in ``(x - c) @ A @ (x - c)``.

    >>> import seawall as sw
    >>> coreset = sw.Coreset(sw.problems.Bregman(1, "kl"), size=100)
    >>> coreset.update_many([[1, 1], [2, 1]])
    >>> round(coreset.cost([[1, 1]]), 3)
    0.386
    """

    assumes = (
        "queries of at most k centres and, for KL and Itakura-Saito, points and centres in a range "
        "of positive values over which the divergence is like a squared distance"
    )

    def __init__(self, k: int, divergence: str = "kl", matrix: Any = None) -> None:
        super().__init__(k)
        self.divergence = one_of("divergence", divergence, DIVERGENCES)
        self.matrix = None if matrix is None else _positive_definite(matrix)
        if matrix is not None and divergence != "mahalanobis":
            raise InputError("only the Mahalanobis divergence takes a matrix")

    def _check(self, points: Array, first_row: int) -> None:
        if self.divergence != "mahalanobis":
            least = 0 if self.divergence == "kl" else _SMALLEST
            if len(rows := np.flatnonzero((points < least).any(axis=1))):
                wanted = "Negative values in data" if not least else "Zero or negative values"
                raise InputError(
                    f"row {first_row + rows[0]}: {wanted} have no {self.divergence} divergence"
                )
        elif self.matrix is not None and len(self.matrix) != points.shape[1]:
            raise InputError(f"the matrix is for {len(self.matrix)} columns, not {points.shape[1]}")

    def _assign(self, points: Array, centers: Array) -> tuple[Array, Array]:
        if self.divergence == "mahalanobis":
            if self.matrix is None:
                return nearest(points, centers)
            root = np.linalg.cholesky(self.matrix)
            return nearest((points - centers[0]) @ root, (centers - centers[0]) @ root)
        centers = np.maximum(centers, _SMALLEST)
        if self.divergence == "kl":
            labels = np.argmin(centers.sum(axis=1) - points @ np.log(centers).T, axis=1)
            terms = kl_div(points, centers[labels])
        else:
            labels = np.argmin(np.log(centers).sum(axis=1) + points @ (1 / centers).T, axis=1)
            ratios = points / centers[labels]
            terms = ratios - np.log(ratios) - 1
        return labels, np.maximum(terms.sum(axis=1), 0)

    _assign_roughly = _assign

    def _importance(
        self, points: Array, weights: Array, rng: np.random.Generator, guide: Array | None
    ) -> Importance:
        importance = super()._importance(points, weights, rng, guide)
        if self.divergence == "mahalanobis":
            return importance
        # A centre near zero in one column is charged for that column's total.
        totals = weights @ points
        of_columns = weights * (points / np.where(totals > 0, totals, 1)).sum(axis=1)
        return importance._replace(scores=importance.scores + shares(of_columns))


def _positive_definite(matrix: Any) -> Array:
    array: Array = query_array("matrix", matrix, None, None)
    is_symmetric = array.shape == array.T.shape and np.allclose(array, array.T)
    if not is_symmetric or np.abs(array).max() > 1e50:
        raise InputError("matrix must be square and symmetric, with entries within 1e50")
    array = np.asarray((array + array.T) / 2)
    try:
        np.linalg.cholesky(array)
    except np.linalg.LinAlgError:
        raise InputError("matrix must be positive definite") from None
    return array
