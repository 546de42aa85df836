"""Gaussian mixtures."""

from typing import Any

import numpy as np
from sklearn.base import DensityMixin
from sklearn.mixture import GaussianMixture as Density

from seawall.core._arguments import one_of, positive_number, whole_number
from seawall.core._jit import Array
from seawall.coresets._block import Block
from seawall.coresets._problems import mixtures
from seawall.models._estimator import Solution, Solved, check_tolerance
from seawall.models._on_coresets import CoresetEstimator, distinct
from seawall.models._weighted_em import COVARIANCE_TYPES, WeightedEM


class GaussianMixture(DensityMixin, CoresetEstimator):  # type: ignore[misc]
    """A mixture of Gaussians, by expectation-maximisation on a coreset.

    Parameters, attributes and methods are those of scikit-learn's ``GaussianMixture``.
    ``coreset_size`` is the size of ``summary_``. A ``random_state`` gives up robustness.

    >>> import seawall as sw
    >>> model = sw.models.GaussianMixture(2).partial_fit([[0], [2], [0], [2], [98], [102]])
    >>> sorted(model.means_.round(3).ravel().tolist())
    [1.0, 100.0]
    """

    weights_, means_, covariances_ = Solved(), Solved(), Solved()
    precisions_, precisions_cholesky_ = Solved(), Solved()
    converged_, n_iter_, lower_bound_ = Solved(), Solved(), Solved()

    def __init__(
        self,
        n_components: int = 1,
        *,
        covariance_type: str = "full",
        tol: float = 1e-3,
        reg_covar: float = 1e-6,
        max_iter: int = 100,
        n_init: int = 3,
        coreset_size: int | None = None,
        random_state: Any = None,
    ) -> None:
        self.n_components, self.covariance_type = n_components, covariance_type
        self.tol, self.reg_covar, self.max_iter, self.n_init = tol, reg_covar, max_iter, n_init
        self.coreset_size, self.random_state = coreset_size, random_state

    def predict(self, X: Any) -> Array:
        """The likeliest component of each row."""
        return np.asarray(self._ask("predict", X))

    def fit_predict(self, X: Any, y: Any = None, sample_weight: Any = None) -> Array:
        """Fit to the rows, and give the likeliest component of each."""
        return self.fit(X, y, sample_weight).predict(X)

    def predict_proba(self, X: Any) -> Array:
        """The chance that each row came from each component."""
        return np.asarray(self._ask("predict_proba", X))

    def score_samples(self, X: Any) -> Array:
        """The logarithm of the density at each row."""
        return np.asarray(self._ask("score_samples", X))

    def score(self, X: Any, y: Any = None) -> float:
        """The mean of ``score_samples``."""
        return float(self._ask("score", X))

    def bic(self, X: Any) -> float:
        """The Bayesian information criterion on these rows. Lower is better."""
        return float(self._ask("bic", X))

    def aic(self, X: Any) -> float:
        """Akaike's information criterion on these rows. Lower is better."""
        return float(self._ask("aic", X))

    def sample(self, n_samples: int = 1) -> tuple[Array, Array]:
        """Random rows from the mixture, and their components."""
        solution = self._solution()
        rows, labels = solution["density"].sample(n_samples)
        return rows + solution["origin"], labels

    def _ask(self, method: str, X: Any) -> Any:
        points, solution = self._points(X), self._solution()
        return getattr(solution["density"], method)(points - solution["origin"])

    def _check_settings(self) -> None:
        for name in ("n_components", "n_init", "max_iter"):
            whole_number(name, getattr(self, name), smallest=1)
        one_of("covariance_type", self.covariance_type, COVARIANCE_TYPES)
        positive_number("reg_covar", self.reg_covar)
        check_tolerance(self.tol)

    def _problem(self) -> mixtures.GaussianMixture:
        return mixtures.GaussianMixture(self.n_components)

    def _solve(self, held: Block) -> Solution:
        shown = self.summary_._view()
        points, weights = distinct(shown)
        origin = weights @ points / weights.sum()
        k = vars(self.summary_.problem)["k"]
        em = WeightedEM(self.covariance_type, self.reg_covar, self.tol, self.max_iter)
        seeds = np.random.default_rng(self._solver_seed()).integers(2**32, size=self.n_init)
        fits = (em.from_k_means(points - origin, weights, k, seed) for seed in seeds.tolist())
        fit = max(fits, key=lambda each: each.lower_bound)
        if held.length > shown.length:
            fit = em.improved(held.points - origin, held.weights, fit)
        # scikit-learn's class answers the queries, around an origin that keeps them precise.
        density = Density(k, covariance_type=self.covariance_type, random_state=self.random_state)
        vars(density).update(attributes := em.attributes(fit), n_features_in_=len(origin))
        return attributes | {"means_": fit.means + origin, "density": density, "origin": origin}
