"""Principal components and the truncated singular value decomposition."""

import numbers
from typing import Any

import numpy as np
from sklearn.base import ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils import check_array

from seawall.core._arguments import whole_number
from seawall.core._errors import InputError
from seawall.core._jit import Array
from seawall.linalg._triangular import triangular
from seawall.linalg._triangular_factor import TriangularFactor
from seawall.models._estimator import Solution, Solved
from seawall.models._on_rows import RowEstimator


class _Decomposition(ClassNamePrefixFeaturesOutMixin, TransformerMixin, RowEstimator):  # type: ignore[misc]
    n_components: Any
    random_state = None
    components_, singular_values_ = Solved(), Solved()
    explained_variance_, explained_variance_ratio_ = Solved(), Solved()

    @property
    def _n_features_out(self) -> int:
        return len(self.components_)

    def _new_summary(self, width: int, seed: int | None) -> Any:
        self._count(np.ones(width - 1))
        return TriangularFactor()

    def _count(self, ratios: Array) -> int:
        count = whole_number("n_components", self.n_components, smallest=1)
        if count > len(ratios):
            raise InputError(f"n_components={count} is more than n_features={len(ratios)}")
        return count


class PCA(_Decomposition):
    """Exact principal components, from batches of any size. It keeps a ``TriangularFactor``.

    Parameters and attributes are those of scikit-learn's ``PCA``. ``n_components`` may be a count,
    a share of the variance, or None for all. Directions with no variance mean nothing.

    >>> import seawall as sw
    >>> model = sw.models.PCA(1)
    >>> for t in range(3):
    ...     model = model.partial_fit([[3 * t, 4 * t]])
    >>> model.components_.round(9).tolist()
    [[0.6, 0.8]]
    """

    mean_, n_components_, noise_variance_, n_samples_seen_ = Solved(), Solved(), Solved(), Solved()

    def __init__(self, n_components: float | None = None, *, whiten: bool = False) -> None:
        self.n_components, self.whiten = n_components, whiten

    def transform(self, X: Any) -> Array:
        """Each row's coordinates along the components."""
        return np.asarray(self._product(X, self.components_.T, self.mean_) / self._scales())

    def inverse_transform(self, X: Any) -> Array:
        """The rows that have these coordinates."""
        return np.asarray(check_array(X) * self._scales() @ self.components_ + self.mean_)

    def _scales(self) -> Array:
        spreads = np.sqrt(self.explained_variance_)
        return np.where(self.whiten & (spreads > 1e-14 * spreads[0]), spreads, 1)

    def _count(self, ratios: Array) -> int:
        wanted = self.n_components
        if wanted is None:
            return len(ratios)
        if isinstance(wanted, numbers.Real) and 0 < float(wanted) < 1:
            return min(
                len(ratios), int(np.searchsorted(np.cumsum(ratios), float(wanted), "right")) + 1
            )
        return super()._count(ratios)

    def _solved(self) -> Solution:
        (factor, mean), n = self._factor_and_mean(), self.summary_.n
        values, axes = _signed_svd(factor)
        variances = values**2 / (n - 1 if n > 1 else n)
        ratios = variances / (variances.sum() or 1)
        count = self._count(ratios)
        return {
            "components_": axes[:count],
            "singular_values_": values[:count],
            "explained_variance_": variances[:count],
            "explained_variance_ratio_": ratios[:count],
            "mean_": mean,
            "n_components_": count,
            "noise_variance_": float(variances[count:].mean()) if count < len(values) else 0.0,
            "n_samples_seen_": n,
        }


class TruncatedSVD(_Decomposition):
    """``PCA`` without centring, as scikit-learn's ``TruncatedSVD`` is, but exact.

    >>> import seawall as sw
    >>> sw.models.TruncatedSVD(1).partial_fit([[3, 4]]).singular_values_.round(9).tolist()
    [5.0]
    """

    def __init__(self, n_components: int = 2) -> None:
        self.n_components = n_components

    def transform(self, X: Any) -> Array:
        """Each row's coordinates along the components."""
        return self._product(X, self.components_.T)

    def inverse_transform(self, X: Any) -> Array:
        """The rows that have these coordinates."""
        return np.asarray(check_array(X) @ self.components_)

    def _solved(self) -> Solution:
        (factor, mean), n = self._factor_and_mean(), self.summary_.n
        values, axes = _signed_svd(triangular(np.vstack([factor, mean * np.sqrt(n)])))
        count = self._count(values)
        variances = np.square(factor @ axes.T).sum(axis=0) / n
        return {
            "components_": axes[:count],
            "singular_values_": values[:count],
            "explained_variance_": variances[:count],
            "explained_variance_ratio_": variances[:count] / (variances.sum() or 1),
        }


def _signed_svd(factor: Array) -> tuple[Array, Array]:
    """As in scikit-learn, each axis has its largest entry positive."""
    _, values, axes = np.linalg.svd(factor)
    # Any basis would do where there is no variance, so take one that rounding does not choose.
    null = axes[values <= 1e-14 * values[0]]
    axes[len(axes) - len(null) :] = np.linalg.eigh(null * np.arange(len(axes)) @ null.T)[1].T @ null
    return values, axes * np.sign(axes[np.arange(len(axes)), np.abs(axes).argmax(axis=1)])[:, None]
