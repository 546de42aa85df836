"""Clustering around flats."""

from typing import Any

import numpy as np

from seawall.core._jit import Array
from seawall.coresets._block import Block
from seawall.coresets._flats import Flats, fitted_flats, nearest_flat, squared_distances
from seawall.coresets._problems import projective
from seawall.models._centers import Clusterer
from seawall.models._estimator import Solution, Solved
from seawall.models._on_coresets import distinct


class ProjectiveClustering(Clusterer):
    """Clusters that lie along lines, or along flats of ``n_components`` dimensions.

    Flat ``i`` passes through ``cluster_centers_[i]`` along the rows of ``components_[i]``. A row is
    zero where the cluster has no extent. The rest is as for ``KMeans``. The coreset is a heuristic.

    >>> import seawall as sw
    >>> cross = [[t, 0] for t in range(1, 9)] + [[0, t] for t in range(1, 9)]
    >>> round(sw.models.ProjectiveClustering(2).fit(cross).inertia_, 9)
    0.0
    """

    components_ = Solved()

    def __init__(
        self,
        n_clusters: int = 8,
        *,
        n_components: int = 1,
        n_init: int = 10,
        max_iter: int = 100,
        coreset_size: int | None = None,
        random_state: Any = None,
    ) -> None:
        self.n_clusters, self.n_components = n_clusters, n_components
        self.n_init, self.max_iter = n_init, max_iter
        self.coreset_size, self.random_state = coreset_size, random_state

    def _problem(self) -> projective.ProjectiveClustering:
        return projective.ProjectiveClustering(self.n_components, self.n_clusters)

    def _solve(self, held: Block) -> Solution:
        problem, rng = self.summary_.problem, np.random.default_rng(self._solver_seed())
        points, weights = distinct(self.summary_._view())
        shape = vars(problem)["k"], vars(problem)["j"]
        found = (
            fitted_flats(points, weights, *shape, self.max_iter, rng) for _ in range(self._starts)
        )
        flats, _, steps = min(found, key=lambda each: each[1])
        return {
            "cluster_centers_": flats.means,
            "components_": flats.bases,
            "inertia_": problem.cost(held.points, held.weights, flats),
            "n_iter_": steps,
        }

    def _query(self) -> Flats:
        return Flats(self.cluster_centers_, self.components_)

    def _assign(self, points: Array) -> tuple[Array, Array]:
        return nearest_flat(points, self._query())

    def _gap(self, points: Array, cluster: int) -> Array:
        offsets = points - self.cluster_centers_[cluster]
        gaps: Array = np.sqrt(squared_distances(offsets, self.components_[cluster]))
        return gaps
