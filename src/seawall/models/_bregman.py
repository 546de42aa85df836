"""k-means under a Bregman divergence."""

from typing import Any

from seawall.core._jit import Array
from seawall.coresets._problems.bregman import Bregman
from seawall.models._centers import AlternatingClusterer


class BregmanKMeans(AlternatingClusterer):
    """k-means for counts and shares (``"kl"``), spectra (``"itakura-saito"``) or ``"mahalanobis"``.

    ``divergence`` and ``matrix`` are as for ``sw.problems.Bregman``, and the rest as for
    ``KMedians``. ``transform`` gives divergences.

    >>> import seawall as sw
    >>> model = sw.models.BregmanKMeans(2).fit([[9, 1], [7, 1], [1, 30]])
    >>> sorted(model.cluster_centers_.tolist())
    [[1.0, 30.0], [8.0, 1.0]]
    """

    def __init__(
        self,
        n_clusters: int = 8,
        *,
        divergence: str = "kl",
        matrix: Any = None,
        n_init: int = 10,
        max_iter: int = 300,
        tol: float = 1e-5,
        coreset_size: int | None = None,
        random_state: Any = None,
    ) -> None:
        self.n_clusters, self.divergence, self.matrix = n_clusters, divergence, matrix
        self.n_init, self.max_iter, self.tol = n_init, max_iter, tol
        self.coreset_size, self.random_state = coreset_size, random_state

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.positive_only = self.divergence != "mahalanobis"
        return tags

    def _problem(self) -> Bregman:
        return Bregman(self.n_clusters, self.divergence, self.matrix)

    def _middle(self, points: Array, weights: Array, center: Array) -> Array:
        mean: Array = weights @ points / weights.sum()
        return mean

    def _points(self, X: Any) -> Array:
        points = super()._points(X)
        self.summary_.problem._check(points, 0)
        return points

    def _assign(self, points: Array) -> tuple[Array, Array]:
        return self._assigner()(points, self.cluster_centers_)

    def _gap(self, points: Array, cluster: int) -> Array:
        return self._assigner()(points, self.cluster_centers_[cluster, None])[1]
