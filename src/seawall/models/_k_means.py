"""k-means."""

import warnings
from typing import Any, Self

import numpy as np
from sklearn.cluster import KMeans as Solver
from sklearn.exceptions import ConvergenceWarning

from seawall.core._arguments import one_of
from seawall.core._jit import Array
from seawall.coresets._coreset import Coreset
from seawall.coresets._distances import greedy_seeds, nearest
from seawall.coresets._problems import clustering
from seawall.coresets._scored import query_array
from seawall.models._centers import CenterClusterer


class KMeans(CenterClusterer):
    """k-means on a coreset, which keeps a distant cluster however late and small it is.

    Parameters and attributes are those of scikit-learn's ``KMeans``, whose solver it uses.
    ``coreset_size`` is the size of ``summary_``. A ``random_state`` gives up robustness.

    >>> import numpy as np, seawall as sw
    >>> model = sw.models.KMeans(2).partial_fit(np.zeros((100_000, 2)))
    >>> model.partial_fit([[1000, 1000]]).cluster_centers_.max().round().item()
    1000.0
    """

    def __init__(
        self,
        n_clusters: int = 8,
        *,
        init: Any = "k-means++",
        n_init: int | str = 10,
        max_iter: int = 300,
        tol: float = 1e-4,
        coreset_size: int | None = None,
        random_state: Any = None,
    ) -> None:
        self.n_clusters, self.init, self.n_init = n_clusters, init, n_init
        self.max_iter, self.tol = max_iter, tol
        self.coreset_size, self.random_state = coreset_size, random_state

    @classmethod
    def _over(cls, coreset: Coreset) -> Self:
        """A model that solves a k-means coreset made elsewhere."""
        model = cls(vars(coreset.problem)["k"])
        model.summary_, model._cache = coreset, {}
        return model

    def _problem(self) -> clustering.KMeans:
        if not isinstance(self.init, str):
            query_array("init", self.init, self.n_clusters, self.n_features_in_)
        return clustering.KMeans(self.n_clusters)

    def _check_settings(self) -> None:
        super()._check_settings()
        if isinstance(self.init, str):
            one_of("init", self.init, ("k-means++", "random"))

    def _best_start(self, points: Array, weights: Array, k: int) -> tuple[Array, int]:
        if not isinstance(self.init, str):
            return self._improved(points, weights, np.array(self.init, float))
        if self.init == "random":
            return self._run(points, weights, k, self.init, self._starts)

        # Several times quicker than the solver's own seeding, which would take most of the time.
        def seeds(moved: Array, count: int, random_state: Any) -> Array:
            return greedy_seeds(moved, weights, count, random_state)

        return self._run(points, weights, k, seeds, self._starts)

    def _improved(self, points: Array, weights: Array, centers: Array) -> tuple[Array, int]:
        return self._run(points, weights, len(centers), centers, 1)

    def _run(
        self, points: Array, weights: Array, k: int, init: Any, starts: Any
    ) -> tuple[Array, int]:
        origin = weights @ points / weights.sum()
        init = init - origin if isinstance(init, np.ndarray) else init
        # The solver scales its tolerance by the unweighted variance, which distant points inflate.
        moved = points - origin
        spread = float(
            np.median(nearest(moved[:: 1 + len(moved) // 500], np.zeros_like(origin)[None])[1])
        )
        tol = self.tol * min(1.0, spread / max(float(np.vdot(moved, moved)) / len(moved), 1e-300))
        solver = Solver(
            k,
            init=init,
            n_init=starts,
            max_iter=self.max_iter,
            tol=tol,
            copy_x=False,
            random_state=self._solver_seed(),
        )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)  # about points that nearly coincide
            solver.fit(moved, sample_weight=weights)
        return solver.cluster_centers_ + origin, int(solver.n_iter_)
