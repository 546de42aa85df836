"""An exact streaming QR factor."""

from typing import Any, Self

import numpy as np

from seawall.core._answers import Guarantee
from seawall.core._fields import Fields
from seawall.core._jit import Array
from seawall.core._weights import Weights
from seawall.linalg._row_summary import RowSummary, scaled
from seawall.linalg._triangular import extended, triangular


class TriangularFactor(RowSummary):
    """The triangle ``R`` of the stream's QR factorisation: all that least squares and PCA need.

    It is exact but for rounding, uses no randomness, and holds one square matrix.

    >>> import seawall as sw
    >>> factor = sw.TriangularFactor()
    >>> factor.update_many([[3, 0], [4, 0], [0, 2]])
    >>> factor.matrix().tolist()
    [[5.0, 0.0], [0.0, 2.0]]
    """

    _kind = "TriangularFactor"

    def __init__(self) -> None:
        super().__init__()
        self._factor: Array = np.zeros((0, 0))

    @property
    def guarantee(self) -> Guarantee:
        statement = "At every moment, R.T @ R equals the stream's A.T @ A, but for rounding."
        return Guarantee(0.0, 0.0, "white-box", "deterministic", statement)

    def matrix(self) -> Array:
        """The upper triangle ``R``, whose diagonal is not negative."""
        return self._factor.copy()

    def _parameters(self) -> dict[str, Any]:
        return {}

    def _fold(self, rows: Array, weights: Weights) -> None:
        rows = scaled(rows, weights)
        self._factor = extended(self._factor, rows) if self._width else triangular(rows)

    def _merge_rows(self, other: Self) -> None:
        self._factor = extended(self._factor, other._factor) if self._width else other._factor

    def _change_basis(self, change: Array) -> None:
        """Become the summary of ``rows @ change``."""
        self._factor = triangular(self._factor @ change)

    def _scale_weights(self, factor: float) -> None:
        self._n, self._factor = self._n * factor, self._factor * factor**0.5

    def _nbytes(self) -> int:
        return self._factor.nbytes

    def _own_state(self) -> dict[str, Any]:
        return {"factor": self._factor.ravel()}

    def _restore_own(self, state: Fields) -> None:
        self._factor = self._saved_factor(state, "factor")
