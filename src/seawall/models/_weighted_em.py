"""Expectation-maximisation for weighted points, which scikit-learn's does not take."""

import math
import warnings
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import solve_triangular
from scipy.special import logsumexp
from sklearn.cluster import KMeans
from sklearn.exceptions import ConvergenceWarning

from seawall.core._jit import Array

COVARIANCE_TYPES = ("full", "tied", "diag", "spherical")


class Fit(NamedTuple):
    shares: Array
    means: Array
    covariances: Array  # a matrix for each component, or its diagonal if the rest is zero
    lower_bound: float = -math.inf
    steps: int = 0
    converged: bool = False


class WeightedEM(NamedTuple):
    covariance_type: str
    reg_covar: float
    tol: float
    max_iter: int

    def from_k_means(self, points: Array, weights: Array, k: int, seed: int) -> Fit:
        """With fewer points than components, some components share a point."""
        if len(points) <= k:
            memberships = np.arange(k) % len(points) == np.arange(len(points))[:, None]
        else:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", ConvergenceWarning)
                labels = KMeans(k, n_init=1, random_state=seed).fit(points, None, weights).labels_
            memberships = labels[:, None] == np.arange(k)
        memberships = memberships / memberships.sum(axis=1, keepdims=True)
        return self.improved(points, weights, self._maximised(points, weights, memberships))

    def improved(self, points: Array, weights: Array, fit: Fit) -> Fit:
        bound, step, converged = -math.inf, 0, False
        while step < self.max_iter and not converged:
            heights = np.log(fit.shares) + np.column_stack(
                [
                    _log_density(points - m, c)
                    for m, c in zip(fit.means, fit.covariances, strict=True)
                ]
            )
            totals = logsumexp(heights, axis=1)
            fit = self._maximised(points, weights, np.exp(heights - totals[:, None]))
            earlier, bound = bound, float(weights @ totals / weights.sum())
            step, converged = step + 1, abs(bound - earlier) < self.tol
        return fit._replace(lower_bound=bound, steps=step, converged=converged)

    def attributes(self, fit: Fit) -> dict[str, Any]:
        """The fit under scikit-learn's names, in the shapes that the covariance type has there."""
        if fit.covariances.ndim == 3:
            roots = np.array([_inverse_root(covariance) for covariance in fit.covariances])
            precisions = roots @ roots.transpose(0, 2, 1)
        else:
            roots, precisions = fit.covariances**-0.5, 1 / fit.covariances
        part: Any = {"tied": 0, "spherical": np.s_[:, 0]}.get(self.covariance_type, np.s_[:])
        return {
            "weights_": fit.shares,
            "means_": fit.means,
            "covariances_": fit.covariances[part],
            "precisions_": precisions[part],
            "precisions_cholesky_": roots[part],
            "converged_": fit.converged,
            "n_iter_": fit.steps,
            "lower_bound_": fit.lower_bound,
        }

    def _maximised(self, points: Array, weights: Array, memberships: Array) -> Fit:
        parts = memberships * (weights / weights.sum())[:, None] + 1e-300
        shares, width = parts.sum(axis=0), points.shape[1]
        parts = (parts / shares).T
        means = parts @ points
        pairs = ((points - mean, part) for mean, part in zip(means, parts, strict=True))
        if self.covariance_type in ("diag", "spherical"):
            variances = np.array([part @ offsets**2 for offsets, part in pairs]) + self.reg_covar
            if self.covariance_type == "spherical":
                variances[:] = variances.mean(axis=1, keepdims=True)
            return Fit(shares, means, variances)
        covariances = np.array([offsets.T * part @ offsets for offsets, part in pairs])
        if self.covariance_type == "tied":
            covariances[:] = np.tensordot(shares, covariances, 1)
        # The relative part keeps collinear columns of any size positive definite.
        return Fit(
            shares,
            means,
            covariances * (1 + 1e-12 * np.eye(width)) + self.reg_covar * np.eye(width),
        )


def _inverse_root(covariance: Array) -> Array:
    root = np.linalg.cholesky(covariance)
    return np.asarray(solve_triangular(root, np.eye(len(root)), lower=True).T)


def _log_density(offsets: Array, covariance: Array) -> Array:
    if covariance.ndim == 1:
        scales = covariance**-0.5
        scaled = offsets * scales
    else:
        root = _inverse_root(covariance)
        scales, scaled = np.diagonal(root), offsets @ root
    squares = np.einsum("ij,ij->i", scaled, scaled)
    return np.asarray(np.log(scales).sum() - (squares + len(scales) * math.log(2 * math.pi)) / 2)
