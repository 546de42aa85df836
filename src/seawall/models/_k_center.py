"""k-center."""

import numpy as np

from seawall.coresets._block import Block
from seawall.coresets._distances import farthest_first, nearest
from seawall.coresets._problem import Problem
from seawall.coresets._problems import covering
from seawall.models._centers import Clusterer
from seawall.models._estimator import Solution, Solved
from seawall.models._on_coresets import distinct


class KCenter(Clusterer):
    """Rows of the stream as centres, chosen farthest first, so that no row is far from one.

    It uses no randomness. ``radius_`` is a distance within which every row of the stream is sure to
    have a centre. ``inertia_`` is the greatest distance on the coreset, and at most twice the best.

    >>> import seawall as sw
    >>> sw.models.KCenter(2).fit([[0.0], [1.0], [50.0]]).radius_
    1.0
    """

    radius_ = Solved()
    random_state = None

    def __init__(self, n_clusters: int = 8, *, coreset_size: int | None = None) -> None:
        self.n_clusters, self.coreset_size = n_clusters, coreset_size

    def _problem(self) -> covering.KCenter:
        return covering.KCenter(self.n_clusters)

    def _usual_size(self, problem: Problem, width: int) -> int:
        return problem._size_for(None, width)

    def _solve(self, held: Block) -> Solution:
        points, k = distinct(held)[0], vars(self.summary_.problem)["k"]
        chosen = farthest_first(points, np.zeros(len(points)), k)[0]
        centers = np.resize(points[chosen], (k, points.shape[1]))
        distances = np.sqrt(nearest(held.points, centers)[1])
        return {
            "cluster_centers_": centers,
            "inertia_": float(distances.max()),
            "radius_": float((distances + held.reach).max()),
            "n_iter_": len(chosen),
        }
