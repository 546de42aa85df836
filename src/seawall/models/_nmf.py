"""Non-negative matrix factorisation."""

from typing import Any

import numpy as np
from sklearn.base import ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.decomposition import NMF as Solver  # noqa: N811
from sklearn.utils import check_array

from seawall.core._arguments import one_of, whole_number
from seawall.core._jit import Array
from seawall.coresets._block import Block
from seawall.coresets._cones import activations
from seawall.coresets._problems import factorization
from seawall.models._estimator import Solution, Solved, check_tolerance
from seawall.models._on_coresets import CoresetEstimator, distinct

_STARTS = ("random", "nndsvd", "nndsvda", "nndsvdar")


class NMF(ClassNamePrefixFeaturesOutMixin, TransformerMixin, CoresetEstimator):  # type: ignore[misc]
    """Non-negative components whose mixes come near the rows, in the sum of squares.

    Parameters and attributes are those of scikit-learn's ``NMF``, whose solver it uses.
    ``coreset_size`` is the size of ``summary_``. The coreset is a heuristic.

    >>> import seawall as sw
    >>> model = sw.models.NMF(1).partial_fit([[1, 2], [3, 6]])
    >>> model.inverse_transform(model.transform([[2, 4]])).round(3).tolist()
    [[2.0, 4.0]]
    """

    components_, n_components_ = Solved(), Solved()
    reconstruction_err_, n_iter_ = Solved(), Solved()

    def __init__(
        self,
        n_components: int | None = None,
        *,
        init: str | None = None,
        tol: float = 1e-4,
        max_iter: int = 1000,
        coreset_size: int | None = None,
        random_state: Any = None,
    ) -> None:
        self.n_components, self.init, self.tol, self.max_iter = n_components, init, tol, max_iter
        self.coreset_size, self.random_state = coreset_size, random_state

    def transform(self, X: Any) -> Array:
        """How much of each component each row has."""
        points = self._points(X)
        self.summary_.problem._check(points, 0)
        return activations(points, self.components_)

    def inverse_transform(self, X: Any) -> Array:
        """The rows that these amounts of the components make."""
        rows: Array = check_array(X) @ self.components_
        return rows

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.positive_only = True
        return tags

    @property
    def _n_features_out(self) -> int:
        return len(self.components_)

    def _check_settings(self) -> None:
        whole_number("max_iter", self.max_iter, smallest=1)
        check_tolerance(self.tol)
        if self.init is not None:
            one_of("init", self.init, _STARTS)

    def _problem(self) -> factorization.NMF:
        rank = self.n_features_in_ if self.n_components is None else self.n_components
        return factorization.NMF(whole_number("n_components", rank, smallest=1))

    def _solve(self, held: Block) -> Solution:
        problem, (points, weights) = self.summary_.problem, distinct(self.summary_._view())
        rank = vars(problem)["rank"]
        components, steps = np.zeros((rank, points.shape[1])), 1
        if points.any():
            # A weight scales a row's squared error, and so its mix: the components are the same.
            rows = points * np.sqrt(weights / weights.mean())[:, None]
            init = self.init if rank <= min(rows.shape) else "random"
            seed = self._solver_seed()
            solver = Solver(
                rank, init=init, tol=self.tol, max_iter=self.max_iter, random_state=seed
            )
            components, steps = solver.fit(rows).components_, solver.n_iter_
        return {
            "components_": components,
            "n_components_": rank,
            "reconstruction_err_": problem.cost(held.points, held.weights, components) ** 0.5,
            "n_iter_": steps,
        }
