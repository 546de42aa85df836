"""Bayesian logistic regression."""

from typing import Any

import numpy as np
from scipy.special import expit, log_softmax, softmax
from sklearn import linear_model

from seawall.core._arguments import whole_number
from seawall.core._jit import Array
from seawall.coresets._problems import classification
from seawall.models._linear_classifier import LinearClassifier
from seawall.models._posterior import posterior_root

_MOST_NEWTON_UNKNOWNS = 600


class LogisticRegression(LinearClassifier):
    """Bayesian logistic regression on a coreset, with a normal prior of variance ``C``.

    Parameters and attributes are those of scikit-learn's ``LogisticRegression``, whose solver finds
    the posterior's mode. ``coreset_size`` is the size of ``summary_``.

    >>> import seawall as sw
    >>> model = sw.models.LogisticRegression().partial_fit([[0.0], [1.0], [4.0]], [0, 1, 1])
    >>> coefs, intercepts = model.sample_posterior(500)
    >>> coefs.shape, model.posterior_covariance_.shape
    ((500, 1, 1), (2, 2))
    """

    def __init__(
        self,
        *,
        C: float = 1.0,
        tol: float = 1e-6,
        fit_intercept: bool = True,
        class_weight: Any = None,
        max_iter: int = 1000,
        coreset_size: int | None = None,
        random_state: Any = None,
    ) -> None:
        self.C, self.tol, self.fit_intercept = C, tol, fit_intercept
        self.class_weight, self.max_iter = class_weight, max_iter
        self.coreset_size, self.random_state = coreset_size, random_state

    def predict_proba(self, X: Any) -> Array:
        """The chance of each class for each row, at the posterior's mode."""
        margins = self.decision_function(X)
        if margins.ndim == 1:
            return np.column_stack([expit(-margins), expit(margins)])
        return np.asarray(softmax(margins, axis=1))

    def predict_log_proba(self, X: Any) -> Array:
        """The logarithm of ``predict_proba``."""
        margins = self.decision_function(X)
        if margins.ndim == 1:
            margins = np.column_stack([np.zeros(len(margins)), margins])
        return np.asarray(log_softmax(margins, axis=1))

    @property
    def posterior_covariance_(self) -> Array:
        """Laplace's approximation, widened by the error that the coreset puts into the mode.

        It is over each row of ``coef_`` followed by its intercept, one class after another.
        """
        root = self._posterior_root()
        return np.asarray(root @ root.T)

    def sample_posterior(self, n_samples: int = 1, random_state: Any = None) -> tuple[Array, Array]:
        """Draws of ``coef_`` and ``intercept_`` from that normal distribution."""
        root, count = self._posterior_root(), whole_number("n_samples", n_samples)
        noise = np.random.default_rng(random_state).normal(size=(count, root.shape[1])) @ root.T
        mode = np.column_stack([self.coef_, self.intercept_])
        draws = mode + noise.reshape(count, *mode.shape)
        return draws[..., :-1], draws[..., -1]

    def _posterior_root(self) -> Array:
        solution = self._solution()
        if "posterior_root" not in solution:
            held = self.summary_._everything()
            factors = self._class_factors(held)[held.points[:, -1].astype(int)]
            held = held._replace(weights=held.weights * factors, given=held.given * factors)
            solution["posterior_root"] = posterior_root(
                held, self.coef_, self.intercept_, self.C, self.fit_intercept
            )
        return np.asarray(solution["posterior_root"])

    def _problem(self) -> classification.LogisticRegression:
        return classification.LogisticRegression()

    def _solver(self, unknowns: int) -> Any:
        shared = {name: getattr(self, name) for name in ("tol", "C", "fit_intercept", "max_iter")}
        method = "newton-cholesky" if unknowns <= _MOST_NEWTON_UNKNOWNS else "lbfgs"
        return linear_model.LogisticRegression(solver=method, **shared)
