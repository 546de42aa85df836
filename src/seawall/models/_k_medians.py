"""k-medians."""

from typing import Any

import numpy as np

from seawall.core._jit import Array
from seawall.coresets._problems.clustering import KMedian
from seawall.models._centers import AlternatingClusterer

_MEDIAN_STEPS = 10


class KMedians(AlternatingClusterer):
    """Centres with the least sum of Euclidean distances, which outliers pull on less than means.

    Parameters and attributes are as for ``KMeans``, but ``tol`` is a share of the cost.

    >>> import seawall as sw
    >>> sw.models.KMedians(1).fit([[1.0], [2.0], [90.0]]).cluster_centers_.round(2).item()
    2.0
    """

    def __init__(
        self,
        n_clusters: int = 8,
        *,
        n_init: int = 10,
        max_iter: int = 300,
        tol: float = 1e-5,
        coreset_size: int | None = None,
        random_state: Any = None,
    ) -> None:
        self.n_clusters, self.n_init, self.max_iter, self.tol = n_clusters, n_init, max_iter, tol
        self.coreset_size, self.random_state = coreset_size, random_state

    def _problem(self) -> KMedian:
        return KMedian(self.n_clusters)

    def _middle(self, points: Array, weights: Array, center: Array) -> Array:
        """Weiszfeld's steps, with Vardi and Zhang's rule for a centre that sits on a point."""
        for _ in range(_MEDIAN_STEPS):
            offsets = points - center
            distances = np.sqrt(np.einsum("ij,ij->i", offsets, offsets))
            pulls = weights / np.where(distances > 0, distances, np.inf)
            force, anchor = pulls @ offsets, weights[distances == 0].sum()
            if (strength := np.linalg.norm(force)) <= anchor:
                break
            center = center + force / pulls.sum() * (1 - anchor / strength)
        return center
