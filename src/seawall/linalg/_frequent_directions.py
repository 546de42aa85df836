"""A deterministic sketch of a wide matrix."""

import math
from typing import Any, Self

import numpy as np

from seawall.core._answers import Guarantee
from seawall.core._arguments import small_share, whole_number
from seawall.core._fields import Fields, require
from seawall.core._jit import Array
from seawall.core._rows import MOST_COLUMNS
from seawall.core._weights import Weights
from seawall.linalg._row_summary import RowSummary, scaled
from seawall.linalg._triangular import extended


class FrequentDirections(RowSummary):
    """A few rows ``B`` whose top ``rank`` directions are nearly the best, for any input at all.

    It keeps at most ``2 * rank * (1 + 1 / epsilon)`` rows, and is exact if there are no more
    columns than that. The rows are mixtures, not rows of the stream.

    Args:
        rank: How many directions are wanted.
        epsilon: How much more they may leave unexplained than the best do, as a share.

    >>> import numpy as np, seawall as sw
    >>> sketch = sw.FrequentDirections(rank=2, epsilon=0.5)
    >>> sketch.update_many(np.random.default_rng(0).normal(size=(10_000, 100)))
    >>> len(sketch.matrix()) <= 12
    True

    Reference: M. Ghashami, E. Liberty, J. Phillips and D. Woodruff, "Frequent Directions: Simple
    and Deterministic Matrix Sketching", 2016.
    """

    _kind = "FrequentDirections"
    _most_columns = MOST_COLUMNS

    def __init__(self, rank: int, epsilon: float = 0.1) -> None:
        super().__init__()
        self._rank = whole_number("rank", rank, smallest=1)
        self._epsilon = small_share("epsilon", epsilon, 1e-6)
        self._keep = math.ceil(min(self._rank, MOST_COLUMNS) * (1 + 1 / self._epsilon))
        self._sketch: Array = np.zeros((0, 0))
        self._shrinkage = 0.0

    @property
    def guarantee(self) -> Guarantee:
        statement = (
            f"At every moment, projecting on the top {self._rank} directions of B leaves at most "
            f"{1 + self._epsilon:g} times the least sum of squares that any {self._rank} can, and "
            f"B understates no direction by more than {self._epsilon / self._rank:.3g} of that sum."
        )
        return Guarantee(self._epsilon, 0.0, "white-box", "deterministic", statement)

    @property
    def covariance_error(self) -> float:
        """A bound, from what has really been dropped, on the norm of ``A.T @ A - B.T @ B``."""
        return self._shrinkage

    def matrix(self) -> Array:
        """The rows ``B``."""
        return self._sketch.copy()

    def _parameters(self) -> dict[str, Any]:
        return {"rank": self._rank, "epsilon": self._epsilon}

    def _fold(self, rows: Array, weights: Weights) -> None:
        rows, width = scaled(rows, weights), rows.shape[1]
        self._sketch = self._sketch.reshape(-1, width)
        # With few columns, a whole piece is first made square, which loses nothing.
        step = len(rows) if width <= 8 * self._keep else 2 * self._keep
        for start in range(0, len(rows), max(1, step)):
            part = rows[start : start + step]
            if len(self._sketch) + len(part) > width:
                self._sketch = extended(self._sketch, part)
            else:
                self._sketch = np.concatenate([self._sketch, part])
            if len(self._sketch) > 2 * self._keep:
                self._shrink()

    def _shrink(self) -> None:
        _, values, vectors = np.linalg.svd(self._sketch, full_matrices=False)
        kept, cut = values[: self._keep], values[self._keep]
        self._sketch = np.sqrt((kept - cut) * (kept + cut))[:, None] * vectors[: self._keep]
        self._shrinkage += float(cut) ** 2

    def _merge_rows(self, other: Self) -> None:
        self._fold(other._sketch, None)
        self._shrinkage += other._shrinkage

    def _scale_weights(self, factor: float) -> None:
        self._n, self._shrinkage = self._n * factor, self._shrinkage * factor
        self._sketch = self._sketch * math.sqrt(factor)

    def _nbytes(self) -> int:
        return self._sketch.nbytes

    def _own_state(self) -> dict[str, Any]:
        return {"sketch": self._sketch.ravel(), "shrinkage": self._shrinkage}

    def _restore_own(self, state: Fields) -> None:
        self._sketch = self._saved_matrix(state, "sketch")
        self._shrinkage = float(state.weight("shrinkage", most=1e300))
        require(len(self._sketch) <= min(2 * self._keep, self._width), "it has too many rows")
